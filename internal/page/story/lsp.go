package story

import (
	"maps"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// LSP is a label-switched path as a frame leaves it.
type LSP struct {
	ID uint64 `json:"id"`
	// State is "up", "blocked", "broken" or "ended".
	State     string  `json:"state"`
	Bandwidth float64 `json:"bandwidth"`
	// Path is empty unless it is up.
	Path []int32 `json:"path,omitempty"`
}

// reservations is what the story keeps of the LSPs.
type reservations struct {
	// open holds those that were requested, and neither blocked nor ended.
	open map[uint64]LSP
	// reserved is the bandwidth of those that are up, and most the most that it has been.
	reserved, most float64
	// fullest is the last frame of an LSP with that much. LSPs may all have ended by the run's last frame.
	fullest int
}

func (r *Recorder) followLSPs(e *eventlog.Event, frame *Frame) {
	if e.Type == eventlog.LSP && e.State == "requested" {
		r.open[e.LSP] = LSP{ID: e.LSP, Bandwidth: e.Rate}
	} else if e.Type == eventlog.LSP {
		r.changeLSP(frame, e.LSP, e.State, e.Path)
	}
	// A router that crashes is in no state to log the loss of its own LSPs.
	for _, name := range e.Crashed {
		for _, id := range slices.Sorted(maps.Keys(r.open)) {
			if path := r.open[id].Path; path != nil && path[0] == r.index[name] {
				r.changeLSP(frame, id, "broken", nil)
			}
		}
	}
}

func (r *Recorder) changeLSP(frame *Frame, id uint64, state string, path []string) {
	lsp := r.open[id]
	if lsp.Path != nil {
		r.reserved -= lsp.Bandwidth
	}
	if lsp.State, lsp.Path = state, nil; state == "up" {
		for _, name := range path {
			lsp.Path = append(lsp.Path, r.index[name])
		}
		if r.reserved += lsp.Bandwidth; r.reserved >= r.most*(1-1e-9) {
			r.most, r.fullest = r.reserved, len(r.frames)
		}
	}
	if r.open[id], frame.LSPs = lsp, append(frame.LSPs, lsp); state == "blocked" || state == "ended" {
		delete(r.open, id)
	}
}
