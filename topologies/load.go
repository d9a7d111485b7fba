package topologies

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/format/csvtable"
	"github.com/spillway-te/spillway/topologies/internal/generator"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/model"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// LoadNetwork returns a built-in network ("nsfnet", "abilene"), a generator's ("waxman:100") drawn
// with seed, or else the one in the file at the path spec, whose format is recognized by its
// content. A file with the name of a built-in is reached as "./nsfnet".
func LoadNetwork(spec string, seed uint64) (*Network, error) {
	return Options{}.LoadNetwork(spec, seed)
}

// LoadNetwork is the function [LoadNetwork], with these options.
func (o Options) LoadNetwork(spec string, seed uint64) (*Network, error) {
	if _, err := input.Options(o).Resolved(); err != nil {
		return nil, err
	}
	if n := builtin.Network(spec); n != nil {
		return publicNetwork(n), nil
	}
	if isGenerator(spec) {
		n, err := generator.Network(spec, seed)
		return publicNetwork(n), err
	}
	if model.IsTraffic(spec) && !isFile(spec) {
		return nil, fmt.Errorf("%s: this is a traffic model, not a network (give it as the traffic)", spec)
	}
	file, err := o.read(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".graph", "built-in network", slices.Concat(builtin.Names(), generator.Examples()))
	}
	if err != nil {
		return nil, err
	}
	read, err := format.ReadNetwork(file)
	if err != nil {
		return nil, err
	}
	n := publicNetwork(read)
	n.companion = findCompanion(spec)
	n.companion.options = o
	return n, nil
}

// LoadTraffic returns traffic for n: from a model, drawn with seed, or else from the file at the
// path spec, or from the directory there, whose files are the steps of a time series. Rates are
// converted to the network's unit where both are known.
//
// The models "uniform", "gravity" and "hotspot" have a mean of 55 for every ordered pair of routers.
// With an option, as in "gravity:routers=200", the pairs are those of so many routers, drawn at random.
// The model "dynamic" is a time series, and "drift" makes one of the network's own traffic, or else of
// gravity's. None looks at capacities: use [Traffic.Scaled] to reach a given load.
func LoadTraffic(spec string, n *Network, seed uint64) (*Traffic, error) {
	return Options{}.LoadTraffic(spec, n, seed)
}

// LoadTraffic is the function [LoadTraffic], with these options.
func (o Options) LoadTraffic(spec string, n *Network, seed uint64) (*Traffic, error) {
	if model.IsDrift(spec) && n != nil {
		return loadDrift(spec, n, seed)
	}
	t, err := o.loadTraffic(spec, n.internal(), seed)
	return publicTraffic(t), err
}

func loadDrift(spec string, n *Network, seed uint64) (*Traffic, error) {
	first, err := n.OwnTraffic()
	if first == nil && err == nil {
		first, err = LoadTraffic("gravity", n, seed)
	}
	if err != nil {
		return nil, err
	}
	t, err := model.Drift(spec, first.Demands, seed)
	if err == nil {
		t.Notes = append(slices.Clone(first.Notes), "the drift starts from the traffic "+phrase.Quote(first.Name))
	}
	return publicTraffic(t), err
}

func (o Options) loadTraffic(spec string, n *network.Network, seed uint64) (*network.Traffic, error) {
	if n == nil || len(n.Routers) == 0 {
		return nil, network.ErrNoRouters
	}
	if model.IsTraffic(spec) {
		return model.Traffic(spec, n, seed)
	}
	if slices.Contains(builtin.Names(), spec) && !isFile(spec) {
		return nil, fmt.Errorf("%s: this is a built-in network, not traffic (give it as the network)", spec)
	}
	if info, err := os.Stat(spec); err == nil && info.IsDir() {
		return format.ReadSeries(spec, n, input.Options(o))
	}
	file, err := o.read(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".demands", "traffic model", model.TrafficNames())
	}
	if err != nil {
		return nil, err
	}
	return format.ReadTraffic(file, n)
}

// LoadLSPs returns requests for n: from the model "poisson", drawn with seed, or else from the CSV
// file at the path spec, which has the columns time,source,target,bandwidth[,duration][,max_hops][,path].
func LoadLSPs(spec string, n *Network, seed uint64) (*LSPs, error) {
	return Options{}.LoadLSPs(spec, n, seed)
}

// LoadLSPs is the function [LoadLSPs], with these options.
func (o Options) LoadLSPs(spec string, n *Network, seed uint64) (*LSPs, error) {
	if model.IsLSPs(spec) {
		l, err := model.LSPs(spec, n.internal(), seed)
		return publicLSPs(l), err
	}
	file, err := o.read(spec)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, explainMissing(spec, ".csv", "model of requests", model.LSPNames())
	}
	if err != nil {
		return nil, err
	}
	l, err := csvtable.ReadLSPs(file, n.internal())
	return publicLSPs(l), err
}

// IsModel reports whether a spec names a generator of networks, or a model of traffic or of LSPs.
// What it loads then depends on the seed, and on no file.
func IsModel(spec string) bool {
	return isGenerator(spec) || model.IsTraffic(spec) || model.IsLSPs(spec)
}

// isGenerator lets a file have the name of a generator.
func isGenerator(spec string) bool { return generator.Known(spec) && !isFile(spec) }

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}
