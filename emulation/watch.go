package emulation

import (
	"context"
	"sync"
	"time"

	"github.com/spillway-te/spillway/internal/page/story"
	"github.com/spillway-te/spillway/internal/page/watch"
	"github.com/spillway-te/spillway/internal/solver/bound"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/topologies"
)

// startWatch serves the run's page. The end of ctx asks the run to finish; the context
// that it returns ends a little later, so that a network at rest can still be found so.
func (p *plan) startWatch(ctx context.Context, recorder *story.Recorder) (_ context.Context, stop func() error, err error) {
	const grace = time.Second
	server, err := watch.Start(context.WithoutCancel(ctx), p.Network, recorder)
	if err != nil {
		return nil, nil, err
	}
	server.Expect(p.Script)
	operator := &watcher{Server: server, recorder: recorder, plan: p}
	p.Operator = operator
	p.note("the run was watched, so its time and its message counts include the wait for the user")
	lasting, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	operator.ctx = lasting
	detach := context.AfterFunc(ctx, func() {
		_ = server.Do(watch.Action{Do: "finish"})
		time.AfterFunc(grace, func() { cancel(ctx.Err()) })
	})
	p.config.Watch(server.URL())
	return lasting, func() error { detach(); cancel(nil); operator.bounding.Wait(); return server.Close() }, nil
}

// watcher implements observer.Operator: it takes faults from the page, and keeps the page's figures current.
type watcher struct {
	*watch.Server
	ctx      context.Context
	plan     *plan
	recorder *story.Recorder
	bounding sync.WaitGroup
	// abandon ends the search for a bound that is out of date.
	abandon context.CancelFunc
}

func (w *watcher) Counted(tally transport.Tally) {
	w.recorder.Count(messagesOf(tally, len(w.plan.Network.Routers)))
}

func (w *watcher) Rested(network *topologies.Network, traffic *topologies.Traffic) {
	if w.plan.config.SkipBound {
		return
	}
	if w.abandon != nil {
		w.abandon()
	}
	ctx, abandon := context.WithCancel(w.ctx)
	w.abandon = abandon
	show := w.recorder.AwaitBound()
	w.bounding.Go(func() {
		if bound := bound.Peak(ctx, network, traffic); ctx.Err() == nil {
			show(bound)
		}
	})
}
