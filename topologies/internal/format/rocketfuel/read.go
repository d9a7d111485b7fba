package rocketfuel

import (
	"iter"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// linesOf yields the number and fields of each line that is not blank or a comment.
func linesOf(content string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		for number, line := range input.Lines(content) {
			if line[0] != '#' && !yield(number, strings.Fields(line)) {
				return
			}
		}
	}
}

// Recognizes has no keyword to go by. It asks that most lines look like links, so that a
// damaged one is blamed by its number, and that some router both ends a link and starts one,
// which a list such as "Figure one 12" does not do.
func Recognizes(file *input.File) bool {
	rows, links, joined := 0, 0, false
	sources, targets := map[string]bool{}, map[string]bool{}
	for _, row := range linesOf(file.Head().Unread) {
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

// Read fills n from a list of weights.
func Read(file *input.File, n *network.Network) error {
	indexes := map[string]int{}
	router := func(name string) int {
		index, known := indexes[name]
		if !known {
			index = len(n.Routers)
			indexes[name] = index
			// A substring would keep the whole file in memory.
			n.Routers = append(n.Routers, network.Router{Name: strings.Clone(name)})
		}
		return index
	}
	for line, row := range linesOf(file.Content) {
		if len(row) != 3 {
			return file.ErrorAt(line, "expected 3 fields, found %d (write: from to weight, with + for a space in a name)", len(row))
		}
		parseWeight := cell.ParsePositive
		if row[0] == row[1] {
			// A self-loop is dropped, so a zero in it does no harm.
			parseWeight = cell.ParseNonNegative
		}
		weight, err := parseWeight("weight", row[2])
		if err != nil {
			return file.ErrorAt(line, "%w", err)
		}
		n.Links = append(n.Links, network.Link{From: router(row[0]), To: router(row[1]), Weight: weight})
		if len(n.Routers) > network.MaxRouters || len(n.Links) > network.MaxLinks {
			return file.ErrorAt(line, "the network is over the limit of %d routers and %d links (use a part of it)", network.MaxRouters, network.MaxLinks)
		}
	}
	if !strings.Contains(filepath.Base(file.Path), ".intra") {
		n.Notef("the file has no header, so each line was read as from, to and weight; --columns says otherwise, as in source,target,capacity")
		// NetworkX writes an undirected graph's edges one way.
		if !n.HasReverses() {
			n.AddMissingReverses()
			n.Notef("read each line as a duplex link, since none has its reverse")
		}
	}
	if strings.Contains(strings.ToLower(filepath.Base(file.Path)), "latenc") {
		n.Notef("the file's name says that it holds latencies, and they were used as weights; Rocketfuel's inferred weights are in weights.intra")
	}
	return nil
}
