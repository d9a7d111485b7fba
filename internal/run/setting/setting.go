// Package setting lists the settings of a run, once.
//
// A row of [All] ties a flag to a field of emulation.Config. From that row come the flag with its
// help and completion, the key in scenarios and studies, the check of a Go program's value, the
// entry in a result and, if machine.Settings has a field of the same name, the routers' copy.
// Every function here takes a pointer to an emulation.Config, which lies above this package.
package setting

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/files/spelling"
)

// Setting is one flag of a run.
type Setting struct {
	Flag, Field, Usage string
	// Choices, if any, are the words that it takes. The first is the default.
	Choices []string
	// Unsteady is true if it only matters where traffic or topology change.
	Unsteady bool
	// draws are the values that chaos picks from, as flags. An empty one leaves the default.
	draws []string
	// kind is left out where any value of the field's type will do.
	kind kind
}

func (s *Setting) in(config any) reflect.Value {
	return reflect.ValueOf(config).Elem().FieldByName(s.Field)
}

// Register adds a flag for each setting. What the configuration holds now is the default.
func Register(flags *pflag.FlagSet, config any) {
	for _, s := range All {
		field := s.in(config).Addr().Interface()
		if s.kind.value != nil {
			flags.Var(s.kind.value(field, config), s.Flag, s.Usage)
			continue
		}
		switch field := field.(type) {
		case *string:
			// The field stays empty until Resolve, which tells a default from a choice.
			flags.StringVar(field, s.Flag, *field, s.Usage)
			flags.Lookup(s.Flag).DefValue = cmp.Or(*field, s.firstChoice())
		case *bool:
			flags.BoolVar(field, s.Flag, *field, s.Usage)
		case *int:
			flags.IntVar(field, s.Flag, *field, s.Usage)
		case *float64:
			flags.Float64Var(field, s.Flag, *field, s.Usage)
		}
	}
}

func (s *Setting) firstChoice() string {
	if len(s.Choices) == 0 {
		return ""
	}
	return s.Choices[0]
}

// Resolve fills in the default choices, and refuses a value that is out of range by itself.
func Resolve(config any) error {
	for _, s := range All {
		field := s.in(config)
		if s.Choices != nil {
			if field.SetString(cmp.Or(field.String(), s.firstChoice())); !slices.Contains(s.Choices, field.String()) {
				return fmt.Errorf("unknown %s %q (%s)", s.Flag, field.String(), spelling.OneOf(field.String(), s.Choices))
			}
		}
		if s.kind.check != nil && !field.IsZero() {
			if value := reflect.Indirect(field); !s.kind.check(value) {
				return fmt.Errorf("%s %v is %s", s.Flag, value, s.kind.complaint)
			}
		}
	}
	return nil
}

// Copy gives the routers each setting that they have a field for, unless that has a type of another kind.
func Copy(to *machine.Settings, config any) {
	for _, s := range All {
		if from, field := s.in(config), s.in(to); field.IsValid() && from.CanConvert(field.Type()) {
			field.Set(from.Convert(field.Type()))
		}
	}
}

// Record returns the settings by flag, for a result. One that has no value is nil.
func Record(config any) map[string]any {
	record := map[string]any{}
	for _, s := range All {
		switch field := s.in(config); {
		case field.IsZero() && field.Kind() != reflect.Bool:
			record[s.Flag] = nil
		case field.Type() == reflect.TypeFor[time.Duration]():
			record[s.Flag] = fmt.Sprint(field)
		default:
			record[s.Flag] = reflect.Indirect(field).Interface()
		}
	}
	return record
}
