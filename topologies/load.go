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

// LoadNetwork returns a built-in network ("nsfnet", "abilene"), a generator's ("waxman:100") drawn
// with seed, or else the one in the file at the path spec, whose format is recognized by its
// content. A file with the name of a built-in is reached as "./nsfnet".
func LoadNetwork(spec string, seed uint64) (*Network, error) {
	if build, ok := builtins[spec]; ok {
		return build(), nil
	}
	if isGenerator(spec) {
		return generateNetwork(spec, seed)
	}
	if isTrafficModel(spec) && !isFile(spec) {
		return nil, fmt.Errorf("%s: this is a traffic model, not a network (give it as the traffic)", spec)
	}
	file, err := readText(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".graph", "built-in network", slices.Concat(slices.Sorted(maps.Keys(builtins)), generatorExamples()))
	}
	if err != nil {
		return nil, err
	}
	n, err := parseNetwork(file)
	if err == nil {
		n.companion = companionTraffic(spec)
	}
	return n, err
}

// OwnTraffic returns the traffic that comes with the network, or nil: its Traffic, or else that of
// the .demands file beside the .graph file that it was loaded from, which is read only now.
func (n *Network) OwnTraffic() (*Traffic, error) {
	if n.Traffic != nil || n.companion == "" {
		return n.Traffic, nil
	}
	return LoadTraffic(n.companion, n, 0)
}

// IsModel reports whether a spec names a generator of networks, or a model of traffic or of LSPs.
// What it loads then depends on the seed, and on no file.
func IsModel(spec string) bool { return isGenerator(spec) || isTrafficModel(spec) || isLSPModel(spec) }

// LoadTraffic returns traffic for n: from a model, drawn with seed, or else from the file at the
// path spec, or from the directory there, whose files are the steps of a time series. Rates are
// converted to the network's unit where both are known.
//
// The models "uniform", "gravity" and "hotspot" have a mean of 55 for every ordered pair of routers.
// The model "dynamic" is a time series. None looks at capacities: use [Traffic.Scaled] to reach a given load.
func LoadTraffic(spec string, n *Network, seed uint64) (*Traffic, error) {
	if n == nil || len(n.Routers) == 0 {
		return nil, errNoRouters
	}
	if isTrafficModel(spec) {
		return generateTraffic(spec, n, seed)
	}
	if builtins[spec] != nil && !isFile(spec) {
		return nil, fmt.Errorf("%s: this is a built-in network, not traffic (give it as the network)", spec)
	}
	if info, err := os.Stat(spec); err == nil && info.IsDir() {
		return readSeries(spec, n)
	}
	file, err := readText(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".demands", "traffic model", append(slices.Sorted(maps.Keys(trafficModels)), dynamicModel))
	}
	if err != nil {
		return nil, err
	}
	return parseTraffic(file, n)
}

func parseTraffic(file *text, n *Network) (*Traffic, error) {
	t, _, err := readTraffic(file, n)
	if err != nil {
		return nil, err
	}
	t.normalize()
	return t, nil
}

// readTraffic also returns the time that the file states for its one matrix, if it does.
func readTraffic(file *text, n *Network) (t *Traffic, stated string, err error) {
	t = &Traffic{Name: stem(file.path), Demands: []Demand{}, Notes: file.notes}
	switch f, known := recognize(file); {
	case f.traffic != nil:
		stated, err = f.traffic(file, n, t)
	case known && f.name != linkTableFormat.name && f.name != rocketfuelFormat.name:
		err = fmt.Errorf("%s: this is a %s network, and holds no traffic (give a traffic file or a model)", file.path, f.name)
	default:
		err = readDemandTable(file, n, t)
	}
	return t, stated, err
}

// isTrafficModel reports whether [LoadTraffic] takes spec for a model rather than a file.
func isTrafficModel(spec string) bool {
	return trafficModels[spec] != nil || modelName(spec) == dynamicModel
}

// companionTraffic returns the path of the .demands file that lies beside a .graph file under the
// same name, if there is one.
func companionTraffic(networkSpec string) string {
	networkSpec = strings.TrimSuffix(networkSpec, ".gz")
	extension := filepath.Ext(networkSpec)
	if !strings.EqualFold(extension, ".graph") {
		return ""
	}
	for _, companion := range []string{".demands", ".DEMANDS", ".demands.gz"} {
		if path := strings.TrimSuffix(networkSpec, extension) + companion; isFile(path) {
			return path
		}
	}
	return ""
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func stem(path string) string {
	base := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.ToValidUTF8(strings.TrimSuffix(base, filepath.Ext(base)), "\uFFFD")
}
