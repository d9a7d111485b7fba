package setting

import (
	"math/rand/v2"

	"github.com/spf13/pflag"
)

// Draw picks a value for each setting that a configuration leaves at zero, and keeps those that
// the configuration can take together. It returns them as flags.
func Draw[Config any](config *Config, random *rand.Rand, check func(Config) error) (drawn []string) {
	for _, s := range All {
		if s.draws == nil {
			continue
		}
		// Drawn first, so that pinning one setting leaves the others as they were.
		value, trial := s.draws[random.IntN(len(s.draws))], *config
		flags := pflag.NewFlagSet("", pflag.ContinueOnError)
		Register(flags, &trial)
		isOpen := s.in(config).IsZero() && flags.Lookup(s.Flag).Value.String() != "adaptive"
		if value != "" && isOpen && flags.Set(s.Flag, value) == nil && check(trial) == nil {
			*config, drawn = trial, append(drawn, "--"+s.Flag+"="+value)
		}
	}
	return drawn
}
