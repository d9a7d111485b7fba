package planner

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies"
)

// SolutionFile is the one file that every method saves.
const SolutionFile = "solution.json"

// Files returns a solution as files, by name: itself, and its weights, paths or tables. "spillway run" reads the
// weights with --weights, and the paths with --lsps.
func (s Solution) Files(network *topologies.Network) map[string]*bytes.Buffer {
	files := map[string]*bytes.Buffer{SolutionFile: jsonFile(s)}
	if s.Weights != nil {
		records := [][]string{{"source", "target", "weight"}}
		for _, w := range s.Weights {
			records = append(records, []string{topologies.TextCell(w.Source), topologies.TextCell(w.Target), number(w.Weight)})
		}
		files["weights.csv"] = csvFile(records)
	}
	if s.Paths != nil {
		records := [][]string{{"time", "source", "target", "bandwidth", "max_hops", "path"}}
		for _, p := range s.Paths {
			records = append(records, []string{
				"0", topologies.TextCell(p.Source), topologies.TextCell(p.Target), number(p.Bandwidth),
				strings.TrimPrefix(strconv.Itoa(p.MaxHops), "0"), strings.TrimSpace(compact(p.Path).String()),
			})
		}
		files["paths.csv"] = csvFile(records)
	}
	if s.NextHops != nil {
		var names []string
		for _, router := range network.Routers {
			names = append(names, router.Name)
		}
		files["routes.json"] = compact(map[string]any{"format": s.Format, "routers": names, "next_hop": s.NextHops})
	}
	return files
}

func number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// These values are strings and finite numbers, and a buffer takes any write.

func csvFile(records [][]string) *bytes.Buffer {
	var file bytes.Buffer
	_ = csv.NewWriter(&file).WriteAll(records)
	return &file
}

func compact(value any) *bytes.Buffer {
	var file bytes.Buffer
	encoder := json.NewEncoder(&file)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return &file
}

func jsonFile(value any) *bytes.Buffer {
	var file bytes.Buffer
	_ = json.Indent(&file, compact(value).Bytes(), "", "  ")
	return &file
}
