package attribute

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// linkReader turns the attributes of edges into links, and counts what it assumes.
type linkReader struct {
	file *input.File
	// unit is what rates that state their own unit are converted to.
	unit                        string
	bare, converted, bareDelays int
	fromLabels                  int
	firstLabel                  string
}

func (r *linkReader) read(from, to int, attributes Set) (network.Link, error) {
	link := network.Link{From: from, To: to}
	if from == to {
		// A self-loop is dropped, so its numbers do no harm.
		return link, nil
	}
	var capacityErr, weightErr, delayErr, costErr error
	link.Capacity, capacityErr = r.capacity(attributes)
	if a, ok := attributes.First(weightSynonyms...); ok {
		link.Weight, weightErr = a.Parse(r.file, cell.ParsePositive)
	}
	if a, ok := attributes.First(delaySynonyms...); ok {
		link.Delay, delayErr = a.Parse(r.file, parseDelay)
		if _, suffix := cell.SplitSuffix(a.Value); suffix == "" && !strings.HasSuffix(a.Name, "ms") {
			r.bareDelays++
		}
	}
	if a, ok := attributes.First("cost"); ok {
		link.Cost, costErr = a.Parse(r.file, cell.ParseNonNegative)
	}
	return link, cmp.Or(capacityErr, weightErr, delayErr, costErr)
}

// capacity tries the most exact source first, and returns 0 if there is none.
func (r *linkReader) capacity(attributes Set) (float64, error) {
	if a, ok := attributes.First(capacitySynonyms...); ok {
		return a.Parse(r.file, r.rate)
	}
	if a, ok := attributes.First("linkspeedraw"); ok {
		if raw, err := a.Parse(r.file, cell.ParseNonNegative); err != nil {
			return 0, err
		} else if raw > 0 {
			a.Value += " bit/s"
			return a.Parse(r.file, r.rate)
		}
	}
	speed, _ := attributes.First("linkspeed")
	units, _ := attributes.First("linkspeedunits")
	// The Zoo's LinkSpeed is free text, and may be a range or a bound that only the label explains.
	if speed.Value != "" && units.Value != "" && len(speed.Value)+len(units.Value) < Longest {
		if value, err := strconv.ParseFloat(speed.Value, 64); err == nil && value != 0 {
			speed.Value += " " + units.Value
			return speed.Parse(r.file, r.rate)
		}
	}
	if !cell.IsRateUnit(r.unit) {
		return 0, nil
	}
	for _, name := range speedTextSynonyms {
		a, _ := attributes.First(name)
		if bits := labelSpeed(a); bits >= 1 && bits <= cell.LargestNumber {
			r.converted++
			r.fromLabels++
			r.firstLabel = cmp.Or(r.firstLabel, a.Value)
			return cell.ConvertRate(bits, "bit/s", r.unit), nil
		}
	}
	return 0, nil
}

func (r *linkReader) rate(what, field string) (float64, error) {
	number, suffix := cell.SplitSuffix(field)
	value, err := cell.ParsePositive(what, number)
	if err != nil || suffix == "" {
		r.bare++
		return value, err
	}
	unit, ok := cell.ParseUnit(suffix)
	if !ok {
		return 0, fmt.Errorf("%s %s has an unknown unit (write it like 10G or 2.5 Gbps)", what, phrase.Quote(field))
	}
	if !cell.IsRateUnit(r.unit) {
		return 0, fmt.Errorf("%s %s cannot be converted to the graph's unit, %s (write a plain number)", what, phrase.Quote(field), phrase.Quote(r.unit))
	}
	r.converted++
	return cell.ConvertRate(value, unit, r.unit), nil
}

// conclude sets the unit, if only the rates gave one, and notes the assumptions.
func (r *linkReader) conclude(n *network.Network) {
	if n.Unit == "" && r.converted > 0 {
		n.Unit = r.unit
		if r.bare > 0 {
			n.Notef("took the capacity of %s to be in %s, since it has no unit and others do", phrase.Counted(r.bare, "edge"), r.unit)
		}
	}
	if r.fromLabels > 0 {
		n.Notef("took the capacity of %s from label text, such as %s", phrase.Counted(r.fromLabels, "edge"), phrase.Quote(r.firstLabel))
	}
	if r.bareDelays > 0 {
		n.Notef("took %s with no unit to be in milliseconds", phrase.Counted(r.bareDelays, "delay"))
	}
}
