package story

// live is what stands in for the result while a run is watched.
type live struct {
	messages any
	// bound is zero from each of the changes of topology or traffic until it is known again.
	bound   float64
	changes int
}

// Count gives the story the messages so far, which must encode as in result.json.
func (r *Recorder) Count(messages any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.messages = messages
}

// AwaitBound returns a function that takes the lower bound for the present topology and
// traffic, and drops it if they have changed by then.
func (r *Recorder) AwaitBound() func(bound float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	changes := r.changes
	return func(bound float64) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.changes == changes {
			r.bound, r.version = bound, r.version+1
		}
	}
}
