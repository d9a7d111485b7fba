package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spillway-te/spillway/internal/experiment/failures"
	"github.com/spillway-te/spillway/internal/run/provision"
)

const (
	// toldCases is how many cases of each harm are told in full.
	toldCases = 3
	columns   = 80
)

func (f *failuresFlags) summarize(p *page, s *failures.Summary, saved bool) {
	noun := "group"
	if eachOf[f.fail] != nil {
		noun = strings.TrimSuffix(f.fail, "s")
	}
	p.paragraph("", fmt.Sprintf("%s: %s failed in turn.", s.Network, counted(len(s.Cases), noun)))
	if s.NotRun > 0 {
		p.line("Stopped early, with %s not run.", counted(s.NotRun, noun))
	}
	if len(s.Cases) == 0 {
		return
	}
	if noun != "router" {
		p.line("%s", failures.Bundling)
	}
	p.paragraph("", s.TellIntact())
	for _, harm := range failures.Harms {
		cases := s.Doing(harm)
		if len(cases) == 0 {
			continue
		}
		p.line("\n%s%s: %s", strings.ToUpper(harm.Meaning()[:1]), harm.Meaning()[1:], counted(len(cases), noun))
		if harm == failures.Fits && len(cases) < len(s.Cases) {
			continue
		}
		told := cases[:min(toldCases, len(cases))]
		for _, c := range told {
			p.paragraph("  ", c.Name)
			p.paragraph("      ", s.Tell(c))
		}
		if more := len(cases) - len(told); more > 0 {
			p.line("  and %d more", more)
		}
	}
	summarizeRecoveries(p, s)
	p.line("\nReplay the worst case:\n\n%s\n", foldCommand(s.Cases[0].Replay))
	if saved {
		p.paragraph("", fmt.Sprintf("Every case is in %s; open report.html there to see the map.", f.out))
	} else {
		p.line("--out DIR or --json gives every case, each with its command.")
	}
}

func summarizeRecoveries(p *page, s *failures.Summary) {
	var reconverged, rebalanced float64
	lossiest, looping := s.Cases[0], 0
	for _, c := range s.Cases {
		if rebalanced = max(rebalanced, c.Rebalanced); c.Reconverged != nil {
			reconverged = max(reconverged, *c.Reconverged)
		}
		if c.Lost > lossiest.Lost {
			lossiest = c
		}
		looping += min(c.Loops, 1)
	}
	text := fmt.Sprintf("Tables reconverge within %.3f s", reconverged)
	if slices.ContainsFunc(s.Cases, func(c failures.Case) bool { return c.Reconverged == nil }) {
		text += " where they do at all"
	}
	if rebalanced > 0 {
		text += fmt.Sprintf(", and are rebalanced within %.3f s", rebalanced)
	}
	if s.Settings["delay"] == provision.NoDelay {
		text += ", leaving out the links' delays"
	}
	if lossiest.Lost > 0 {
		text += fmt.Sprintf(". %s loses most on the way: %s × 1 s", lossiest.Name, amount(lossiest.Lost, s.Unit))
	}
	if looping > 0 {
		text += fmt.Sprintf(". Forwarding loops form in %s.", counted(looping, "case"))
	} else {
		text += ". No forwarding loop forms."
	}
	p.line("")
	p.paragraph("", text)
}

// paragraph adds text in lines that fit a terminal, unless one word is too long for that.
func (p *page) paragraph(indent, text string) {
	for _, line := range fill(strings.Fields(text), columns-len(indent)) {
		p.line("%s%s", indent, line)
	}
}

func fill(words []string, width int) (lines []string) {
	for _, word := range words {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// foldCommand breaks a command into lines that a POSIX shell joins into the same words again.
func foldCommand(command string) string {
	var words []string
	start, quoted := 0, false
	for i := 0; i < len(command); i++ {
		switch c := command[i]; {
		case c == '\\' && !quoted:
			i++
		case c == '\'':
			quoted = !quoted
		case c == ' ' && !quoted:
			words, start = append(words, command[start:i]), i+1
		}
	}
	const indent, continued = "  ", " \\\n"
	lines := fill(append(words, command[start:]), columns-len(indent+continued))
	return foldQuoted(strings.Join(lines, continued+indent))
}

// foldQuoted breaks the lines that one long word still overfills. Where that is in quotes, it closes and reopens them.
func foldQuoted(command string) string {
	var folded strings.Builder
	column, quoted, escaped := 0, false, false
	runes := []rune(command)
	for i, r := range runes {
		// A line that ends within the margin is left whole.
		ending := slices.Contains(runes[i:min(i+columns-column+1, len(runes))], '\n') || len(runes)-i <= columns-column
		room := runes[i:min(i+max(columns-3-column, 0), len(runes))]
		lastSpace := quoted && runes[i-1] == ' ' && !slices.Contains(room, ' ')
		if (len(room) == 0 || lastSpace) && !ending && !escaped {
			if quoted {
				folded.WriteString("'\\\n'")
				column = 1
			} else {
				folded.WriteString("\\\n")
				column = 0
			}
		}
		folded.WriteRune(r)
		if column++; r == '\n' {
			column = 0
		}
		quoted, escaped = quoted != (r == '\'' && !escaped), r == '\\' && !quoted && !escaped
	}
	return folded.String()
}
