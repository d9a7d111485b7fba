package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/internal/transport/monitor"
)

func brokerCommand() *cobra.Command {
	var service serviceFlags
	var options broker.Options
	cmd := &cobra.Command{
		Use:   "broker",
		Short: "Run a NATS server with JetStream, alone or in a cluster",
		Long: `Run a NATS server for agents, coordinators and runs. A stock nats-server does as well;
it needs JetStream unless the token is path.

With no credentials it listens on loopback only, behind a random secret that this user's other
commands find by themselves. A token file that does not exist is created with a random secret.`,
		Example: `  spillway broker
  spillway broker --listen 0.0.0.0:4222 --nats-token-file token \
      --cluster 0.0.0.0:6222 --routes one:6222,two:6222,three:6222`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			log, err := service.logger(cmd)
			if err != nil {
				return err
			}
			options.Credentials = broker.FromEnvironment(options.Credentials)
			server, err := broker.Start(options, log)
			if errors.Is(err, broker.ErrOptions) {
				return err
			} else if err != nil {
				return classify(err)
			}
			log.Info("listening", "url", server.Access.String())
			health := func() error {
				if !server.JetStreamIsCurrent() {
					return errors.New("JetStream has no leader, or is behind it")
				}
				return nil
			}
			err = service.serve(log, health, func() []monitor.Sample { return brokerSamples(server) }, func() error {
				<-cmd.Context().Done()
				return nil
			})
			return errors.Join(err, classify(server.Close()))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Listen, "listen", "127.0.0.1:4222", "`address` for clients; any but loopback needs credentials")
	flags.StringVar(&options.Store, "store", "", "`directory` for JetStream's data (default: a temporary one)")
	registerCredentials(flags, &options.Credentials)
	flags.StringVar(&options.Cert, "tls-cert", "", "certificate `file`, to require TLS of clients")
	flags.StringVar(&options.Key, "tls-key", "", "`file` of that certificate's key")
	flags.StringVar(&options.Cluster, "cluster", "", "`address` for the other brokers of a cluster")
	flags.StringSliceVar(&options.Routes, "routes", nil, "the cluster `addresses` of all its brokers")
	flags.StringVar(&options.Name, "name", "", "name in the cluster (default: host and port)")
	service.register(cmd)
	return cmd
}

func brokerSamples(server *broker.Server) []monitor.Sample {
	stats := server.Stats()
	return []monitor.Sample{
		{Name: "broker_connections", Help: "Clients connected.", Value: float64(stats.Connections)},
		{Name: "broker_routes", Help: "Other brokers connected.", Value: float64(stats.Peers)},
		{Name: "broker_buckets_led", Help: "Token buckets whose JetStream leader is this broker.", Value: float64(stats.BucketsLed)},
		{Name: "broker_messages_total", Help: "Messages sent out.", Value: float64(stats.Messages)},
		{Name: "broker_message_bytes_total", Help: "Payload of the messages sent out.", Value: float64(stats.Bytes)},
		{Name: "broker_slow_consumers_total", Help: "Clients that fell too far behind.", Value: float64(stats.SlowConsumers)},
	}
}

// shareFolderCommand serves docker-compose.yml. Docker creates a missing host folder
// for root alone, and the image has no shell to open it to the run's user.
func shareFolderCommand() *cobra.Command {
	return &cobra.Command{
		Use: "share-folder DIR", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return os.Chmod(args[0], 0o777) },
	}
}
