// Package protocol is what a program needs to listen in on a run: the addresses of routers and
// coordinators, their NATS subjects, the kinds of message, and the frame around each.
//
// The messages themselves are Protocol Buffers, defined in wire.proto beside this file. They change
// with [WireVersion], so their Go types are not exported; generate your own from that file.
package protocol

//go:generate protoc --go_out=../internal/core/wire --go_opt=paths=source_relative wire.proto
