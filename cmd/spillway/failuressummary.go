package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/experiment/failures"
	"github.com/spillway-te/spillway/internal/run/provision"
)

// toldCases is how many cases of each harm are told in full, if the screen has room.
const toldCases = 3

func (f *failuresFlags) summarize(p *page, s *failures.Summary, saved bool) {
	noun := "group"
	if eachOf[f.fail] != nil {
		noun = strings.TrimSuffix(f.fail, "s")
	}
	p.fit(2*toldCases, func(p *page, detail int) {
		p.line("%s: %s failed in turn.", title(s.Network), counted(len(s.Cases), noun))
		if s.NotRun > 0 {
			p.line("Stopped early, with %s not run.", counted(s.NotRun, noun))
		}
		if len(s.Cases) == 0 {
			return
		}
		if noun != "router" && detail > 0 {
			p.line("%s", failures.Bundling)
		}
		if p.paragraph("", s.TellIntact()); detail > 0 {
			summarizeRecoveries(p, s)
		}
		if saved {
			p.paragraph("", fmt.Sprintf("Every case is in %s; open report.html there to see the map.", f.out))
		} else {
			p.line("--out DIR or --json gives every case, each with its command.")
		}
		p.line("")
		summarizeHarms(p, s, noun, max(detail, 1))
		p.line("\nReplay the worst case:\n%s", foldCommand(s.Cases[0].Replay))
	})
}

// summarizeHarms counts the cases of each harm, and tells the worst few in full.
func summarizeHarms(p *page, s *failures.Summary, noun string, toTell int) {
	for _, harm := range failures.Harms {
		cases := s.Doing(harm)
		if len(cases) == 0 {
			continue
		}
		p.line("%s%s: %s", strings.ToUpper(harm.Meaning()[:1]), harm.Meaning()[1:], counted(len(cases), noun))
		if toTell == 0 || harm == failures.Fits && len(cases) < len(s.Cases) {
			continue
		}
		told := cases[:min(toldCases, toTell, len(cases))]
		for _, c := range told {
			p.line("  %s", clip(c.Name, columns-2))
			p.paragraph("      ", s.Tell(c))
		}
		if toTell -= len(told); len(cases) > len(told) {
			p.line("  and %d more", len(cases)-len(told))
		}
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
	p.paragraph("", text)
}
