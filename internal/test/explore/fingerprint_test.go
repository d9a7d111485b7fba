package explore

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"reflect"
	"slices"
)

// fingerprint is equal for values in the same state, unexported fields and all.
func fingerprint(value any) [sha256.Size]byte {
	f := fingerprinter{open: map[uintptr]uint64{}}
	f.walk(reflect.ValueOf(value))
	return sha256.Sum256(f.bytes)
}

type fingerprinter struct {
	bytes []byte
	// open holds the pointers being followed, to stop at cycles.
	open map[uintptr]uint64
}

func (f *fingerprinter) put(n uint64) { f.bytes = binary.AppendUvarint(f.bytes, n) }

func (f *fingerprinter) walk(v reflect.Value) {
	switch v.Kind() {
	case reflect.Bool:
		f.put(map[bool]uint64{true: 1}[v.Bool()])
	case reflect.Int, reflect.Int32, reflect.Int64:
		f.put(uint64(v.Int()))
	case reflect.Uint, reflect.Uint8, reflect.Uint32, reflect.Uint64:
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
		f.fields(v)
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
	case f.open[v.Pointer()] != 0:
		f.put(1 + f.open[v.Pointer()])
	default:
		f.put(1)
		f.open[v.Pointer()] = uint64(len(f.open) + 1)
		f.walk(v.Elem())
		delete(f.open, v.Pointer())
	}
}

func (f *fingerprinter) fields(v reflect.Value) {
	switch v.Type().String() {
	// These follow from the rest of the state.
	case "lsdb.Cache":
	case "lsdb.Topology", "lsdb.View":
		f.walk(v.FieldByName("Digest"))
	default:
		_, isMessage := v.Type().FieldByName("sizeCache")
		for i := range v.NumField() {
			if !isMessage || v.Type().Field(i).IsExported() {
				f.walk(v.Field(i))
			}
		}
	}
}
