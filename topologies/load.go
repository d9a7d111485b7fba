package topologies

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// LoadNetwork returns the built-in network "nsfnet" or "abilene", or else reads the REPETITA
// .graph file at the path spec. A file with the name of a built-in is reached as "./nsfnet".
func LoadNetwork(spec string) (*Network, error) {
	if build, ok := builtins[spec]; ok {
		return build(), nil
	}
	if IsTrafficModel(spec) && !isFile(spec) {
		return nil, fmt.Errorf("%s: this is a traffic model, not a network (give it as the traffic)", spec)
	}
	file, err := readText(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".graph", "built-in network", slices.Sorted(maps.Keys(builtins)))
	}
	if err != nil {
		return nil, err
	}
	return parseNetwork(file)
}

func parseNetwork(file *text) (*Network, error) {
	n := &Network{Name: stem(file.path), Notes: file.notes}
	if err := readRepetitaGraph(file, n); err != nil {
		return nil, err
	}
	n.normalize()
	return n, nil
}

// LoadTraffic returns traffic for n: from a model, drawn with seed, or else from the REPETITA
// .demands file at the path spec.
//
// The model "uniform" gives every ordered pair of routers a rate between 10 and 100. The model
// "gravity" makes a rate the product of random sizes of its two routers, with the same mean.
// Neither looks at capacities: use [Traffic.Scaled] to reach a given load.
func LoadTraffic(spec string, n *Network, seed uint64) (*Traffic, error) {
	if n == nil || len(n.Routers) == 0 {
		return nil, errNoRouters
	}
	if IsTrafficModel(spec) {
		return generateTraffic(spec, len(n.Routers), seed)
	}
	if builtins[spec] != nil && !isFile(spec) {
		return nil, fmt.Errorf("%s: this is a built-in network, not traffic (give it as the network)", spec)
	}
	file, err := readText(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".demands", "traffic model", slices.Sorted(maps.Keys(trafficModels)))
	}
	if err != nil {
		return nil, err
	}
	return parseTraffic(file, n)
}

func parseTraffic(file *text, n *Network) (*Traffic, error) {
	t := &Traffic{Name: stem(file.path), Demands: []Demand{}, Notes: file.notes}
	if err := readRepetitaDemands(file, len(n.Routers), t); err != nil {
		return nil, err
	}
	t.normalize()
	return t, nil
}

// IsTrafficModel reports whether [LoadTraffic] takes spec for a model rather than a file.
func IsTrafficModel(spec string) bool {
	return trafficModels[spec] != nil
}

// CompanionTraffic returns the path of the .demands file that lies beside a .graph file under the
// same name, if there is one.
func CompanionTraffic(networkSpec string) (path string, ok bool) {
	extension := filepath.Ext(networkSpec)
	if !strings.EqualFold(extension, ".graph") {
		return "", false
	}
	for _, companion := range []string{".demands", ".DEMANDS"} {
		if path = strings.TrimSuffix(networkSpec, extension) + companion; isFile(path) {
			return path, true
		}
	}
	return "", false
}

// missingError words a missing file for people, and still matches [fs.ErrNotExist].
type missingError string

func (e missingError) Error() string { return string(e) }

func (missingError) Unwrap() error { return fs.ErrNotExist }

// explainMissing says what exists in place of a spec that is neither a file nor one of the names
// of the given kind.
func explainMissing(spec, extension, kind string, names []string) error {
	choices := fmt.Sprintf("a %s file, or a %s: %s", extension, kind, strings.Join(names, ", "))
	var message string
	switch guess, near := likeliest(spec, names); {
	case spec == "":
		message = fmt.Sprintf("the file name is empty (give %s)", choices)
	case isFile(spec + extension):
		message = fmt.Sprintf("%s: no such file (did you mean %q?)", spec, spec+extension)
	case filepath.Base(spec) != spec:
		message = fmt.Sprintf("%s: no such file (check the path)", spec)
	case near:
		message = fmt.Sprintf("%s: no such file or %s (did you mean %q? Give %s)", spec, kind, guess, choices)
	default:
		message = fmt.Sprintf("%s: no such file or %s (give %s)", spec, kind, choices)
	}
	return missingError(message)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func stem(path string) string {
	base := filepath.Base(path)
	return strings.ToValidUTF8(strings.TrimSuffix(base, filepath.Ext(base)), "\uFFFD")
}
