package ospf

// An entry records what a cell held before an update, since most updates are trials to be undone.
type entry struct {
	cell *int64
	old  int64
}

func (r *routing) write(cell *int64, value int64) {
	r.journal = append(r.journal, entry{cell, *cell})
	*cell = value
}

func (r *routing) commit() { r.journal = r.journal[:0] }

// rollback undoes every setWeight since the last commit.
func (r *routing) rollback() {
	for i := len(r.journal) - 1; i >= 0; i-- {
		*r.journal[i].cell = r.journal[i].old
	}
	r.commit()
}

// setWeight changes one weight and repairs only what depends on it. It is the paper's
// UpdateCost, extended from unit increases to any change.
func (r *routing) setWeight(a int, weight int64) {
	old := r.weights[a]
	if weight == old {
		return
	}
	r.write(&r.weights[a], weight)
	u, v := int32(r.links[a].From), int32(r.links[a].To)
	for i := range r.graphs {
		g := &r.graphs[i]
		if g.dist[v] == unreachable || g.dist[v]+min(old, weight) > g.dist[u] {
			continue
		}
		r.changed = r.changed[:0]
		if weight > old {
			r.lengthen(g, u, weight-old)
		} else if via := g.dist[v] + weight; via < g.dist[u] {
			r.write(&g.dist[u], via)
			r.changed = append(r.changed, u)
			r.relax(g)
		}
		r.updateLoads(g, u)
	}
}

func (r *routing) nextHops(g *graph, u int32) (count int32) {
	for _, e := range r.out[u] {
		if g.dist[e.far]+r.weights[e.link] == g.dist[u] {
			count++
		}
	}
	return count
}

// lengthen updates the distances after a link on one of u's shortest paths grew by delta.
func (r *routing) lengthen(g *graph, u int32, delta int64) {
	if r.nextHops(g, u) > 0 {
		return
	}
	// A router is affected once its last next hop is.
	r.changed = append(r.changed, u)
	for i := 0; i < len(r.changed); i++ {
		v := r.changed[i]
		old := g.dist[v]
		r.write(&g.dist[v], old+delta)
		for _, e := range r.in[v] {
			if old+r.weights[e.link] == g.dist[e.far] && r.nextHops(g, e.far) == 0 {
				r.changed = append(r.changed, e.far)
			}
		}
	}
	// After a unit increase a detour can tie, but not win.
	if delta == 1 {
		return
	}
	for _, v := range r.changed {
		for _, e := range r.out[v] {
			if via := g.dist[e.far] + r.weights[e.link]; via < g.dist[v] {
				r.write(&g.dist[v], via)
			}
		}
	}
	r.relax(g)
}

// relax passes the distances of the changed routers upstream.
func (r *routing) relax(g *graph) {
	for i := 0; i < len(r.changed); i++ {
		v := r.changed[i]
		for _, e := range r.in[v] {
			if via := g.dist[v] + r.weights[e.link]; via < g.dist[e.far] {
				r.write(&g.dist[e.far], via)
				r.changed = append(r.changed, e.far)
			}
		}
	}
}

// updateLoads splits traffic afresh, farthest router first, wherever next hops or arrivals changed.
func (r *routing) updateLoads(g *graph, tail int32) {
	r.review(g, tail)
	for _, v := range r.changed {
		r.review(g, v)
		for _, e := range r.in[v] {
			if (g.flow[e.link] != 0) != (g.dist[v]+r.weights[e.link] == g.dist[e.far]) {
				r.review(g, e.far)
			}
		}
	}
	for len(r.pending) > 0 {
		u := int32(r.pending[len(r.pending)-1])
		r.pending = r.pending[:len(r.pending)-1]
		r.queued[u] = false
		share := r.split(g, u)
		for _, e := range r.next {
			if g.flow[e.link] != share {
				r.setFlow(g, e, share)
			}
		}
	}
}

// review empties the links of u that left the graph, which the paper's UpdateLoads omits, and
// queues u if its next hops changed. Those links may now point upstream, so they cannot wait for u's turn.
func (r *routing) review(g *graph, u int32) {
	for _, e := range r.out[u] {
		used := g.flow[e.link] != 0
		if used == (g.dist[e.far]+r.weights[e.link] == g.dist[u]) {
			continue
		}
		if used {
			r.setFlow(g, e, 0)
		}
		r.enqueue(g, u)
	}
}

func (r *routing) setFlow(g *graph, e arc, flow int64) {
	change := flow - g.flow[e.link]
	r.write(&g.flow[e.link], flow)
	r.write(&g.through[e.far], g.through[e.far]+change)
	r.write(&r.loads[e.link], r.loads[e.link]+change)
	r.enqueue(g, e.far)
}

// enqueue keeps the few pending routers sorted by distance.
func (r *routing) enqueue(g *graph, u int32) {
	if r.queued[u] {
		return
	}
	r.queued[u] = true
	key, i := g.dist[u]<<32|int64(u), len(r.pending)
	r.pending = append(r.pending, key)
	for ; i > 0 && r.pending[i-1] > key; i-- {
		r.pending[i] = r.pending[i-1]
	}
	r.pending[i] = key
}
