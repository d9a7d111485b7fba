package story

import (
	"encoding/json"
	"reflect"
)

// columns is a list of structs that encodes as a list for each field. That is half as long as
// a list of objects, compresses better, and is quicker for a browser to parse.
type columns[T any] []T

// MarshalJSON names each list by its field's tag, which must have no options.
func (c columns[T]) MarshalJSON() ([]byte, error) {
	rows, lists := reflect.ValueOf(c), map[string]any{}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		list := reflect.MakeSlice(reflect.SliceOf(field.Type), len(c), len(c))
		for i := range c {
			list.Index(i).Set(rows.Index(i).FieldByIndex(field.Index))
		}
		lists[field.Tag.Get("json")] = list.Interface()
	}
	return json.Marshal(lists)
}
