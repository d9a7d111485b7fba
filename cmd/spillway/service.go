package main

import (
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/internal/transport/monitor"
)

// serviceFlags are those of a command that runs until it is told to stop.
type serviceFlags struct {
	metrics, level, format string
}

func (f *serviceFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.metrics, "metrics", "", "serve /healthz and /metrics on this `address`; :9100 means loopback")
	flags.StringVar(&f.level, "log-level", "info", "debug, info, warn or error")
	flags.StringVar(&f.format, "log-format", "text", "text or json")
}

func (f *serviceFlags) logger(cmd *cobra.Command) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.level)) != nil {
		return nil, fmt.Errorf("unknown log level %q (%s)", f.level, spelling.OneOf(f.level, flagChoices()["log-level"]))
	}
	switch options := (&slog.HandlerOptions{Level: level}); f.format {
	case "text":
		return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), options)), nil
	}
	return nil, fmt.Errorf("unknown log format %q (%s)", f.format, spelling.OneOf(f.format, flagChoices()["log-format"]))
}

// serve runs the work, with the endpoints up if they were asked for.
func (f *serviceFlags) serve(log *slog.Logger, health func() error, samples func() []monitor.Sample, work func() error) error {
	if f.metrics != "" {
		endpoints, err := monitor.Serve(f.metrics, health, samples, log)
		if err != nil {
			return err
		}
		defer func() { _ = endpoints.Close() }()
	}
	defer log.Info("stopped")
	return classify(work())
}
