package wire

import (
	"math"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/protocol"
)

const testRouters = 4

func samples() []Message {
	messages := []Message{{protocol.Observer, 1, &Offer{Rates: make([]int64, testRouters)}}, {protocol.Observer, 1, &Poll{Id: 1}}, {protocol.Observer, 1, &Skew{By: -1}}, {protocol.Observer, 1, &Carrier{Up: true}}, {0, 1, &Probes{Probes: []*Probe{{Stops: []*Stop{{Bookings: []*Booking{{Change: -3}}}}}}}}, {0, 1, &Announcements{Versions: []*Version{{Epoch: 1}}}}, {protocol.Observer, 1, &Requests{Requests: []*Request{{Lsp: 1}}}}}
	for _, body := range []Body{
		&Hello{}, &Hello{Generation: 1 << 40, Echo: 7}, &Update{Session: 9, Number: 1, Advertisements: make([]byte, 300)},
		&Ack{Through: 3}, &Rates{Destinations: []int32{3}, Rates: []int64{MaxRate}, Hops: []uint32{0}, Marks: ListForRates([]Mark{{Grant: 1}})},
		&Report{Epoch: 1}, &Receipt{}, &Slot{}, &Call{Stops: 2}, &Signals{Signals: []*Signal{{Path: []int32{0, 3}}}}, &State{View: math.MaxUint64}, &Bid{Round: 1}, &Bid{Moves: []*Move{{Gain: []int32{1}, Score: -2}}},
		&Release{Grant: 1, Outcome: Outcome_APPLIED}, &Status{Table: []int32{protocol.NoRouter, 0, 0, 0}},
	} {
		messages = append(messages, Message{From: 0, To: 1, Body: body})
	}
	for _, body := range []Body{
		&Claim{Epoch: 1}, &Survey{Scan: 1}, &Call{Hurry: true}, &Grant{Via: 3}, &Revoke{}, &Heartbeat{},
		&StoreRequest{Value: []byte("x")}, &StoreReply{Ok: true},
	} {
		messages = append(messages, Message{From: protocol.Coordinator(1), To: 1, Body: body})
	}
	return messages
}

func mustEncode(t testing.TB, m Message) []byte {
	t.Helper()
	data, err := Encode(nil, m)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryKindSurvivesTheWireAtItsStatedSize(t *testing.T) {
	seen := map[protocol.Kind]bool{}
	for _, m := range samples() {
		data := mustEncode(t, m)
		got, err := Decode(data, m.To, testRouters)
		if err != nil || got.From != m.From || !proto.Equal(got.Body, m.Body) {
			t.Errorf("%v came back as %v, %v", m, got, err)
		}
		if Size(m) != len(data) {
			t.Errorf("%v: Size is %d, but the wire form has %d bytes", m, Size(m), len(data))
		}
		seen[m.Body.Kind()] = true
	}
	if len(seen) != int(protocol.Kinds) {
		t.Errorf("the samples cover %d of %d kinds", len(seen), protocol.Kinds)
	}
}

func TestDecodeRefusesWhatCouldHarmAStateMachine(t *testing.T) {
	from := func(from protocol.Address, body Body) []byte { return mustEncode(t, Message{From: from, Body: body}) }
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"garbage":              {[]byte{0xff, 0xff}, "garbled frame"},
		"oversized":            {make([]byte, MaxMessageBytes+1), "over the limit"},
		"another version":      {MustMarshal(&Frame{Version: protocol.WireVersion + 1}), "wire version"},
		"unknown kind":         {MustMarshal(&Frame{Version: protocol.WireVersion, Kind: 99}), "unknown message kind"},
		"unknown sender":       {from(testRouters, &Hello{}), "out of range"},
		"grant from a router":  {from(1, &Grant{}), "out of range"},
		"unknown destination":  {from(protocol.Coordinator(0), &Grant{Destination: testRouters}), "out of range"},
		"ragged rates":         {from(1, &Rates{Destinations: []int32{1}}), "out of range"},
		"negative rate":        {from(1, &Rates{Destinations: []int32{1}, Rates: []int64{-1}, Hops: []uint32{0}}), "out of range"},
		"move with no path":    {from(1, &Bid{Moves: []*Move{{}}}), "out of range"},
		"score that is NaN":    {from(1, &Bid{Moves: []*Move{{Gain: []int32{0}, Score: math.NaN()}}}), "out of range"},
		"offer of wrong width": {from(protocol.Observer, &Offer{Rates: []int64{1}}), "out of range"},
	} {
		if _, err := Decode(c.data, 0, testRouters); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range samples() {
		f.Add(mustEncode(f, m))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Decode(data, 1, testRouters)
		if err != nil {
			return
		}
		if again, err := Decode(mustEncode(t, m), 1, testRouters); err != nil || !proto.Equal(again.Body, m.Body) {
			t.Errorf("%v came back as %v, %v", m, again, err)
		}
	})
}

func TestARoundedLoadIsNearTheTrueOneAndKeepsItsOrder(t *testing.T) {
	var last Rate
	for rate := Rate(0); rate <= MaxRate; rate += 1 + rate/3001 {
		coarse := (&Loads{Rates: []Rate{rate}}).Coarse()
		got := coarse.On(0)
		if max(got-rate, rate-got) > rate>>13 || got < last || !areLoads(coarse) {
			t.Fatalf("%d comes out as %d, after %d", rate, got, last)
		}
		last = got
	}
}
