package broker

import (
	"bytes"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/test/stock"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func connect(t *testing.T, url string) *Conn {
	t.Helper()
	conn := must(Connect(t.Context(), Access{URL: url}, t.Name(), slog.New(slog.DiscardHandler)))
	t.Cleanup(conn.Close)
	return conn
}

func TestAMessageOfAnySizeArrivesWhole(t *testing.T) {
	t.Parallel()
	conn := connect(t, stock.Server(t, "max_payload: 1KB").ClientURL())
	arrived := make(chan []byte)
	must(conn.Listen("subject", func(m *nats.Msg) { arrived <- m.Data }))
	for _, size := range []int{1, 1024, 1025, 2 * (1024 - headerRoom), 300_000} {
		sent := make([]byte, size)
		for i := range sent {
			sent[i] = byte(i % 251)
		}
		if err := conn.Send("subject", "", sent); err != nil || !bytes.Equal(<-arrived, sent) {
			t.Errorf("%d bytes did not arrive as sent: %v", size, err)
		}
	}
}

func TestALostPartLosesOnlyItsMessage(t *testing.T) {
	var got []string
	j := joiner{}
	for _, part := range []struct {
		sender         string
		number, offset int
		data           string
	}{
		{"a", 1, 0, "on"}, {"b", 1, 0, "ON"}, {"a", 1, 2, "e."}, {"b", 1, 2, "E."},
		// The end of one message and the start of the next are lost.
		{"a", 2, 0, "tw"}, {"a", 3, 2, "e."},
		{"a", 4, 0, "f"}, {"a", 4, 2, "ur"},
		{"a", 5, 0, "fi"}, {"a", 5, 2, "ve"},
	} {
		msg := &nats.Msg{Header: nats.Header{partHeader: {fmt.Sprintf(partFormat, part.sender, part.number, part.offset, 4)}}, Data: []byte(part.data)}
		if j.join(msg) {
			got = append(got, string(msg.Data))
		}
	}
	if !slices.Equal(got, []string{"one.", "ONE.", "five"}) || len(j) > 0 {
		t.Errorf("got %q, and %v is left", got, j)
	}
}

func TestAServerThatTakesTooLittleIsNamed(t *testing.T) {
	t.Parallel()
	_, err := Connect(t.Context(), Access{URL: stock.Server(t, "max_payload: 500").ClientURL()}, "", slog.New(slog.DiscardHandler))
	if err == nil || !strings.Contains(err.Error(), "500 bytes, and a run needs 1024") {
		t.Error(err)
	}
}
