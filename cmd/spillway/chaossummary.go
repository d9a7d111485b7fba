package main

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/experiment/campaign"
	"github.com/spillway-te/spillway/internal/run/chaos"
)

// summarize tells the first failure in full even where its script is longer than the screen.
func (f *chaosFlags) summarize(p *page, s *campaign.Summary, base emulation.Config, command []string) {
	p.fit(shownFailures, func(p *page, detail int) {
		p.line("%s: %s of profile %s", title(base.Network.Name), counted(s.Runs, "seed"), base.Chaos)
		if s.Failed == 0 && detail > 0 {
			tabulateFaults(p, s)
		} else {
			p.field("Faults", "%d injected, %d of them during grants", total(s.Faults), total(s.FaultsDuringGrants))
		}
		if s.Failed == 0 || detail > 0 {
			summarizeCampaign(p, s)
		}
		told := s.Failures[:min(max(detail, 1), s.Failed)]
		for _, failure := range told {
			f.tell(p, failure, strings.Join(command, " "))
		}
		if p.line(""); s.Interrupted {
			p.line("Interrupted, with %s not run.", counted(f.seeds-s.Runs, "seed"))
		}
		verdict := english.Sprintf("%d of %s failed", s.Failed, counted(s.Runs, "seed"))
		if s.Failed > len(told) {
			verdict += "; --json lists them all"
		}
		p.line("%s.", verdict)
	})
}

func tabulateFaults(p *page, s *campaign.Summary) {
	const row = "  %-19s %9v %14v %16v"
	p.line(row, "Faults", "injected", "during grants", "messages harmed")
	for _, name := range slices.Sorted(maps.Keys(s.Faults)) {
		p.line(row, "  "+name, s.Faults[name], s.FaultsDuringGrants[name], s.MessagesHarmed[name])
	}
}

func summarizeCampaign(p *page, s *campaign.Summary) {
	outages := func(label string, o emulation.Outages) {
		text := english.Sprintf("%d transient", o.Transient)
		if o.ByReroute > 0 {
			text += english.Sprintf(", %d closed by reroutes", o.ByReroute)
		}
		if o.Open > 0 {
			text += english.Sprintf(", %d never ended", o.Open)
		}
		p.field(label, "%s, %d in breach of the promise", text, o.Violations)
	}
	outages("Loops", s.Loops)
	outages("Black holes", s.BlackHoles)
	if s.Reconverged != nil {
		p.field("Reconverged", "in %.3f s at the median, %.3f s at most", s.Reconverged.Median, s.Reconverged.Max)
	}
	if s.FinalPeak != nil {
		p.field("Final peak", "%s at the median, %s at most; %s in all", utilization(s.FinalPeak.Median), utilization(s.FinalPeak.Max), counted(s.Moves, "move"))
	}
}

func (f *chaosFlags) tell(p *page, failure campaign.Failure, command string) {
	seed := fmt.Sprint(failure.Seed)
	p.line("")
	p.paragraph("", "Seed "+seed+": "+clip(failure.What, 3*columns))
	p.line("Replay it:\n%s", foldCommand(failure.Replay))
	if command += " --seed " + seed; chaos.DrawsSettings(f.config.Chaos) {
		command += " --chaos " + chaos.SettingsAlone
	}
	script := foldScript(strings.TrimSpace(failure.Script))
	enough := fmt.Sprintf("That promise breaks with only %d of its %d faults:", failure.Kept, failure.Drawn)
	switch {
	case failure.Promise == 0:
	case failure.Kept == failure.Drawn:
		p.line("Its faults:\n%s", script)
	case failure.Kept == 0:
		p.line("That promise breaks with no fault at all:\n%s", foldCommand(command))
	case f.out != "":
		p.line("%s\n%s\n%s", enough, script, foldCommand(command+" --faults "+shellWord(filepath.Join(f.out, scriptName(failure.Seed)))))
	default:
		p.line("%s\n%s\n%s\nEOF", enough, foldCommand(command+" --faults /dev/stdin <<'EOF'"), script)
	}
}
