package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// array is a file's numbers, still in its bytes.
type array struct {
	shape []int
	// isFortran is true if the first index runs fastest.
	isFortran   bool
	kind        byte
	size        int
	isBigEndian bool
	data        string
}

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z])(\d*)[^'"]*['"]`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d, L]*)\)`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)

	errDamaged = errors.New("the header of the array is damaged or cut short (save it again with numpy.save)")
)

// splitHeader returns the text that describes the array, and the array's bytes.
func splitHeader(content string) (header, data string, err error) {
	rest := content[len(input.NumPyMagic):]
	if len(rest) < 6 || rest[0] < 1 || rest[0] > 3 {
		return "", "", errDamaged
	}
	length, start := int64(binary.LittleEndian.Uint16([]byte(rest[2:4]))), 4
	if rest[0] > 1 {
		length, start = int64(binary.LittleEndian.Uint32([]byte(rest[2:6]))), 6
	}
	if rest = rest[start:]; length > int64(len(rest)) {
		return "", "", errDamaged
	}
	return rest[:length], rest[length:], nil
}

func parse(file *input.File) (*array, error) {
	header, data, err := splitHeader(file.Content)
	if err != nil {
		return nil, err
	}
	descr, shape := typeField.FindStringSubmatch(header), shapeField.FindStringSubmatch(header)
	switch {
	case shape == nil:
		return nil, errDamaged
	case descr == nil:
		return nil, errors.New("the array has named fields (save plain numbers, as with array.astype(float))")
	case descr[2] == "O":
		return nil, input.PickleError(file.Path, "numpy", "numpy.save(sys.argv[2], numpy.array(numpy.load(sys.argv[1], allow_pickle=True).tolist(), dtype=float))", "-plain.npy")
	}
	a := &array{isFortran: orderField.MatchString(header), kind: descr[2][0], isBigEndian: descr[1] == ">", data: data}
	a.size, _ = strconv.Atoi(descr[3])
	if !slices.Contains(strings.Fields("f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8"), descr[2]+descr[3]) {
		return nil, fmt.Errorf("the array is of type %s (save real numbers, as with array.astype(float))", phrase.Quote(descr[2]+descr[3]))
	}
	bytes := float64(a.size)
	for length := range strings.FieldsFuncSeq(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.Atoi(length)
		if a.shape, bytes = append(a.shape, n), bytes*float64(n); err != nil || len(a.shape) > input.MaxNesting {
			return nil, errDamaged
		}
	}
	if bytes != float64(len(data)) {
		return nil, fmt.Errorf("an array of shape (%s) takes %.0f bytes, and the file has %d (check that it was copied in full, and holds one array)", shape[1], bytes, len(data))
	}
	return a, nil
}

// strides returns how far apart the neighbours along each axis are.
func (a *array) strides() []int {
	strides, stride := make([]int, len(a.shape)), 1
	for i := range a.shape {
		axis := len(a.shape) - 1 - i
		if a.isFortran {
			axis = i
		}
		strides[axis], stride = stride, stride*a.shape[axis]
	}
	return strides
}

func (a *array) at(index int) float64 {
	var bits uint64
	for i, element := 0, a.data[index*a.size:]; i < a.size; i++ {
		if a.isBigEndian {
			bits = bits<<8 | uint64(element[i])
		} else {
			bits |= uint64(element[i]) << (8 * i)
		}
	}
	switch unused := 64 - 8*a.size; {
	case a.kind == 'u':
		return float64(bits)
	case a.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case a.size == 8:
		return math.Float64frombits(bits)
	case a.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return halfFloat(bits)
}

func halfFloat(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}
