package story

import (
	"encoding/json"
	"reflect"
)

// columns is a list of structs that encodes as a list for each field. That is half as long as
// a list of objects, compresses better, and is quicker for a browser to parse.
type columns[T any] []T

// runs is a column that seldom changes: each value, and how many times in a row it comes.
type runs struct {
	Values []any `json:"values"`
	Counts []int `json:"counts"`
}

// MarshalJSON names each list by its field's tag, which must have no options.
func (c columns[T]) MarshalJSON() ([]byte, error) {
	rows, lists := reflect.ValueOf(c), map[string]any{}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		list, short := make([]any, len(c)), runs{}
		for i := range c {
			list[i] = rows.Index(i).FieldByIndex(field.Index).Interface()
			if i == 0 || !reflect.DeepEqual(list[i], list[i-1]) {
				short.Values, short.Counts = append(short.Values, list[i]), append(short.Counts, 0)
			}
			short.Counts[len(short.Counts)-1]++
		}
		if lists[field.Tag.Get("json")] = list; 2*len(short.Values) < len(list) {
			lists[field.Tag.Get("json")] = short
		}
	}
	return json.Marshal(lists)
}
