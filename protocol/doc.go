// Package protocol defines what routers and coordinators say to each other:
// addresses, messages, their wire format, NATS subjects, and the scores that
// bidder and coordinator must compute alike.
//
// Routers and coordinators are state machines. A [Message] or the passing of
// time goes in, and [Effects] come out. A message is never changed after it is
// sent, so a transport may hand the same value to its receiver. Whatever
// [Decode] accepts is safe to give to a state machine.
package protocol

//go:generate protoc --go_out=. --go_opt=paths=source_relative wire.proto
