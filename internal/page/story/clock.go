package story

import "github.com/spillway-te/spillway/topologies"

// clock is the time of each step of changing traffic, as its file or model gives it.
type clock struct {
	// Unit is empty if the steps are only numbered. Otherwise the times count from the first step.
	Unit  string    `json:"unit"`
	Times []float64 `json:"times"`
}

// clockOf returns nil for steady traffic. It picks the largest unit of which the series lasts three.
func clockOf(traffic *topologies.Traffic) *clock {
	if traffic == nil || len(traffic.Steps) == 0 {
		return nil
	}
	first, last, numbered := traffic.Steps[0].Time, traffic.Steps[len(traffic.Steps)-1].Time, true
	for i, step := range traffic.Steps {
		numbered = numbered && step.Time == float64(i)
	}
	c, length := &clock{}, 1.0
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"s", 1}, {"min", 60}, {"h", 3600}, {"days", 86400}} {
		if !numbered && (c.Unit == "" || last-first >= 3*unit.seconds) {
			c.Unit, length = unit.name, unit.seconds
		}
	}
	for _, step := range traffic.Steps {
		c.Times = append(c.Times, (step.Time-first)/length)
	}
	return c
}

func (c *clock) label() string {
	if c.Unit == "" {
		return "Step of the series"
	}
	return "Time in the series (" + c.Unit + ")"
}
