package npy_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func array(descr, isFortran, shape string, values any) string {
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, isFortran, shape)
	return input.NumPyMagic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + string(check.Must(binary.Append(nil, order, values)))
}

func routers(count int) *network.Network {
	n := &network.Network{}
	for i := range count {
		n.Routers = append(n.Routers, network.Router{Name: fmt.Sprint(i)})
	}
	return n
}

func read(content string, n *network.Network) (*network.Traffic, error) {
	return format.ReadTraffic(&input.File{Path: "f", Content: content, IsBinary: true}, n)
}

var arrays = map[string]string{
	array("<f8", "False", "2, 2", []float64{0, 1.5, 2, 0}):                        "[{0 1 1.5} {1 0 2}]",
	array("<f8", "True", "2, 2", []float64{0, 1.5, 2, 0}):                         "[{0 1 2} {1 0 1.5}]",
	array(">f4", "False", "1, 2, 2", []float32{0, 1.5, float32(math.NaN()), 0}):   "[{0 1 1.5}]",
	array("<f2", "False", "4,", []uint16{0, 0x3e00, 0x4000, 0}):                   "[{0 1 1.5} {1 0 2}]",
	array("|u1", "False", "3, 4", []uint8{0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 200, 0}):  "[{0 [{0 1 1}]} {1 [{0 1 2}]} {2 [{1 0 200}]}]",
	array("<i2", "False", "3, 2, 2", []int16{0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0}): "[{0 [{0 1 1}]} {1 [{0 1 2}]} {2 [{1 0 3}]}]",
	array("<i2", "False", "2, 2, 3", []int16{0, 0, 0, 1, 2, 0, 0, 0, 3, 0, 0, 0}): "[{0 [{0 1 1}]} {1 [{0 1 2}]} {2 [{1 0 3}]}]",
	array("<i4", "False", "2, 2", []int32{0, -1, 0, 0}):                           "is -1",
	array("<f8", "False", "2, 2", []float64{0, math.Inf(1), 0, 0}):                "matrix 0",
	array("|u1", "False", "3, 3", make([]uint8, 9)):                               "the network has 2 routers",
	array("<f8", "False", "99999999999, 2, 2", []float64{0}):                      "copied in full",
	array("<c8", "False", "2, 2", make([]float64, 4)):                             "real numbers",
	array("|O", "False", "2, 2", []byte{0x80, 3}):                                 "allow_pickle=True",
	input.NumPyMagic + "\x01\x00\xff\xff{'descr'":                                 "damaged",
}

func TestArrays(t *testing.T) {
	for content, want := range arrays {
		switch traffic, err := read(content, routers(2)); {
		case want[0] != '[':
			check.Error(t, err, want)
		case err != nil:
			t.Errorf("%q: %v", content, err)
		case len(traffic.Steps) > 1:
			check.Equal(t, fmt.Sprint(traffic.Steps), want)
		default:
			check.Equal(t, fmt.Sprint(traffic.Demands), want)
		}
	}
}

func FuzzArrays(f *testing.F) {
	for content := range arrays {
		f.Add(strings.TrimPrefix(content, input.NumPyMagic))
	}
	f.Fuzz(func(t *testing.T, content string) {
		if traffic, err := read(input.NumPyMagic+content, routers(2)); err == nil && traffic.Validate(routers(2)) != nil {
			t.Error(traffic.Validate(routers(2)))
		}
	})
}

// A year has 105,120 matrices of five minutes.
func BenchmarkSeriesOfTwelveRouters(b *testing.B) {
	for _, steps := range []int{10512, 105120} {
		rates := make([]float64, steps*144)
		var flat, list strings.Builder
		list.WriteString("time,source,target,demand\n")
		for i := range rates {
			rates[i] = float64(i%99991+1) / 100
			fmt.Fprintf(&flat, "%v%c", rates[i], " \n"[i%144/143])
			fmt.Fprintf(&list, "%d,%d,%d,%v\n", i/144*300, i%144/12, i%12, rates[i])
		}
		saved := array("<f8", "False", fmt.Sprint(steps, ", 12, 12"), rates)
		for name, load := range map[string]func() (*network.Traffic, error){
			"npy":  func() (*network.Traffic, error) { return read(saved, routers(12)) },
			"flat": func() (*network.Traffic, error) { return formattest.TrafficFrom(flat.String(), routers(12)) },
			"list": func() (*network.Traffic, error) { return formattest.TrafficFrom(list.String(), routers(12)) },
		} {
			b.Run(fmt.Sprint(name, "/", steps), func(b *testing.B) {
				for b.Loop() {
					if got := len(check.Must(load()).Steps); got != steps {
						b.Fatalf("read %d steps", got)
					}
				}
			})
		}
	}
}
