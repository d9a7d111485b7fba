package hlbrp

import (
	"cmp"
	"slices"
)

const (
	// penalty is the paper's A, the weight on raising the peak.
	penalty = 50
	// sharedFrom is the number of demands from which the primal procedures share trees too.
	sharedFrom = 1000
	// sharers is how many demands a tree serves before the loads it saw count as stale.
	sharers = 32
)

// A metric is the length of a link for a demand, which would bring its utilization to u.
type metric func(l int, bandwidth, u float64) float64

// find returns a path for demand k that keeps every link within limit, or nil. Among many demands, the
// source's last tree serves again if its path also stays within level.
func (s *solver) find(r *routing, k int, level, limit float64, length metric) path {
	d := s.demands[k]
	if s.trees[d.Source] == nil {
		s.trees[d.Source] = newTree(s.graph)
	}
	t := s.trees[d.Source]
	if uses := s.uses[d.Source]; uses > 0 {
		// Once the context ends, what is left must make do with the trees at hand.
		late := s.ctx.Err() != nil
		if late {
			level = limit
		}
		if late || s.shared && uses < sharers {
			if p := t.pathTo(d.Target, d.MaxHops); s.fits(r, p, d.Bandwidth, level) {
				s.uses[d.Source]++
				return p
			}
		}
		if late {
			return nil
		}
	}
	for l, c := range s.capacity {
		t.lengths[l] = infinity
		if load := r.loads[l] + d.Bandwidth; load <= limit*c {
			t.lengths[l] = length(l, d.Bandwidth, load/c)
		}
	}
	t.grow(d.Source)
	s.uses[d.Source] = 1
	return t.pathTo(d.Target, d.MaxHops)
}

// place routes demands in turn, on base lengths plus the penalty for raising the peak above level.
func (s *solver) place(r *routing, demands []int, level, w1 float64, base metric) {
	clear(s.uses)
	length := func(l int, bandwidth, u float64) float64 {
		if u > level {
			return base(l, bandwidth, u) + w1*penalty*(u-level)
		}
		return base(l, bandwidth, u)
	}
	for _, k := range demands {
		s.lay(r, k, s.find(r, k, level, 1, length))
		for _, l := range r.paths[k] {
			level = max(level, r.loads[l]/s.capacity[l])
		}
	}
	s.settle(r)
}

// ifs is Procedure-IFS, §3.3.1.
func (s *solver) ifs(w1, w2 float64) *routing {
	r := s.newRouting()
	s.place(r, s.order, 0, w1, func(l int, bandwidth, u float64) float64 { return w1*u + w2*s.cost[l]*bandwidth })
	return r
}

// pfs is Procedure-PFS, §3.3.2: it reroutes the dearest demands of the bottlenecks. A bottleneck is a
// link above level, where the paper's is above capacity and so leaves a high but feasible peak alone.
func (s *solver) pfs(start []path, demands []int, x *relaxation, lambda []float64, level float64) *routing {
	r := s.newRouting()
	for _, k := range demands {
		s.lay(r, k, start[k])
	}
	var queue, removed []int
	keys := make([]float64, len(s.demands))
	for _, k := range demands {
		if !s.fits(r, r.paths[k], 0, level) {
			// The noise keeps iterations with like multipliers from repeating one repair.
			queue, keys[k] = append(queue, k), x.terms[k]*s.random.ExpFloat64()
		}
	}
	slices.SortFunc(queue, func(a, b int) int { return cmp.Or(cmp.Compare(keys[b], keys[a]), a-b) })
	for _, k := range queue {
		if !s.fits(r, r.paths[k], 0, level) {
			s.lift(r, k)
			removed = append(removed, k)
		}
	}
	slices.SortStableFunc(removed, s.largerFirst)
	s.place(r, removed, level, s.w1, func(l int, bandwidth, _ float64) float64 {
		return bandwidth * (s.w2*s.cost[l] + lambda[l])
	})
	return r
}

// shorten moves demands to cheaper paths that do not raise the peak.
func (s *solver) shorten(r *routing) {
	clear(s.uses)
	cost := func(l int, _, _ float64) float64 { return s.cost[l] }
	for _, k := range s.order {
		p := r.paths[k]
		if s.w2 == 0 || p.sum(s.cost) <= s.cheapest[k].sum(s.cost) {
			continue
		}
		s.lift(r, k)
		if q := s.find(r, k, r.peak, r.peak, cost); q != nil && q.sum(s.cost) < p.sum(s.cost) {
			p = q
		}
		s.lay(r, k, p)
	}
	s.settle(r)
}

// fill offers the room that is left to the demands without a path.
func (s *solver) fill(r *routing) {
	left := slices.DeleteFunc(slices.Clone(s.order), func(k int) bool { return r.paths[k] != nil })
	s.place(r, left, r.peak, s.w1, func(l int, bandwidth, _ float64) float64 { return s.w2 * s.cost[l] * bandwidth })
}

func (s *solver) largerFirst(a, b int) int {
	return cmp.Compare(s.demands[b].Bandwidth, s.demands[a].Bandwidth)
}
