package main

import (
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/experiment/campaign"
	"github.com/spillway-te/spillway/internal/experiment/comparison"
	"github.com/spillway-te/spillway/internal/experiment/failures"
	"github.com/spillway-te/spillway/internal/experiment/study"
	"github.com/spillway-te/spillway/internal/solver"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

func TestFlagsAndJSONFieldsAreAsReleased(t *testing.T) {
	var names []string
	for _, cmd := range rootCommand().Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden {
				names = append(names, cmd.Name()+" --"+flag.Name)
			}
		})
	}
	for output, value := range map[string]any{
		"run": emulation.Result{}, "chaos": campaign.Summary{}, "study": study.Summary{}, "solve": solver.Solution{},
		"failures": failures.Summary{}, "compare": comparison.Comparison{}, "inspect": inspection{}, "report": emulation.Pictures{}, "events.jsonl": eventlog.Event{}, "routes.json": rundir.Routes{},
	} {
		names = append(names, jsonFields(output+" ", reflect.TypeOf(value))...)
	}
	fixture.Released(t, "testdata/released.list", names)
}

func jsonFields(path string, t reflect.Type) (fields []string) {
	switch t.Kind() {
	case reflect.Pointer:
		return jsonFields(path, t.Elem())
	case reflect.Slice, reflect.Array, reflect.Map:
		return jsonFields(path+"[]", t.Elem())
	case reflect.Struct:
		for _, field := range reflect.VisibleFields(t) {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
				fields = append(fields, jsonFields(path+"."+name, field.Type)...)
			}
		}
		return fields
	}
	return []string{path}
}
