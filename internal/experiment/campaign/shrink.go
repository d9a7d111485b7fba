package campaign

import (
	"context"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/run/chaos"
)

func (f *Failure) describe(r emulation.Result, v emulation.Violation) {
	f.Promise = v.Promise
	f.What = fmt.Sprintf("promise %d (%s) broke at %.3f s: %s", v.Promise, r.Promises[v.Promise-1].Text, v.Time, v.What)
}

// shrink drops one fault at a time for as long as the same promise still breaks,
// so that no single fault of the final script can be spared. Only a run in
// virtual time repeats itself, so any other keeps all of its faults.
func (f *Failure) shrink(ctx context.Context, config emulation.Config, wanted bool) error {
	if f.Script == "" {
		return nil
	}
	script, err := chaos.Parse("drawn faults", f.Script, config.Network)
	if err != nil {
		return err
	}
	f.Drawn, f.Kept = len(script), len(script)
	if !wanted || f.Promise == 0 || config.Transport != "sim" {
		return nil
	}
	if config.SkipBound = true; chaos.DrawsSettings(config.Chaos) {
		config.Chaos = chaos.SettingsAlone
	} else {
		config.Chaos = ""
	}
	for index, spared := 0, 0; spared < len(script) && ctx.Err() == nil; {
		index %= len(script)
		shorter := slices.Delete(slices.Clone(script), index, index+1)
		config.FaultScript = shorter.Format(config.Network)
		result, err := emulation.Run(ctx, config)
		if err != nil {
			return err
		}
		if result.Promises[f.Promise-1].Violations == 0 {
			index, spared = index+1, spared+1
			continue
		}
		script, spared = shorter, 0
		f.Script, f.Kept = config.FaultScript, len(script)
	}
	return nil
}
