package study

import (
	"strings"
	"testing"
)

func TestValuesMayHoldCommas(t *testing.T) {
	for arg, want := range map[string]string{
		"token=global, destination":                      "global | destination",
		"traffic=uniform,dynamic:9,period=3,gravity":     "uniform | dynamic:9,period=3 | gravity",
		"lsps=poisson:count=9,load=5,poisson:count=7":    "poisson:count=9,load=5 | poisson:count=7",
		"lsps=poisson:count={1,2},load={5,6}":            "poisson:count=1,load=5 | poisson:count=1,load=6 | poisson:count=2,load=5 | poisson:count=2,load=6",
		`traffic=may\,june.csv,year=2001.csv,dir\a,{odd`: `may,june.csv | year=2001.csv | dir\a | {odd`,
	} {
		axes, err := ParseAxes([]string{arg})
		if err != nil {
			t.Fatal(err)
		}
		var values []string
		for _, s := range axes[0] {
			values = append(values, s.Value)
		}
		if got := strings.Join(values, " | "); got != want {
			t.Errorf("%s: got %s, want %s", arg, got, want)
		}
	}
}
