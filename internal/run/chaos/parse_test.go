package chaos

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/protocol"
)

func TestSpellingsOfOneScriptAgree(t *testing.T) {
	network := fixture.Load(t, "abilene")
	want := Script{
		{When: Converged, Do: LinkDown, Link: []int32{3, 4}, Probability: 1, OneWay: true},
		{At: 2 * time.Second, Do: Loss, Routers: []int32{3}, For: 1500 * time.Millisecond, Probability: 0.25, Types: []protocol.Kind{protocol.KindGrant}},
	}
	for _, text := range []string{
		want.Format(network),
		strings.NewReplacer("  - ", "\t- ", ": ", ":\u00a0").Replace(want.Format(network)),
		`{"faults": [{"at": "converged", "do": "link-down", "link": ["Denver", "Kansas City"], "one_way": true},
		  {"at": 2, "do": "loss", "router": "Denver", "for": 1.5, "probability": 0.25, "types": ["grant"]}]}`,
		"---\n# a comment\nFaults:\n- At: Converged\n  Do: Link Down\n  One-Way: yes\n  Link:\n  - &d Denver\n  - Kansas City\n\n" +
			"- {at: 2 s, do: LOSS, router: *d, for: 1500 ms, probability: 25 %, types: Grant}\n",
	} {
		if got, err := Parse("f.yaml", text, network); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s\ngave %+v, %v", text, got, err)
		}
	}
}

func TestBadScriptsNameLineAndCause(t *testing.T) {
	for entry, want := range map[string]string{
		"{at: 1s, do: crash, router: Denvr}":                                 `f.yaml:3: router: unknown router "Denvr" (did you mean "Denver"?)`,
		"{at: 1s, do: link-down, link: [Denver, Chicago]}":                   `f.yaml:3: link: there is no link between "Denver" and "Chicago"`,
		"{at: 1s, do: link-down, link: Denver}":                              "f.yaml:3: link: expected the two ends",
		"{at: 1s, do: explode}":                                              `f.yaml:3: unknown action "explode"`,
		"{at: 1s, do: crash}":                                                `f.yaml:3: crash needs "router"`,
		"{at: 1s, do: pause, router: Denver}":                                `f.yaml:3: pause needs "for"`,
		"{at: 1s, do: crash, router: Denver, four: 2s}":                      `f.yaml:3: crash does not take "four"`,
		"{at: -1s, do: loss}":                                                `f.yaml:3: at: "-1s" is not a time`,
		"{at: 1s, do: loss, for: 0s}":                                        "f.yaml:3: for: must be above 0",
		"{at: 1s, do: loss, probability: 30}":                                `f.yaml:3: probability: "30" is not a number above 0 and at most 1`,
		"{at: 1s, do: loss, probability: NaN}":                               `f.yaml:3: probability: "NaN" is not`,
		"{at: 1s, do: loss, types: [poll]}":                                  `f.yaml:3: types: unknown message type "poll"`,
		"{at: 1s, do: loss, nth: 2}":                                         "f.yaml:3: nth: goes only with",
		"{at: 1s, at: 2s, do: loss}":                                         `f.yaml:3: "at" is given twice`,
		"{at: 1s, do: surge, factor: 3}":                                     "f.yaml:3: surges that may overlap",
		"{do: loss}":                                                         `f.yaml:3: a fault needs "at"`,
		"crash Denver":                                                       "f.yaml:3: expected a fault",
		"{at: 1s, do: loss}\nformat: 2":                                      `f.yaml:4: format "2" is not one that this version reads`,
		"{at: 1s, do: loss}\n---\nfaults: []":                                "f.yaml:4: a second YAML document",
		"{at: 1s, do: loss}\n  - {at: 1s, do: loss\n  - [":                   "not valid YAML",
		"{at: 1s, do: flap, link: [Denver, Seattle], for: 999h, every: 1ms}": "f.yaml:3: the link would flap",
	} {
		_, err := Parse("f.yaml", "faults:\n  - {at: 0s, do: surge, factor: 100}\n  - "+entry, fixture.Load(t, "abilene"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got: %v\nwant: %s", entry, err, want)
		}
	}
}

func TestDrawnScriptsSurviveBeingWrittenOut(t *testing.T) {
	network := fixture.Load(t, "abilene")
	for i, name := range []string{"null", "a, b", `say "x"`, "*", "007", "Zürich: #1", " padded ", "true", "~", "a\\b\u0085"} {
		network.Routers[i].Name = name
	}
	for seed := range uint64(300) {
		script, err := Draw(Profiles[seed%3], seed, network, &machine.Settings{Token: machine.TokenSlots, Timing: machine.TimingFor(11, 28)})
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Parse("drawn", script.Format(network), network); err != nil || !reflect.DeepEqual(got, script) {
			t.Fatalf("%s\ncame back as\n%s\n%v", script.Format(network), got.Format(network), err)
		}
	}
}

func FuzzParse(f *testing.F) {
	network := fixture.Load(f, "nsfnet")
	for seed := range uint64(3) {
		script, _ := Draw("all", seed, network, &machine.Settings{Timing: machine.TimingFor(14, 42)})
		f.Add(script.Format(network))
	}
	f.Fuzz(func(t *testing.T, text string) {
		script, err := Parse("f.yaml", text, network)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f.yaml:") {
				t.Errorf("the error names no place: %v", err)
			}
			return
		}
		if again, err := Parse("f.yaml", script.Format(network), network); err != nil || !reflect.DeepEqual(again, script) {
			t.Errorf("%+v came back as %+v, %v", script, again, err)
		}
	})
}
