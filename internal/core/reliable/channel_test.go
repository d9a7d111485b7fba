package reliable

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
)

func TestChannelDeliversOnceAndInOrderOverAnyLink(t *testing.T) {
	const batches = 300
	timing := machine.TimingFor(1, 1)
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		var sender Sender[uint64]
		var receiver Receiver[uint64]
		var link, delivered []uint64
		for now := time.Duration(0); sender.Next() <= batches || !sender.Idle(); now += time.Millisecond {
			if now > time.Hour {
				t.Fatalf("seed %d: stuck after %d batches", seed, len(delivered))
			}
			if number := sender.Next(); number <= batches && !sender.Full() {
				sender.Sent(now, number, &timing)
				link = append(link, number)
			}
			link = append(link, sender.Overdue(now, &timing)...)
			if len(link) > 0 {
				i := random.IntN(len(link))
				if random.IntN(3) > 0 {
					receiver.Accept(now, link[i], link[i], &timing, func(n uint64) { delivered = append(delivered, n) })
				}
				if random.IntN(5) > 0 {
					link = slices.Delete(link, i, i+1)
				}
			}
			if now >= receiver.Deadline() {
				if ack := receiver.Ack(); random.IntN(3) > 0 {
					sender.Acknowledge(now, ack, &timing)
				}
			}
		}
		for i, number := range delivered {
			if number != uint64(i+1) || len(delivered) != batches {
				t.Fatalf("seed %d: delivered %v", seed, delivered)
			}
		}
	}
}

func TestASetGivesEveryMemberItsTurn(t *testing.T) {
	var s Set
	for _, n := range []int32{200, 3, 200, 64, 70} {
		s.Add(n)
	}
	if !s.Remove(64) || s.Remove(64) || s.Remove(9999) {
		t.Error("Remove misreports membership")
	}
	if got := s.Members(); !slices.Equal(got, []int32{3, 70, 200}) {
		t.Errorf("members are %v", got)
	}
	taken := []int32{s.Take(), s.Take()}
	s.Add(3)
	if taken = append(taken, s.Take(), s.Take()); !slices.Equal(taken, []int32{3, 70, 200, 3}) || s.Len() != 0 {
		t.Errorf("took %v, leaving %d", taken, s.Len())
	}
}
