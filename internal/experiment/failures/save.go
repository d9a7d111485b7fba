package failures

import (
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/page/report"
)

// Claim creates a directory for Save. It refuses one that holds other results, or an earlier sweep unless forced.
func Claim(dir string, force bool) error {
	return outdir.Claim(dir, force, outdir.FailuresMark, report.PageFile)
}

// Save writes the table and the page of a sweep that has cases.
func (s *Summary) Save(dir string, force bool) error {
	page, err := s.page()
	if err != nil {
		return err
	}
	return outdir.Write(dir, force, map[string][]byte{outdir.FailuresMark: s.csv(), report.PageFile: page})
}

func (s *Summary) csv() []byte {
	rows := [][]string{{
		"name", "links", "routers", "harm", "before", "shortest_path", "worst", "final", "lower_bound", "overloaded",
		"unroutable_demands", "unroutable_traffic", "cut_off_routers", "cut_off_traffic", "undelivered_traffic",
		"lost", "loops", "moves", "reconverged", "rebalanced", "outcome", "violations", "replay",
	}}
	number := textfile.Number
	names := func(names ...string) string { return textfile.Guard(strings.Join(names, "; ")) }
	for _, c := range s.Cases {
		var links []string
		for _, span := range c.failure.Links {
			links = append(links, span.name(s.network))
		}
		u, reconverged := c.Utilization, ""
		if c.Reconverged != nil {
			reconverged = number(*c.Reconverged)
		}
		rows = append(rows, []string{
			names(c.Name), names(links...), names(c.Routers...), string(c.Harm),
			number(u.Before), number(u.ShortestPath), number(u.Worst), number(u.Final), number(u.LowerBound), names(c.overloadedNames()...),
			strconv.Itoa(c.Unroutable.Demands), number(c.Unroutable.Traffic), names(c.CutOff.Routers...), number(c.CutOff.Traffic), number(c.Undelivered.Traffic),
			number(c.Lost), strconv.Itoa(c.Loops), strconv.Itoa(c.Moves), reconverged, number(c.Rebalanced),
			string(c.Outcome), strconv.Itoa(len(c.Violations)), c.Replay,
		})
	}
	return textfile.CSV(rows)
}
