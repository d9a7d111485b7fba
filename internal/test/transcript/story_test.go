package transcript

import (
	"strings"
	"testing"
)

// A misspelt command must not pass as a step in which nothing happens.
func TestBadCommandsAreRefused(t *testing.T) {
	const line = "network A-B B-C\n"
	for commands, want := range map[string]string{
		"pause A":                            "first command",
		line + line:                          "one network",
		"network A-":                         `"A-" is not a link`,
		"network A-B=x":                      `"A-B=x" is not a link`,
		"network A-B token=ring":             `unknown setting "token=ring"`,
		line + "stall A":                     "stall A: unknown command",
		line + "hold":                        "takes an argument",
		line + "hold grnt":                   `unknown kind of message "grnt"`,
		line + "hold grant to=coord2":        `unknown machine "coord2"`,
		line + "hold grant at=A":             `"at=A" sets none of from, to`,
		line + "hold lsa\ndeliver lsa to=A":  "no hold or drop",
		line + "repeat grant":                "no such message",
		line + "traffic A-C":                 "no whole rate",
		line + "bid A dest=Z via=B":          `unknown router "Z"`,
		line + "cut A-C":                     "no such link",
		line + "path A":                      "not two routers",
		line + "wait 3s":                     "lease and dead",
		"network A-B bids=own\nbid A dest=B": "bids=own",
	} {
		if _, err := new(story).step(commands); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", commands, err, want)
		}
	}
}
