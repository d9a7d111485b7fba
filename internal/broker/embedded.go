// Package broker starts NATS servers and connects to them.
package broker

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

const startTimeout = 10 * time.Second

// Embedded is a NATS server with JetStream inside this process. It opens no port.
type Embedded struct {
	Server *server.Server
	dir    string
}

// Start starts a server with a temporary store of its own.
func Start() (*Embedded, error) {
	dir, err := os.MkdirTemp("", "spillway-")
	if err != nil {
		return nil, fmt.Errorf("creating the broker's store: %w", err)
	}
	s, err := server.NewServer(&server.Options{DontListen: true, NoSigs: true, NoLog: true, JetStream: true, StoreDir: dir})
	if err != nil {
		return nil, errors.Join(fmt.Errorf("configuring the broker: %w", err), os.RemoveAll(dir))
	}
	e := &Embedded{Server: s, dir: dir}
	if s.Start(); !s.ReadyForConnections(startTimeout) {
		return nil, errors.Join(errors.New("the embedded broker did not start"), e.Close())
	}
	return e, nil
}

// Connect opens a named connection.
func (e *Embedded) Connect(name string) (*nats.Conn, error) {
	// Without a handler the client prints slow-consumer errors; the transport counts them.
	return nats.Connect("", nats.InProcessServer(e.Server), nats.Name(name), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
}

// Close stops the server and removes its store. Close its connections first.
func (e *Embedded) Close() error {
	e.Server.Shutdown()
	e.Server.WaitForShutdown()
	return os.RemoveAll(e.dir)
}
