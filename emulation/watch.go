package emulation

import (
	"context"
	"time"

	"github.com/spillway-te/spillway/internal/story"
	"github.com/spillway-te/spillway/internal/watch"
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
	p.Hand = server
	p.note("the run was watched, so its time and its message counts include the wait for the user")
	lasting, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	detach := context.AfterFunc(ctx, func() {
		_ = server.Do(watch.Action{Do: "finish"})
		time.AfterFunc(grace, func() { cancel(ctx.Err()) })
	})
	p.config.Watch(server.URL())
	return lasting, func() error { detach(); cancel(nil); return server.Close() }, nil
}
