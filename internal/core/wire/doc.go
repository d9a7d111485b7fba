// Package wire is the messages of protocol/wire.proto: their Go types, their encoding, and the
// numbers that both ends must work out alike.
//
// A [Message] is never changed after it is sent, so a transport may hand the same value to its
// receiver. Whatever [Decode] accepts is safe to give to a state machine.
package wire
