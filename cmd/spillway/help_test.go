package main

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var flagLine = regexp.MustCompile(`^  (?:-\w, )?--([\w-]+)`)

// headingsOf returns, by flag, the headings under which a help lists it.
func headingsOf(help string) map[string][]string {
	found := map[string][]string{}
	var heading string
	for line := range strings.SplitSeq(help, "\n") {
		if match := flagLine.FindStringSubmatch(line); match != nil {
			found[match[1]] = append(found[match[1]], heading)
		} else if !strings.HasPrefix(line, " ") {
			heading = strings.TrimSuffix(line, ":")
		}
	}
	return found
}

func TestHelpFitsAndListsEveryFlagUnderOneHeading(t *testing.T) {
	rootHelp, _ := printed(t, "--help")
	checkWidth(t, rootHelp)
	for _, cmd := range rootCommand().Commands() {
		if strings.Contains(rootHelp, "\n  "+cmd.Name()+" ") == cmd.Hidden {
			t.Errorf("%s is hidden: %v, in\n%s", cmd.Name(), cmd.Hidden, rootHelp)
		}
		help, _ := printed(t, cmd.Name(), "--help")
		checkWidth(t, help)
		headings, names := headingsOf(help), append(flagNames(cmd), "help")
		for _, name := range names {
			want := otherFlags
			for _, group := range flagGroups {
				if slices.Contains(strings.Fields(group.flags), name) {
					want = group.heading
				}
			}
			if !slices.Equal(headings[name], []string{want}) {
				t.Errorf("%s --%s is under %q, want %q", cmd.Name(), name, headings[name], want)
			}
		}
		if len(headings) != len(names) {
			t.Errorf("%s lists %d flags, and has %d", cmd.Name(), len(headings), len(names))
		}
	}
}

func TestAFlagInNoGroupComesLast(t *testing.T) {
	cmd := runCommand()
	cmd.Flags().Int("novelty", 3, "how new")
	var help bytes.Buffer
	cmd.SetOut(&help)
	printHelp(cmd, nil)
	if want := "\nOther flags:\n  --novelty int              how new (default 3)\n"; !strings.HasSuffix(help.String(), want) {
		t.Error(&help)
	}
}

func TestALongExampleKeepsEachFlagWithItsValue(t *testing.T) {
	const head, tail = "  spillway study nsfnet abilene --vary token=global,destination", "--seeds 1000 --out runs/tokens"
	if got := foldExample(head + " " + tail); got != head+" \\\n      "+tail {
		t.Error(got)
	}
}

func TestAMistypedWordGetsASuggestion(t *testing.T) {
	for command, want := range map[string]string{
		"run --tokn path":               `unknown flag: --tokn (did you mean --token? See "spillway run --help")`,
		"run --alg=rsne":                "did you mean --algorithm?",
		"run -seed 2":                   "did you mean --seed?",
		"run --seeds 2":                 "did you mean --seed? --seeds is a flag of chaos and study.",
		"run --colour":                  `unknown flag: --colour (see "spillway run --help")`,
		"failures --lsp x":              `unknown flag: --lsp (see `,
		"run --delay link":              `did you mean "links"?`,
		"run --token globl":             `unknown token "globl" (did you mean "global"? Use one of: destination, global,`,
		"run --token mine":              `unknown token "mine" (use one of: destination, global,`,
		"run --chaos topolgy":           `did you mean "topology"?`,
		"solve --method decent":         `did you mean "descent"?`,
		"convert abilene --to grapml":   `did you mean "graphml"?`,
		"inspect --traffic-layout lsit": `did you mean "list"?`,
		"failrues":                      "Did you mean this?\n\tfailures",
	} {
		if _, stderr := printed(t, strings.Fields(command)...); !strings.Contains(stderr, want) {
			t.Errorf("%s: got %s want %s", command, stderr, want)
		}
	}
}
