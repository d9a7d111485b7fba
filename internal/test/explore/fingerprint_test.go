package explore

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// summaries names, for some types, the one field that stands for the rest. With none, the value is
// constant or follows from the rest of the state.
var summaries = map[string]string{"lsdb.Cache": "", "machine.Settings": "", "machine.Timing": "", "lsdb.Topology": "Digest", "lsdb.View": "Digest", "lsdb.LSA": "raw"}

// horizon is later than any clock gets.
const horizon = time.Hour

type fingerprinter struct {
	// ignored are types, as package.Type, and fields, as package.Type.field.
	ignored []string
	fields  map[reflect.Type][]int
	// tick, if not zero, is the only step that clocks take. Times are rounded up to it, and those past the horizon never come.
	tick  time.Duration
	bytes []byte
	// met lists the types that the last value pointed to.
	met []reflect.Type
	// open holds the pointers being followed, to stop at cycles.
	open []uintptr
}

// fingerprint is equal for values in the same state, unexported fields and all.
func (f *fingerprinter) fingerprint(value any) [sha256.Size]byte {
	f.bytes, f.met = f.bytes[:0], f.met[:0]
	f.walk(reflect.ValueOf(value))
	return sha256.Sum256(f.bytes)
}

// hasMet reports whether the last value pointed to one of a type, named as package.Type.
func (f *fingerprinter) hasMet(name string) bool {
	return slices.ContainsFunc(f.met, func(t reflect.Type) bool { return t.String() == name })
}

func (f *fingerprinter) put(n uint64) { f.bytes = binary.AppendUvarint(f.bytes, n) }

func (f *fingerprinter) walk(v reflect.Value) {
	switch v.Kind() {
	case reflect.Bool:
		f.bytes = strconv.AppendBool(f.bytes, v.Bool())
	case reflect.Int, reflect.Int32, reflect.Int64:
		if n := v.Int(); f.tick != 0 && v.Type() == reflect.TypeFor[time.Duration]() {
			f.put(uint64((min(time.Duration(n), horizon) + f.tick - 1) / f.tick))
		} else {
			f.put(uint64(n))
		}
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		f.put(v.Uint())
	case reflect.Float32, reflect.Float64:
		f.put(math.Float64bits(v.Float()))
	case reflect.String:
		f.put(uint64(v.Len()))
		f.bytes = append(f.bytes, v.String()...)
	case reflect.Func:
		f.put(uint64(v.Pointer()))
	case reflect.Slice, reflect.Array:
		f.put(uint64(v.Len()))
		if v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8 {
			f.bytes = append(f.bytes, v.Bytes()...)
			break
		}
		for i := range v.Len() {
			f.walk(v.Index(i))
		}
	case reflect.Map:
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int {
			if a.CanInt() {
				return cmp.Compare(a.Int(), b.Int())
			}
			return cmp.Compare(a.Uint(), b.Uint())
		})
		f.put(uint64(len(keys)))
		for _, key := range keys {
			f.walk(key)
			f.walk(v.MapIndex(key))
		}
	case reflect.Interface, reflect.Pointer:
		f.follow(v)
	case reflect.Struct:
		for _, i := range f.fieldsOf(v.Type()) {
			f.walk(v.Field(i))
		}
	default:
		panic("cannot fingerprint " + v.Type().String())
	}
}

func (f *fingerprinter) follow(v reflect.Value) {
	switch {
	case v.IsNil():
		f.put(0)
	case v.Kind() == reflect.Interface:
		f.bytes = append(f.bytes, v.Elem().Type().String()...)
		f.walk(v.Elem())
	case slices.Contains(f.open, v.Pointer()):
		f.put(2 + uint64(slices.Index(f.open, v.Pointer())))
	default:
		f.put(1)
		if t := v.Type().Elem(); !slices.Contains(f.met, t) {
			f.met = append(f.met, t)
		}
		f.open = append(f.open, v.Pointer())
		f.walk(v.Elem())
		f.open = f.open[:len(f.open)-1]
	}
}

// fieldsOf returns the indexes of the fields of a struct that count.
func (f *fingerprinter) fieldsOf(t reflect.Type) []int {
	indexes, known := f.fields[t]
	if known {
		return indexes
	}
	name, _, _ := strings.Cut(t.String(), "[")
	_, isMessage := t.FieldByName("sizeCache")
	for i := range t.NumField() {
		field := t.Field(i)
		counts := !isMessage || field.IsExported()
		if only, ok := summaries[name]; ok {
			counts = field.Name == only
		}
		if counts && !slices.Contains(f.ignored, name) && !slices.Contains(f.ignored, name+"."+field.Name) {
			indexes = append(indexes, i)
		}
	}
	f.fields[t] = indexes
	return indexes
}
