package wire

import (
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/protocol"
)

const (
	// MaxMessageBytes is the largest payload that a stock NATS server relays.
	MaxMessageBytes = 1 << 20

	bodyField, frameBytes = 4, 20
)

// Encode appends the wire form of a message. The recipient is not part of it:
// the subject says that.
func Encode(data []byte, m Message) ([]byte, error) {
	// The body is the frame's last field, so it can be written in place and not copied.
	size := proto.Size(m.Body)
	data = slices.Grow(data, size+frameBytes)
	for i, field := range header(m) {
		if field != 0 {
			data = protowire.AppendVarint(protowire.AppendTag(data, protowire.Number(i+1), protowire.VarintType), field)
		}
	}
	if size == 0 {
		return data, nil
	}
	data = protowire.AppendVarint(protowire.AppendTag(data, bodyField, protowire.BytesType), uint64(size))
	return proto.MarshalOptions{UseCachedSize: true}.MarshalAppend(data, m.Body)
}

// Size returns the length of the wire form without building it.
func Size(m Message) int {
	size := proto.Size(m.Body)
	if size != 0 {
		size += 1 + protowire.SizeVarint(uint64(size))
	}
	for _, field := range header(m) {
		if field != 0 {
			size += 1 + protowire.SizeVarint(field)
		}
	}
	return size
}

// header is the fields of a Frame before its body.
func header(m Message) [bodyField - 1]uint64 {
	return [...]uint64{protocol.WireVersion, protowire.EncodeZigZag(int64(m.From)), uint64(m.Body.Kind())}
}

// Decode reads a message of a network with the given number of routers, and
// refuses one that is garbled, oversized, of another version or out of range.
func Decode(data []byte, to protocol.Address, routers int) (Message, error) {
	if len(data) > MaxMessageBytes {
		return Message{}, fmt.Errorf("message of %d bytes is over the limit of %d", len(data), MaxMessageBytes)
	}
	frame, err := protocol.ReadFrame(data)
	if err != nil {
		return Message{}, err
	}
	m := Message{From: frame.From, To: to, Body: emptyBodies[frame.Kind]()}
	if err := proto.Unmarshal(frame.Body, m.Body); err != nil {
		return Message{}, err
	}
	if !idRange(routers).admits(m) {
		return Message{}, fmt.Errorf("%s message is out of range", m.Body.Kind())
	}
	return m, nil
}

// DecodeRecord reads the value that the store holds.
func DecodeRecord(data []byte, routers int) (*Record, error) {
	record := new(Record)
	if err := proto.Unmarshal(data, record); err != nil {
		return nil, err
	}
	ids := idRange(routers)
	for _, entry := range record.Ledger {
		if entry.Grant == nil || !ids.has(entry.Router, entry.Grant.Destination, entry.Grant.Via) {
			return nil, errors.New("ledger entry is out of range")
		}
	}
	return record, nil
}

// MustMarshal encodes an Advertisement or a Record. They hold no strings, the
// only fields that can fail to encode.
func MustMarshal(m proto.Message) []byte {
	data, err := proto.Marshal(m)
	if err != nil {
		panic(err)
	}
	return data
}
