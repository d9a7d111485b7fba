package broker

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

const startTimeout = 10 * time.Second

// Server is a NATS server with JetStream inside this process.
type Server struct {
	*server.Server
	// Access gets a client in.
	Access Access
	// secretFile and store, if set, are removed at the end.
	secretFile string
	store      *tempStore
}

// Options describe a server that other processes connect to.
type Options struct {
	// Listen is host:port for clients.
	Listen string
	// Store is JetStream's directory. If empty it is temporary.
	Store string
	// Credentials holds a token, a token's file, or a user and a password. With
	// none, the server makes up a token and leaves it where local clients look.
	Credentials Access
	// Cert and Key turn on TLS for clients.
	Cert, Key string
	// Cluster is host:port for the other servers, and Routes are theirs.
	Cluster string
	Routes  []string
	Name    string
}

// ErrOptions matches the errors that lie in a server's options.
var ErrOptions = errors.New("cannot start the broker")

// StartPrivate starts a server for one run. Unless other processes need one, it opens no port.
func StartPrivate(listen bool) (*Server, error) {
	s := &Server{Access: Access{Token: rand.Text()}}
	// A reader that is slow is only busy. To drop it, as NATS would after ten seconds or 64 MB, would lose a large network's flood.
	options := &server.Options{DontListen: !listen, Host: "127.0.0.1", Port: server.RANDOM_PORT, Authorization: s.Access.Token, MaxPending: 1 << 40, WriteDeadline: time.Hour}
	return s, s.start(options, nil)
}

// Start starts a server that logs.
func Start(o Options, log *slog.Logger) (*Server, error) {
	s := &Server{Access: o.Credentials}
	options, err := s.configure(o, log)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%w: %w", ErrOptions, err), s.removeLeftovers())
	}
	return s, s.start(options, log)
}

func (s *Server) configure(o Options, log *slog.Logger) (options *server.Options, err error) {
	options = &server.Options{StoreDir: o.Store, ServerName: o.Name, PingInterval: 5 * time.Second}
	if s.Access.TokenFile != "" && s.Access.Token == "" {
		if s.Access.Token, err = shareSecret(s.Access.TokenFile); err != nil {
			return nil, err
		}
	}
	if (s.Access.User == "") != (s.Access.Password == "") {
		return nil, errors.New("a user and a password go together")
	}
	secret := cmp.Or(s.Access.Token, s.Access.Password)
	if options.Host, options.Port, err = claimAddress(o.Listen, secret != ""); err != nil {
		return nil, err
	}
	if o.Cluster != "" || len(o.Routes) > 0 {
		if err := configureCluster(options, o, secret); err != nil {
			return nil, err
		}
	}
	if o.Cert != "" || o.Key != "" {
		if options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{CertFile: o.Cert, KeyFile: o.Key}); err != nil {
			return nil, err
		}
	}
	if secret == "" {
		path := localSecretPath(options.Host, strconv.Itoa(options.Port))
		if path == "" {
			return nil, errors.New("there is no home directory to leave a secret in (give --nats-token-file)")
		}
		s.secretFile = path
		if s.Access.Token, err = shareSecret(path); err != nil {
			return nil, err
		}
		log.Info("no credentials were given, so clients need a random token; this user's commands find it by themselves", "file", path)
	}
	if options.Authorization = s.Access.Token; s.Access.Token == "" {
		options.Username, options.Password = s.Access.User, s.Access.Password
	}
	return options, nil
}

// claimAddress checks that an address is allowed and free. The server itself would
// only say that it is not ready.
func claimAddress(address string, hasCredentials bool) (host string, port int, err error) {
	host, service, err := net.SplitHostPort(address)
	if err != nil {
		return "", 0, err
	}
	if host = cmp.Or(host, "127.0.0.1"); !isLoopback(host) && !hasCredentials {
		return "", 0, fmt.Errorf("%s is not a loopback address, and that needs credentials (set NATS_TOKEN, or give --nats-token-file)", address)
	}
	probe, err := net.Listen("tcp", net.JoinHostPort(host, service))
	if err != nil {
		return "", 0, err
	}
	return host, probe.Addr().(*net.TCPAddr).Port, probe.Close()
}

func configureCluster(options *server.Options, o Options, secret string) (err error) {
	const name = "spillway"
	if secret == "" || o.Cluster == "" || len(o.Routes) == 0 {
		return errors.New("a cluster needs --cluster, --routes, and the same credentials on every broker")
	}
	options.Cluster = server.ClusterOpts{Name: name, Username: name, Password: secret, PingInterval: time.Second}
	if options.Cluster.Host, options.Cluster.Port, err = claimAddress(o.Cluster, true); err != nil {
		return err
	}
	for _, route := range o.Routes {
		route = strings.TrimPrefix(strings.TrimPrefix(route, "nats://"), "nats-route://")
		if _, _, err := net.SplitHostPort(route); err != nil || strings.Contains(route, "@") {
			return errors.New("a route must be host:port")
		}
		options.Routes = append(options.Routes, &url.URL{Scheme: "nats-route", User: url.UserPassword(name, secret), Host: route})
	}
	if options.ServerName == "" {
		host, _ := os.Hostname()
		options.ServerName = fmt.Sprint(host, "-", options.Cluster.Port)
	}
	return nil
}

func (s *Server) start(options *server.Options, log *slog.Logger) (err error) {
	options.NoSigs, options.NoLog, options.JetStream = true, log == nil, true
	if options.StoreDir != "" {
		// It may be what a killed broker left.
		keepStore(options.StoreDir)
	}
	if sweepTempStores(os.TempDir()); options.StoreDir == "" {
		if s.store, err = newTempStore(os.TempDir()); err != nil {
			return errors.Join(fmt.Errorf("creating the broker's store: %w", err), s.removeLeftovers())
		}
		options.StoreDir = s.store.dir
	}
	if s.Server, err = server.NewServer(options); err != nil {
		return errors.Join(fmt.Errorf("%w: %w", ErrOptions, err), s.removeLeftovers())
	}
	if log != nil {
		s.SetLogger(serverLog{log, cmp.Or(s.Access.Token, s.Access.Password)}, false, false)
	}
	if s.Start(); !s.ReadyForConnections(startTimeout) {
		return errors.Join(errors.New("the broker did not start"), s.Close())
	}
	s.Access.URL = s.ClientURL()
	return nil
}

// Connect opens a named connection from inside the process.
func (s *Server) Connect(name string) (*Conn, error) {
	// A pipe cannot break, so a late ping or a slow write only means a busy machine.
	options := []nats.Option{nats.InProcessServer(s.Server), nats.Token(s.Access.Token), nats.FlusherTimeout(time.Hour)}
	return dialing{broker: "the run's own broker", options: options, log: slog.New(slog.DiscardHandler), inProcess: true}.dial(name)
}

// Close stops the server and removes what was temporary. Close its connections first.
func (s *Server) Close() error {
	s.Shutdown()
	s.WaitForShutdown()
	return s.removeLeftovers()
}

func (s *Server) removeLeftovers() (err error) {
	if s.secretFile != "" {
		err = os.RemoveAll(s.secretFile)
	}
	if s.store != nil {
		err = errors.Join(err, s.store.remove())
	}
	return err
}
