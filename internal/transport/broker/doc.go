// Package broker starts NATS servers, connects to them, and keeps a run's bucket.
//
// It goes by what the server allows: a [Conn] splits messages to its max_payload, and a
// [Bucket] takes the form that its JetStream accepts. What the server refuses, even
// asynchronously, is kept as an error in the server's own words.
//
// A server started here is never open to all: it has no port, or a loopback port
// and a secret, or the credentials that it was given. No error or log line from
// this package holds a secret.
package broker
