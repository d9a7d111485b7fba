package solver

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies"
)

// SolutionFile is the one file that every method saves.
const SolutionFile = "solution.json"

const weightsFile, pathsFile, tablesFile = "weights.csv", "paths.csv", "tables.json"

// SolutionFiles lists all that some method saves.
var SolutionFiles = []string{SolutionFile, weightsFile, pathsFile, tablesFile}

// Files returns a solution as files, by name: itself, and its weights, paths or tables. "spillway run" reads the
// weights with --weights, and the paths with --lsps.
func (s Solution) Files(network *topologies.Network) (map[string][]byte, error) {
	solution, err := encode(s, "  ")
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{SolutionFile: solution}
	if s.Weights != nil {
		records := [][]string{{"source", "target", "weight"}}
		for _, w := range s.Weights {
			records = append(records, []string{textfile.Guard(w.Source), textfile.Guard(w.Target), textfile.Number(w.Weight)})
		}
		files[weightsFile] = textfile.CSV(records)
	}
	if s.Paths != nil {
		records := [][]string{{"time", "source", "target", "bandwidth", "max_hops", "path"}}
		for _, p := range s.Paths {
			// A list of names always encodes.
			path, _ := encode(p.Path, "")
			records = append(records, []string{
				"0", textfile.Guard(p.Source), textfile.Guard(p.Target), textfile.Number(p.Bandwidth),
				strings.TrimPrefix(strconv.Itoa(p.MaxHops), "0"), strings.TrimSpace(string(path)),
			})
		}
		files[pathsFile] = textfile.CSV(records)
	}
	if s.NextHops != nil {
		var names []string
		for _, router := range network.Routers {
			names = append(names, router.Name)
		}
		tables := map[string]any{"format": s.Format, "routers": names, "next_hop": s.NextHops}
		if s.SplitEntries != nil {
			tables["splits"] = s.SplitEntries
		}
		files[tablesFile], err = encode(tables, "")
	}
	return files, err
}

func encode(value any, indent string) ([]byte, error) {
	var file bytes.Buffer
	encoder := json.NewEncoder(&file)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	return file.Bytes(), err
}
