package emulation

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/setting"
)

func TestEverySettingOfTheConfigIsInTheTable(t *testing.T) {
	// These are a run's input, its surroundings and its output.
	listed := strings.Fields(`Network Traffic Weights LSPs Search Proposer Adaptive Seed FaultScript Chaos
		Broker Command Agents Coordinators Group Out Force Watch SkipBound Note Progress`)
	for _, s := range setting.All {
		listed = append(listed, s.Field)
	}
	var fields []string
	for field := range reflect.TypeFor[Config]().Fields() {
		fields = append(fields, field.Name)
	}
	slices.Sort(fields)
	if slices.Sort(listed); !slices.Equal(fields, listed) {
		t.Errorf("the Config has\n%v\nand the table and the exceptions have\n%v", fields, listed)
	}
}

func TestAFlagReachesTheRoutersAndTheResult(t *testing.T) {
	var config Config
	flags := pflag.NewFlagSet("run", pflag.ContinueOnError)
	setting.Register(flags, &config)
	if err := flags.Parse(strings.Fields("--flood hop --sample 25% --update-period 0.05 --max-moves 0 --threshold adaptive")); err != nil {
		t.Fatal(err)
	}
	p, err := newPlan(config)
	if err != nil {
		t.Fatal(err)
	}
	if s := p.Settings; s.Flood != machine.FloodHop || s.Sample != 0.25 || s.UpdatePeriod != 50*time.Millisecond || s.MaxMoves != 0 || !s.Adaptive {
		t.Errorf("the routers are given %+v", s)
	}
	record := p.settingsByFlag()
	for flag, want := range map[string]any{
		"flood": "hop", "sample": 0.25, "update-period": "50ms", "max-moves": 0, "threshold": "adaptive", "token": "destination", "timeout": nil,
	} {
		if got, ok := record[flag]; !ok || got != want {
			t.Errorf("the result has %s = %v, not %v", flag, got, want)
		}
	}
}
