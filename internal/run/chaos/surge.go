package chaos

// HasRoomFor is false for a surge that could lift the traffic out of range.
func (s Script) HasRoomFor(f Fault) bool { return s.surgeWith(f) <= maxSurge }

// surgeWith multiplies the surges that could be in force together with a fault.
func (s Script) surgeWith(f Fault) float64 {
	product := 1.0
	if f.Do != Surge {
		return product
	}
	before := func(a, b Fault) bool { return a.When == Timed && b.When == Timed && a.For > 0 && a.At+a.For <= b.At }
	for _, other := range s {
		inTurn := other.When == Converged && f.When == Converged && other.For > 0
		if other.Do == Surge && !before(f, other) && !before(other, f) && !inTurn {
			product *= max(other.Factor, 1)
		}
	}
	return product * max(f.Factor, 1)
}
