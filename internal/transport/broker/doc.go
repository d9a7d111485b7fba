// Package broker starts NATS servers, connects to them, and keeps a run's bucket.
//
// A server started here is never open to all: it has no port, or a loopback port
// and a secret, or the credentials that it was given. No error or log line from
// this package holds a secret.
package broker
