package broker

import (
	"cmp"
	"errors"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// DefaultURL is where "spillway broker" listens unless told otherwise.
const DefaultURL = "nats://127.0.0.1:4222"

// Access says where a NATS server is and how to get in.
type Access struct {
	// URL is one server, or several of a cluster with commas between.
	URL string
	// Token is a secret, and TokenFile the path of a file that holds one.
	Token, TokenFile string
	User, Password   string
	// Creds is the path of a credentials file, and NKey that of a seed file.
	Creds, NKey string
	// CA is the path of the authority to trust; Cert and Key are the client's own.
	CA, Cert, Key string
	// Wait is how long to keep trying a server that is not there yet, or has gone away in
	// mid-run. Zero means a few seconds for the first, and a minute for the second.
	Wait time.Duration
}

// variables are those of the nats command-line tool, and one for the token's file.
func (a *Access) variables() map[string]*string {
	return map[string]*string{
		"NATS_URL": &a.URL, "NATS_TOKEN": &a.Token, "NATS_TOKEN_FILE": &a.TokenFile, "NATS_USER": &a.User, "NATS_PASSWORD": &a.Password,
		"NATS_CREDS": &a.Creds, "NATS_NKEY": &a.NKey, "NATS_CA": &a.CA, "NATS_CERT": &a.Cert, "NATS_KEY": &a.Key,
	}
}

// FromEnvironment fills in what is not set from the NATS_* variables.
func FromEnvironment(a Access) Access {
	for name, field := range a.variables() {
		*field = cmp.Or(*field, os.Getenv(name))
	}
	return a
}

// Environment returns the variables that give a child process this access and no
// other. Unlike arguments, they do not show in a list of processes.
func Environment(a Access) (variables []string) {
	for name, field := range a.variables() {
		variables = append(variables, name+"="+*field)
	}
	return variables
}

func (a *Access) servers() (servers []*url.URL, err error) {
	for server := range strings.SplitSeq(cmp.Or(a.URL, DefaultURL), ",") {
		if server = strings.TrimSpace(server); !strings.Contains(server, "://") {
			server = "nats://" + server
		}
		parsed, err := url.Parse(server)
		// The parser's own error would repeat the URL, password and all.
		if err != nil || parsed.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, parsed.Scheme) {
			return nil, errors.New("the broker's URL is not of the form nats://host:port")
		}
		servers = append(servers, parsed)
	}
	return servers, nil
}

// String returns the servers' addresses, without any credentials.
func (a Access) String() string {
	servers, _ := a.servers()
	var addresses []string
	for _, server := range servers {
		addresses = append(addresses, server.Scheme+"://"+server.Host)
	}
	return strings.Join(addresses, ",")
}

// Check reports what is wrong with the settings themselves, before any server is tried.
func Check(a Access) error {
	_, err := a.options()
	return err
}

func (a *Access) options() (options []nats.Option, err error) {
	servers, err := a.servers()
	if err != nil {
		return nil, err
	}
	if (a.Cert == "") != (a.Key == "") {
		return nil, errors.New("a client certificate and its key go together")
	}
	for _, path := range []string{a.Creds, a.NKey, a.CA, a.Cert, a.Key} {
		if _, err := os.Stat(path); path != "" && err != nil {
			return nil, err
		}
	}
	if a.CA != "" {
		options = append(options, nats.RootCAs(a.CA))
	}
	if a.Cert != "" {
		options = append(options, nats.ClientCert(a.Cert, a.Key))
	}
	switch {
	case a.Creds != "":
		options = append(options, nats.UserCredentials(a.Creds))
	case a.NKey != "":
		option, err := nats.NkeyOptionFromSeed(a.NKey)
		return append(options, option), err
	case a.Token != "":
		options = append(options, nats.Token(a.Token))
	case a.User != "" && a.Password == "":
		// The nats tool takes a user with no password for a token.
		options = append(options, nats.Token(a.User))
	case a.User != "":
		options = append(options, nats.UserInfo(a.User, a.Password))
	case servers[0].User == nil:
		// Read at each attempt: a broker that starts later, or again, writes it anew.
		path := cmp.Or(a.TokenFile, localSecretPath(servers[0].Hostname(), cmp.Or(servers[0].Port(), "4222")))
		options = append(options, nats.TokenHandler(func() string { secret, _ := readSecret(path); return secret }))
	}
	return options, nil
}
