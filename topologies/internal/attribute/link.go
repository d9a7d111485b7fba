package attribute

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// linkReader turns the attributes of edges into links, and counts what it assumes.
type linkReader struct {
	*Graph
	// unit is what rates are converted to. bareUnit and delayUnit are those of numbers that state none, if anything says.
	unit, bareUnit, delayUnit   string
	bare, converted, bareDelays int
	fromLabels                  int
	firstLabel                  string
}

// newLinkReader gives the network the graph's own unit, or else that in the name of the first capacity, as a table's header would.
func (g *Graph) newLinkReader(n *network.Network) (*linkReader, error) {
	if a, ok := g.Attributes.First(heading.Unit); ok {
		if err := a.CheckLength(g.file); err != nil {
			return nil, err
		}
		if known, isRate := cell.ParseUnit(a.Value); isRate || !a.IsWeak {
			n.Unit = cmp.Or(known, a.Value)
			g.Use(OfGraph, a)
		}
	}
	r := &linkReader{Graph: g, delayUnit: g.timeUnit(OfGraph, g.Attributes)}
	if cell.IsRateUnit(n.Unit) {
		r.bareUnit = n.Unit
	} else if n.Unit == "" {
		r.bareUnit = g.file.Options.Unit
	}
	for i := 0; i < len(g.Edges) && n.Unit == ""; i++ {
		a, _ := g.Edges[i].Attributes.Number(heading.Capacity)
		n.Unit, _ = cell.ParseUnit(a.Unit)
	}
	r.unit = cmp.Or(n.Unit, r.bareUnit, cell.Megabits)
	return r, nil
}

func (g *Graph) timeUnit(kind string, attributes Set) string {
	if a, ok := attributes.First(heading.DelayUnit); ok && len(a.Value) < Longest {
		g.Use(kind, a)
		return a.Value
	}
	return ""
}

// number returns 0 for a property that the edge lacks.
func (r *linkReader) number(attributes Set, name string, read func(a Attribute, what, field string) (float64, error)) (float64, error) {
	a, ok := attributes.Number(name)
	if !ok {
		return 0, nil
	}
	r.Use(OfEdges, a)
	return a.Parse(r.file, func(what, field string) (float64, error) { return read(a, what, field) })
}

func plain(parse cell.Parser) func(Attribute, string, string) (float64, error) {
	return func(_ Attribute, what, field string) (float64, error) { return parse(what, field) }
}

func (r *linkReader) read(from, to int, attributes Set) (network.Link, error) {
	link := network.Link{From: from, To: to}
	if from == to {
		// A self-loop is dropped, so its numbers do no harm.
		return link, nil
	}
	var errs [4]error
	link.Capacity, errs[0] = r.capacity(attributes)
	link.Weight, errs[1] = r.number(attributes, heading.Weight, plain(cell.ParsePositive))
	link.Delay, errs[2] = r.number(attributes, heading.Delay, func(a Attribute, what, field string) (float64, error) {
		unit := cmp.Or(a.Unit, r.timeUnit(OfEdges, attributes), r.delayUnit)
		if _, suffix := cell.SplitSuffix(field); suffix == "" && unit == "" {
			r.bareDelays++
		}
		return cell.ParseSeconds(what, field, cmp.Or(unit, "ms"), cell.ParseNonNegative)
	})
	link.Cost, errs[3] = r.number(attributes, heading.Cost, plain(cell.ParseNonNegative))
	return link, cmp.Or(errs[:]...)
}

// capacity tries the most exact source first, and returns 0 if there is none.
func (r *linkReader) capacity(attributes Set) (float64, error) {
	if _, ok := attributes.Number(heading.Capacity); ok {
		own, _ := attributes.First(heading.Unit)
		unit, _ := cell.ParseUnit(own.Value[:min(len(own.Value), Longest)])
		if unit != "" {
			r.Use(OfEdges, own)
		}
		return r.number(attributes, heading.Capacity, func(a Attribute, what, field string) (float64, error) {
			return r.rate(what, field, cmp.Or(a.Unit, unit, r.bareUnit))
		})
	}
	if raw, err := r.number(attributes, "linkspeedraw", plain(cell.ParseNonNegative)); err != nil {
		return 0, err
	} else if raw > 0 {
		// The Zoo says the same thing three times.
		r.useAll(attributes, "linkspeed", "linkspeedunits")
		return r.number(attributes, "linkspeedraw", func(_ Attribute, what, field string) (float64, error) { return r.rate(what, field, "bit/s") })
	}
	speed, _ := attributes.Number("linkspeed")
	units, _ := attributes.First("linkspeedunits")
	// The Zoo's LinkSpeed is free text, and may be a range or a bound that only the label explains.
	if speed.Value != "" && units.Value != "" && len(speed.Value)+len(units.Value) < Longest {
		if value, err := strconv.ParseFloat(speed.Value, 64); err == nil && value != 0 {
			r.useAll(attributes, "linkspeed", "linkspeedunits")
			return speed.Parse(r.file, func(what, field string) (float64, error) { return r.rate(what, field, units.Value) })
		}
	}
	return r.capacityInLabel(attributes), nil
}

func (r *linkReader) useAll(attributes Set, names ...string) {
	for _, name := range names {
		a, _ := attributes.First(name)
		r.Use(OfEdges, a)
	}
}

func (r *linkReader) capacityInLabel(attributes Set) float64 {
	for _, name := range []string{"linklabel", "linktype", "linknote", "label", "linkspeed"} {
		a, ok := attributes.First(name)
		if !ok || len(a.Value) > Longest || !cell.IsRateUnit(r.unit) {
			continue
		}
		if bits := cell.SpeedInLabel(a.Value, name != "label"); bits >= 1 && bits <= cell.LargestNumber {
			r.Use(OfEdges, a)
			r.converted++
			r.fromLabels++
			r.firstLabel = cmp.Or(r.firstLabel, a.Value)
			return cell.ConvertRate(bits, "bit/s", r.unit)
		}
	}
	return 0
}

func (r *linkReader) rate(what, field, bareUnit string) (float64, error) {
	value, unit, err := cell.ParseRate(what, field, bareUnit, cell.ParsePositive)
	switch {
	case err != nil || unit == "":
		r.bare++
		return value, err
	case !cell.IsRateUnit(r.unit):
		return 0, fmt.Errorf("%s %s cannot be converted to the graph's unit, %s (write a plain number)", what, phrase.Quote(field), phrase.Quote(r.unit))
	}
	r.converted++
	return cell.ConvertRate(value, unit, r.unit), nil
}

// conclude sets the unit, if only the rates gave one, and notes the assumptions.
func (r *linkReader) conclude(n *network.Network) {
	if r.converted > 0 {
		if n.Unit = r.unit; r.bare > 0 {
			n.Notef("took the capacity of %s to be in %s, since it has no unit and others do; --unit says otherwise", phrase.Counted(r.bare, "edge"), r.unit)
		}
	}
	if r.fromLabels > 0 {
		n.Notef("took the capacity of %s from label text, such as %s", phrase.Counted(r.fromLabels, "edge"), phrase.Quote(r.firstLabel))
	}
	if r.bareDelays > 0 {
		n.Notef("took %s with no unit to be in milliseconds", phrase.Counted(r.bareDelays, "delay"))
	}
}
