package spelling

import (
	"strings"
	"testing"
)

func TestLikeliestFindsANearNameAndNoFarOne(t *testing.T) {
	names := []string{"token", "timeout", "hold-down", "Kansas City", "11_Salt_Lake_City"}
	for typed, want := range map[string]string{
		"tokn":        "token",
		"toekn":       "token",
		"holddown":    "hold-down",
		"kansas_city": "Kansas City",
		"Salt Lake":   "11_Salt_Lake_City",
		"colour":      "",
		"t":           "",
		"--":          "",

		strings.Repeat("token", LongestCompared): "",
	} {
		if got, found := Likeliest(typed, names); got != want || found != (want != "") {
			t.Errorf("%q: got %q, %v; want %q", typed, got, found, want)
		}
	}
}
