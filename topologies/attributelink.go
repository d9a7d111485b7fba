package topologies

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// attributeLinkReader turns the attributes of edges into links, and counts what it assumes.
type attributeLinkReader struct {
	file *text
	// unit is what rates that state their own unit are converted to.
	unit                        string
	bare, converted, bareDelays int
	fromLabels                  int
	firstLabel                  string
}

func (r *attributeLinkReader) read(from, to int, attributes attributeSet) (Link, error) {
	link := Link{From: from, To: to}
	if from == to {
		// A self-loop is dropped, so its numbers do no harm.
		return link, nil
	}
	var capacityErr, weightErr, delayErr, costErr error
	link.Capacity, capacityErr = r.capacity(attributes)
	if a, ok := attributes.first(attributeWeight...); ok {
		link.Weight, weightErr = a.parse(r.file, parsePositive)
	}
	if a, ok := attributes.first(attributeDelay...); ok {
		link.Delay, delayErr = a.parse(r.file, attributeSeconds)
		if _, suffix := splitSuffix(a.value); suffix == "" && !strings.HasSuffix(a.name, "ms") {
			r.bareDelays++
		}
	}
	if a, ok := attributes.first("cost"); ok {
		link.Cost, costErr = a.parse(r.file, parseNonNegative)
	}
	return link, cmp.Or(capacityErr, weightErr, delayErr, costErr)
}

// capacity tries the most exact source first, and returns 0 if there is none.
func (r *attributeLinkReader) capacity(attributes attributeSet) (float64, error) {
	if a, ok := attributes.first(attributeCapacity...); ok {
		return a.parse(r.file, r.rate)
	}
	if a, ok := attributes.first("linkspeedraw"); ok {
		if raw, err := a.parse(r.file, parseNonNegative); err != nil {
			return 0, err
		} else if raw > 0 {
			a.value += " bit/s"
			return a.parse(r.file, r.rate)
		}
	}
	speed, _ := attributes.first("linkspeed")
	units, _ := attributes.first("linkspeedunits")
	// The Zoo's LinkSpeed is free text, and may be a range or a bound that only the label explains.
	if speed.value != "" && units.value != "" && len(speed.value)+len(units.value) < attributeLongest {
		if value, err := strconv.ParseFloat(speed.value, 64); err == nil && value != 0 {
			speed.value += " " + units.value
			return speed.parse(r.file, r.rate)
		}
	}
	if _, convertible := unitExponents[r.unit]; !convertible {
		return 0, nil
	}
	for _, name := range attributeSpeedText {
		a, _ := attributes.first(name)
		if bits := attributeLabelSpeed(a); bits >= 1 && bits <= largestNumber {
			r.converted++
			r.fromLabels++
			r.firstLabel = cmp.Or(r.firstLabel, a.value)
			return convertRate(bits, "bit/s", r.unit), nil
		}
	}
	return 0, nil
}

func (r *attributeLinkReader) rate(what, field string) (float64, error) {
	number, suffix := splitSuffix(field)
	value, err := parsePositive(what, number)
	if err != nil || suffix == "" {
		r.bare++
		return value, err
	}
	unit, ok := parseUnit(suffix)
	if !ok {
		return 0, fmt.Errorf("%s %s has an unknown unit (write it like 10G or 2.5 Gbps)", what, quote(field))
	}
	if _, convertible := unitExponents[r.unit]; !convertible {
		return 0, fmt.Errorf("%s %s cannot be converted to the graph's unit, %s (write a plain number)", what, quote(field), quote(r.unit))
	}
	r.converted++
	return convertRate(value, unit, r.unit), nil
}

// conclude sets the unit, if only the rates gave one, and notes the assumptions.
func (r *attributeLinkReader) conclude(n *Network) {
	if n.Unit == "" && r.converted > 0 {
		n.Unit = r.unit
		if r.bare > 0 {
			n.notef("took the capacity of %s to be in %s, since it has no unit and others do", counted(r.bare, "edge"), r.unit)
		}
	}
	if r.fromLabels > 0 {
		n.notef("took the capacity of %s from label text, such as %s", counted(r.fromLabels, "edge"), quote(r.firstLabel))
	}
	if r.bareDelays > 0 {
		n.notef("took %s with no unit to be in milliseconds", counted(r.bareDelays, "delay"))
	}
}
