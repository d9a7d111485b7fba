package wire

import "math/bits"

// Rate is traffic in whole quanta. Integer sums do not depend on the order in
// which updates arrive, so every party computes the very same loads.
type Rate = int64

const (
	// MaxRate caps a rate, which a forwarding loop would raise without end.
	MaxRate Rate = 1 << 52
	// MaxWeight caps a link's weight, so that no path's length overflows.
	MaxWeight = 1 << 44
)

// FirstGeneration is the generation at which an incarnation of a router starts.
// It leaves room for millions of adjacency changes before the next one's.
func FirstGeneration(incarnation uint32) uint64 { return uint64(incarnation) << 24 }

// FenceEpoch returns the epoch of the coordinator that made a fencing number.
func FenceEpoch(fence uint64) uint32 { return uint32(fence >> 24) }

// FirstFence is lower than every fencing number of its epoch, and higher than
// those of all earlier ones.
func FirstFence(epoch uint32) uint64 { return uint64(epoch) << 24 }

// ReportSession names the stream of reports from one incarnation of a router to
// one epoch's coordinator.
func ReportSession(epoch, incarnation uint32) uint64 { return uint64(epoch)<<24 + uint64(incarnation) }

// Mix scrambles two numbers into one (the SplitMix64 finalizer). It makes
// digests, and the draws that must come out alike in every process.
func Mix(a, b uint64) uint64 {
	z := a*0x9e3779b97f4a7c15 + b + 0x632be59bd9b4e019
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Capped keeps a rate in range.
func Capped(rate Rate) Rate { return min(max(rate, 0), MaxRate) }

// Digest is the same whenever the rates are.
func Digest(rates []Rate) (digest uint64) {
	for _, rate := range rates {
		digest = Mix(digest, uint64(rate))
	}
	return digest
}

const (
	roundedBits = 13
	// RoundingError is the largest share by which a rounded rate is off: 0.013%.
	RoundingError = 1.0 / (1 << roundedBits)
)

// Coarse returns the loads rounded to the nearest, in the short form that wire.proto describes.
func (x *Loads) Coarse() *Loads {
	coarse := &Loads{Rates: make([]int64, len(x.Rates)), Progress: x.Progress, Rounded: true}
	for port, rate := range x.Rates {
		coarse.Rates[port] = shortForm(rate)
	}
	return coarse
}

func shortForm(rate Rate) int64 {
	shift := max(bits.Len64(uint64(rate))-roundedBits, 0)
	return int64(shift)<<(roundedBits-1) + (rate+1<<shift>>1)>>shift
}

// On returns the rate on a port, whichever form the loads have.
func (x *Loads) On(port int) Rate {
	if !x.Rounded {
		return x.Rates[port]
	}
	shift := max(x.Rates[port]>>(roundedBits-1)-1, 0)
	return (x.Rates[port] - shift<<(roundedBits-1)) << shift
}
