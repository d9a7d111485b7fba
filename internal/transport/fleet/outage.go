package fleet

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spillway-te/spillway/internal/transport"
)

// failure ends a run for a reason that is not the network's.
type failure struct{ error }

func (f *Fleet) fail(err error) {
	if err != nil {
		f.end(failure{err})
	}
}

// watchOutages keeps the time for which the broker is away from counting against the network, and ends the run if that is too long.
func (f *Fleet) watchOutages(ctx context.Context) {
	// A longer gap between two looks is this process being suspended. A shorter one may be a slow attempt to reconnect.
	const longestGap = 15 * time.Second
	var waited time.Duration
	// seen is when the trouble was last seen, and zero while there is none.
	var seen time.Time
	for pause(ctx) {
		trouble := f.trouble()
		if gap := time.Since(seen); !seen.IsZero() && gap < longestGap {
			waited += gap
		}
		switch {
		case trouble == nil:
			if !seen.IsZero() {
				f.config.Note(fmt.Sprintf("the broker is back after %s", waited.Round(heartbeat)))
			}
			waited, seen = 0, time.Time{}
			continue
		case seen.IsZero():
			f.config.Note(fmt.Sprintf("%v; waiting up to %s for it (--wait)", trouble, f.config.Patience))
		case waited >= f.config.Patience:
			f.fail(fmt.Errorf("%w, and the run has waited %s for it (raise --wait to wait longer)", trouble, f.config.Patience))
			return
		}
		seen = time.Now()
		f.local.Supervise(func(now time.Duration, supervisor transport.Supervisor) {
			supervisor.Notice(now, transport.ProcessFault{Kind: transport.BrokerAway})
		})
	}
}

// trouble is why the run cannot go on for now, or nil.
func (f *Fleet) trouble() error {
	absence, trouble := f.config.Conn.Absence(), f.config.Store.Trouble()
	f.mu.Lock()
	defer f.mu.Unlock()
	if absence != nil {
		// Nobody can be heard, so nobody is silent.
		for _, a := range f.assignments {
			if a.holder != nil && !a.silent {
				a.holder.heard = time.Now()
			}
		}
		return absence
	}
	for _, a := range f.assignments {
		if trouble == nil && a.holder != nil && !a.silent && a.holder.Trouble != "" {
			trouble = a.holder.blame(a.holder.Trouble)
		}
	}
	return trouble
}

func (r *report) blame(what string) error {
	return errors.New(string(r.Role) + " " + r.Name + ": " + what)
}
