package audit

import "fmt"

// maxViolations bounds the list for each promise. Its verdict has the full count.
const maxViolations = 20

// The verdicts on a promise.
const (
	Kept          = "kept"
	Broken        = "broken"
	NotChecked    = "not checked"
	NotApplicable = "not applicable"
)

var promises = [...]string{
	"no loop or black hole, but while reconverging",
	"every reroute has one grant, used once",
	"descent never lifts the peak above its start",
	"load counters match tables and traffic",
	"no link is overbooked by LSPs",
	"databases agree, all is reached, the run ends",
	"no loop at any instant, whatever fails",
}

// Violation is one breach of a promise.
type Violation struct {
	Promise int     `json:"promise"`
	Time    float64 `json:"time"`
	What    string  `json:"what"`
}

// Promise is the verdict on one promise.
type Promise struct {
	Number int    `json:"number"`
	Text   string `json:"text"`
	// Verdict is "kept", "broken", "not checked" or "not applicable".
	Verdict    string `json:"verdict"`
	Violations int    `json:"violations"`
	// Why explains a verdict that is neither kept nor broken.
	Why string `json:"why,omitempty"`
}

func (a *Auditor) violate(promise int, format string, args ...any) {
	if a.report.broken[promise-1]++; a.report.broken[promise-1] <= maxViolations {
		a.report.Violations = append(a.report.Violations, Violation{promise, a.now, fmt.Sprintf(format, args...)})
	}
}

func (a *Auditor) verdict(promise int, rested bool) (verdict, why string) {
	switch {
	case promise == 5 && !a.input.LSPs:
		return NotApplicable, "no LSPs"
	case promise == 7 && !a.input.Ordered:
		return NotApplicable, "convergence is plain"
	case promise == 2 && a.input.Tokenless:
		return NotApplicable, "no token"
	case promise == 3 && !a.input.Descent:
		return NotApplicable, "the algorithm is not descent"
	case promise == 3 && a.input.LSPs:
		return NotApplicable, "LSPs come and go"
	case a.report.Gap != "":
		return NotChecked, a.report.Gap
	case (promise == 4 || promise == 6) && !rested:
		return NotChecked, "the run did not come to rest"
	}
	return Kept, ""
}
