package protocol

import (
	"fmt"

	"google.golang.org/protobuf/encoding/protowire"
)

// WireVersion changes whenever two builds could misread each other.
const WireVersion = 4

// Frame is the payload of a NATS message. Its recipient is in the subject.
type Frame struct {
	From Address
	Kind Kind
	// Body is the message of wire.proto that the kind stands for, still encoded.
	Body []byte
}

// ReadFrame refuses a payload that is garbled or of another version. The frame's body is part of data.
func ReadFrame(data []byte) (frame Frame, err error) {
	// The numbers of the fields are those of Frame in wire.proto.
	const version, from, kind, body = 1, 2, 3, 4
	var numbers [body]uint64
	for len(data) > 0 {
		field, wireType, tagSize := protowire.ConsumeTag(data)
		size := tagSize
		switch data = data[max(tagSize, 0):]; {
		case tagSize < 0:
		case field < body && wireType == protowire.VarintType:
			numbers[field], size = protowire.ConsumeVarint(data)
		case field == body && wireType == protowire.BytesType:
			frame.Body, size = protowire.ConsumeBytes(data)
		default:
			size = protowire.ConsumeFieldValue(field, wireType, data)
		}
		if size < 0 {
			return Frame{}, fmt.Errorf("garbled frame: %w", protowire.ParseError(size))
		}
		data = data[size:]
	}
	switch {
	case numbers[version] != WireVersion:
		return Frame{}, fmt.Errorf("wire version is %d, not %d", numbers[version], WireVersion)
	case numbers[kind] >= uint64(Kinds):
		return Frame{}, fmt.Errorf("unknown message kind %d", numbers[kind])
	}
	frame.From, frame.Kind = Address(protowire.DecodeZigZag(numbers[from])), Kind(numbers[kind])
	return frame, nil
}
