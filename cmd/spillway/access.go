package main

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/internal/transport/broker"
)

// registerCredentials adds the flags that a broker and its clients have in common.
func registerCredentials(flags *pflag.FlagSet, a *broker.Access) {
	flags.StringVar(&a.Token, "nats-token", "", "the broker's `secret` (safer: NATS_TOKEN)")
	flags.StringVar(&a.TokenFile, "nats-token-file", "", "`file` that holds the broker's secret (NATS_TOKEN_FILE)")
	flags.StringVar(&a.User, "nats-user", "", "user `name` (NATS_USER)")
	flags.StringVar(&a.Password, "nats-password", "", "the user's `password` (safer: NATS_PASSWORD)")
}

// registerAccess adds the flags of a broker's client.
func registerAccess(flags *pflag.FlagSet, a *broker.Access, otherwise string) {
	flags.StringVar(&a.URL, "nats", "", "`URL` of a NATS server, with JetStream unless the token is path, or several with commas (NATS_URL; default: "+otherwise+")")
	registerCredentials(flags, a)
	flags.StringVar(&a.Creds, "nats-creds", "", "credentials `file` (NATS_CREDS)")
	flags.StringVar(&a.NKey, "nats-nkey", "", "NKey seed `file` (NATS_NKEY)")
	flags.StringVar(&a.CA, "nats-ca", "", "`file` of the TLS authority to trust (NATS_CA)")
	flags.StringVar(&a.Cert, "nats-cert", "", "TLS client certificate `file` (NATS_CERT)")
	flags.StringVar(&a.Key, "nats-key", "", "`file` of that certificate's key (NATS_KEY)")
	flags.Var(setting.Duration(&a.Wait), "wait", "how long to wait for a broker that is not there (default: 5s at the start, and 1m for a run under way)")
}

// takeArguments returns a copy of the arguments, and blanks the secrets in the
// originals. On Unix those are the very bytes that a list of processes shows.
func takeArguments(originals []string) []string {
	args := make([]string, len(originals))
	for i, arg := range originals {
		args[i] = strings.Clone(arg)
	}
	for i, arg := range args {
		flag, value, start := "", arg, 0
		if name, rest, joined := strings.Cut(arg, "="); joined && strings.HasPrefix(arg, "--") {
			flag, value, start = name, rest, len(name)+1
		} else if i > 0 {
			flag = args[i-1]
		}
		if slices.Contains([]string{"--nats-token", "--nats-password", "--nats-user"}, flag) || flag == "--nats" && strings.Contains(value, "@") {
			copy(unsafe.Slice(unsafe.StringData(originals[i]), len(arg))[start:], strings.Repeat("x", len(value)))
		}
	}
	return args
}
