package hlbrp

import "slices"

// A routing is a path or none for each demand. The fields after loads are set by settle.
type routing struct {
	paths           []path
	loads           []float64
	routed          []int
	peak, objective float64
}

func (s *solver) newRouting() *routing {
	return &routing{paths: make([]path, len(s.demands)), loads: make([]float64, len(s.to))}
}

func (s *solver) lay(r *routing, k int, p path) {
	r.paths[k] = p
	for _, l := range p {
		r.loads[l] += s.demands[k].Bandwidth
	}
}

func (s *solver) lift(r *routing, k int) {
	for _, l := range r.paths[k] {
		r.loads[l] = max(0, r.loads[l]-s.demands[k].Bandwidth)
	}
	r.paths[k] = nil
}

// fits reports whether p can take more bandwidth and stay within a utilization.
func (s *solver) fits(r *routing, p path, bandwidth, level float64) bool {
	return p != nil && !slices.ContainsFunc(p, func(l int32) bool { return r.loads[l]+bandwidth > level*s.capacity[l] })
}

// settle sums the loads afresh, because lifting and laying leave rounding behind. Every routing passes
// through here before it is kept, and loses any path that would overload a link.
func (s *solver) settle(r *routing) {
	clear(r.loads)
	r.routed, r.peak = make([]int, 0, len(s.order)), 0
	for k, p := range r.paths {
		r.paths[k] = nil
		if s.fits(r, p, s.demands[k].Bandwidth, 1) {
			s.lay(r, k, p)
			r.routed = append(r.routed, k)
		}
	}
	cost := 0.0
	for l, load := range r.loads {
		r.peak, cost = max(r.peak, load/s.capacity[l]), cost+load*s.cost[l]
	}
	r.objective = s.w1*r.peak + s.w2*cost
}

// beats puts demands first, since leaving one out always lowers the objective.
func (r *routing) beats(other *routing) bool {
	if len(r.routed) != len(other.routed) {
		return len(r.routed) > len(other.routed)
	}
	return r.objective < other.objective
}
