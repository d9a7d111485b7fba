package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/internal/transport/monitor"
	"github.com/spillway-te/spillway/protocol"
)

func agentCommand() *cobra.Command {
	return memberCommand(fleet.Agent, &cobra.Command{
		Use:   "agent",
		Short: "Host routers for runs on a broker",
		Long: `Wait for a run that wants agents, host the routers that it hands out, and wait for the next.
A router is told only its own links and traffic.`,
		Example: `  spillway broker &
  spillway agent & spillway agent &
  spillway run --agents 2`,
	})
}

func coordinatorCommand() *cobra.Command {
	return memberCommand(fleet.Coordinator, &cobra.Command{
		Use:   "coordinator",
		Short: "Keep the token for runs on a broker",
		Long:  `Wait for a run that wants coordinators, serve it as the active one or a standby, and wait for the next.`,
		Example: `  spillway broker &
  spillway coordinator & spillway coordinator &
  spillway run --coordinators 2`,
	})
}

type memberFlags struct {
	serviceFlags
	access broker.Access
	member fleet.Member
	child  bool
}

func memberCommand(role fleet.Role, cmd *cobra.Command) *cobra.Command {
	f := &memberFlags{member: fleet.Member{Role: role}}
	cmd.Args, cmd.RunE = cobra.NoArgs, f.run
	flags := cmd.Flags()
	flags.StringVar(&f.member.Group, "group", fleet.DefaultGroup, "serve only the runs that ask for this group")
	flags.StringVar(&f.member.Name, "name", "", "name in logs and events (default: host and process ID)")
	registerAccess(flags, &f.access, broker.DefaultURL)
	f.register(cmd)
	flags.BoolVar(&f.child, "child", false, "stop when standard input closes")
	_ = flags.MarkHidden("child")
	return cmd
}

func (f *memberFlags) run(cmd *cobra.Command, _ []string) error {
	m, access := &f.member, broker.FromEnvironment(f.access)
	log, err := f.logger(cmd)
	if err = errors.Join(err, fleet.CheckGroup(m.Group), broker.Check(access)); err != nil {
		return err
	}
	host, _ := os.Hostname()
	m.Name = cmp.Or(m.Name, fmt.Sprint(host, "-", os.Getpid()))
	m.Log = log.With(string(m.Role), m.Name)
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	if f.child {
		go func() {
			_, _ = io.Copy(io.Discard, cmd.InOrStdin())
			stop()
		}()
	}
	if m.Conn, err = broker.Connect(ctx, access, "spillway-"+string(m.Role)+"-"+m.Name, m.Log); ctx.Err() != nil && err != nil {
		return exitStatus(exitOK)
	} else if err != nil {
		return classify(err)
	}
	defer m.Conn.Close()
	health := func() error {
		if !m.Conn.IsConnected() {
			return errors.New("not connected to the broker")
		}
		return nil
	}
	return f.serve(m.Log, health, func() []monitor.Sample { return memberSamples(m.Stats()) }, func() error { return m.Serve(ctx) })
}

func memberSamples(stats fleet.Stats) []monitor.Sample {
	samples := []monitor.Sample{
		{Name: "machines", Help: "Routers or coordinators hosted now.", Value: float64(stats.Machines)},
		{Name: "runs_total", Help: "Runs served to their end.", Value: float64(stats.Runs)},
		{Name: "garbled_messages_total", Help: "Messages dropped as garbled, oversized or of another version.", Value: float64(stats.Tally.Garbled)},
		{Name: "overflowed_messages_total", Help: "Messages dropped because a queue was full.", Value: float64(stats.Tally.Overflowed)},
	}
	for kind, volume := range stats.Tally.Delivered {
		name := protocol.Kind(kind).String()
		samples = append(samples,
			monitor.Sample{Name: "messages_total", Help: "Messages delivered here.", Type: name, Value: float64(volume.Count)},
			monitor.Sample{Name: "message_bytes_total", Help: "Encoded size of the messages delivered here.", Type: name, Value: float64(volume.Bytes)})
	}
	return samples
}
