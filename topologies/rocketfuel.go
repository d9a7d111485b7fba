package topologies

import (
	"iter"
	"path/filepath"
	"strconv"
	"strings"
)

// Rocketfuel's weights.intra has a directed link on each line: from, to and weight.
var rocketfuelFormat = format{name: "Rocketfuel weights", recognizes: rocketfuelRecognizes, network: rocketfuelRead}

// rocketfuelRows yields the number and fields of each line that is not blank or a comment.
func rocketfuelRows(content string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		number := 0
		for line := range strings.Lines(content) {
			number++
			if row := strings.Fields(line); len(row) > 0 && row[0][0] != '#' && !yield(number, row) {
				return
			}
		}
	}
}

// rocketfuelRecognizes has no keyword to go by. It asks that most lines look like links, so that a
// damaged one is blamed by its number, and that some router both ends a link and starts one,
// which a list such as "Figure one 12" does not do.
func rocketfuelRecognizes(file *text) bool {
	rows, links, joined := 0, 0, false
	sources, targets := map[string]bool{}, map[string]bool{}
	for _, row := range rocketfuelRows(file.head().unread) {
		if rows++; len(row) != 3 {
			continue
		}
		if _, err := strconv.ParseFloat(strings.Replace(row[2], ",", ".", 1), 64); err == nil {
			links++
			joined = joined || targets[row[0]] || sources[row[1]]
			sources[row[0]], targets[row[1]] = true, true
		}
	}
	return joined && 2*links > rows
}

func rocketfuelRead(file *text, n *Network) error {
	indexes := map[string]int{}
	router := func(name string) int {
		index, known := indexes[name]
		if !known {
			index = len(n.Routers)
			indexes[name] = index
			// A substring would keep the whole file in memory.
			n.Routers = append(n.Routers, Router{Name: strings.Clone(name)})
		}
		return index
	}
	for line, row := range rocketfuelRows(file.content) {
		if len(row) != 3 {
			return file.errorAt(line, "expected 3 fields, found %d (write: from to weight, with + for a space in a name)", len(row))
		}
		parseWeight := parsePositive
		if row[0] == row[1] {
			// A self-loop is dropped, so a zero in it does no harm.
			parseWeight = parseNonNegative
		}
		weight, err := parseWeight("weight", row[2])
		if err != nil {
			return file.errorAt(line, "%w", err)
		}
		n.Links = append(n.Links, Link{From: router(row[0]), To: router(row[1]), Weight: weight})
		if len(n.Routers) > maxRouters || len(n.Links) > maxLinks {
			return file.errorAt(line, "the network is over the limit of %d routers and %d links (use a part of it)", maxRouters, maxLinks)
		}
	}
	if !strings.Contains(filepath.Base(file.path), ".intra") {
		n.mirrorEdgeList()
	}
	if strings.Contains(strings.ToLower(filepath.Base(file.path)), "latenc") {
		n.notef("the file's name says that it holds latencies, and they were used as weights; Rocketfuel's inferred weights are in weights.intra")
	}
	return nil
}
