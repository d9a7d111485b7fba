package input

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Options say what a file cannot. They are those of topologies.Options, which describes them.
type Options struct {
	Duplex            bool
	Unit, TrafficUnit string
	Encoding          string
	Columns           string
	TrafficLayout     string
	Links, Area       string
}

// The layouts of traffic.
const (
	List       = "list"
	Matrix     = "matrix"
	Transposed = "transposed"
)

// Resolved returns the options with their units in canonical form, and refuses one that makes no sense.
func (o Options) Resolved() (Options, error) {
	for _, unit := range []*string{&o.Unit, &o.TrafficUnit} {
		known, ok := cell.ParseUnit(*unit)
		if !ok && *unit != "" {
			return o, fmt.Errorf("%s is not a unit of rate (use bit/s, kbit/s, Mbit/s, Gbit/s or Tbit/s)", phrase.Quote(*unit))
		}
		*unit = known
	}
	if layouts := []string{List, Matrix, Transposed}; o.TrafficLayout != "" && !slices.Contains(layouts, o.TrafficLayout) {
		return o, fmt.Errorf("unknown traffic layout %s (%s)", phrase.Quote(o.TrafficLayout), spelling.OneOf(o.TrafficLayout, layouts))
	}
	if o.Encoding != "" {
		if _, err := textfile.EncodingNamed(o.Encoding); err != nil {
			return o, err
		}
	}
	return o, nil
}

// DemandUnit is that of a demand that states none, if the user has given one.
func (o Options) DemandUnit() string { return cmp.Or(o.TrafficUnit, o.Unit) }
