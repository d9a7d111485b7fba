package failures

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Bundling says what a failed link stands for.
const Bundling = "A link fails in both directions, and parallel links fail as one bundle."

var english = message.NewPrinter(language.English)

// percent is a utilization, with digits enough to tell a full link from one just above or below, and a light one from none.
func percent(utilization float64) string {
	value, digits := 100*utilization, 1
	if value > 0 && value < 1 {
		digits = 1 - int(math.Floor(math.Log10(value)))
	}
	if gap := math.Abs(value - 100); gap < 0.1 && gap > 1e-7 {
		digits = -int(math.Floor(math.Log10(gap)))
	}
	return strconv.FormatFloat(value, 'f', digits, 64) + "%"
}

// figure is traffic, to four significant digits or the whole number.
func figure(value float64) string {
	if value < 1000 {
		return fmt.Sprintf("%.4g", value)
	}
	return english.Sprintf("%.0f", value)
}

func (s *Summary) share(traffic float64) string {
	return fmt.Sprintf("%s (%s of all traffic)", strings.TrimSpace(figure(traffic)+" "+s.Unit), percent(traffic/s.Traffic))
}

// some names the first few of a list.
func some(names []string) string {
	const most = 3
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names, ", ")
}

// overloadedNames names the directions that end overloaded.
func (c *Case) overloadedNames() (names []string) {
	for _, o := range c.Overloaded {
		names = append(names, o.From+" → "+o.To)
	}
	return names
}

// TellIntact describes the network before any failure.
func (s *Summary) TellIntact() string {
	text := fmt.Sprintf("Intact, the busiest link is at %s once balanced, and at %s on shortest paths.", percent(s.Intact.Final), percent(s.Intact.ShortestPath))
	if exceedsCapacity(s.Intact.Final) {
		text += " So it is overloaded before anything fails."
	}
	if s.Intact.Unroutable.Demands > 0 {
		text += " " + s.share(s.Intact.Unroutable.Traffic) + " has no path even then."
	}
	return text
}

// Tell describes a case in sentences: what is cut off, what overloads, and what rebalancing wins back.
func (s *Summary) Tell(c Case) string {
	var sentences []string
	say := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	if len(c.Violations) > 0 {
		say("Promise %d is broken: %s.", c.Violations[0].Promise, c.Violations[0].What)
	}
	if !rested(c.Outcome) {
		say("The network never came to rest.")
	}
	if c.Undelivered.Demands > 0 {
		say("%s ends in loops or black holes, so the peaks are not those of a routing.", s.share(c.Undelivered.Traffic))
	}
	switch cut := c.CutOff; {
	case cut.Demands > 0 && len(cut.Routers) > 0:
		say("Cuts off %s: %s has no path.", some(cut.Routers), s.share(cut.Traffic))
	case cut.Demands > 0:
		say("%s has no path.", s.share(cut.Traffic))
	case len(cut.Routers) > 0:
		say("Cuts off %s, but no traffic.", some(cut.Routers))
	}
	if c.Unroutable.Demands > c.CutOff.Demands+s.Intact.Unroutable.Demands {
		say("%s began or ended at what failed.", s.share(c.Unroutable.Traffic-c.CutOff.Traffic-s.Intact.Unroutable.Traffic))
	}
	say("The busiest link %s.", c.course())
	switch names := c.overloadedNames(); len(names) {
	case 0:
	case 1:
		say("%s stays overloaded.", names[0])
	default:
		say("%d directed links stay overloaded, %s most.", len(names), names[0])
	}
	if u := c.Utilization; exceedsCapacity(u.Final) {
		say("No routing gets below %s.", percent(u.LowerBound))
	}
	if c.Loops > 0 {
		say("Forwarding loops: %d.", c.Loops)
	}
	return strings.Join(sentences, " ")
}

// course tells how the peak went after the failure.
func (c *Case) course() string {
	worst, final, shortest := percent(c.Utilization.Worst), percent(c.Utilization.Final), percent(c.Utilization.ShortestPath)
	text := "ends at " + final
	if c.Moves > 0 {
		text = "is at " + final + " after rebalancing"
	}
	if worst != final && (worst != percent(c.Utilization.Before) || exceedsCapacity(c.Utilization.Worst)) {
		text = "reaches " + worst + ", and " + text
	}
	if shortest == final {
		return text + ", as on shortest paths"
	}
	return text + ", against " + shortest + " on shortest paths"
}
