package wire

import (
	"iter"
	"slices"

	"github.com/spillway-te/spillway/protocol"
)

// Mark follows the rate updates that a grant causes. There are many, so messages carry them as plain numbers.
type Mark struct {
	Grant uint64
	// Gaining is true along the new path and false along the old one.
	Gaining bool
	// Paths is how many ways it has come by, where traffic is split. The grant has passed
	// a router once marks have come by all the ways that there are.
	Paths       uint64
	Destination protocol.RouterID
	// Hops counts the links that it has crossed, and Age is their delay in microseconds.
	Hops, Age uint32
}

// How many numbers a mark takes in Rates, and in a Report.
const ratesMark, reportMark = 5, 2

func (m *Mark) head() uint64 {
	if m.Gaining {
		return m.Grant<<1 | 1
	}
	return m.Grant << 1
}

func markOf(numbers []uint64) Mark {
	return Mark{Grant: numbers[0] >> 1, Gaining: numbers[0]&1 == 1, Paths: numbers[1]}
}

// ListForRates returns marks as Rates carries them.
func ListForRates(marks []Mark) []uint64 {
	numbers := make([]uint64, 0, ratesMark*len(marks))
	for _, m := range marks {
		numbers = append(numbers, m.head(), m.Paths, uint64(m.Destination), uint64(m.Hops), uint64(m.Age))
	}
	return numbers
}

// ListForReport returns marks as a Report carries them.
func ListForReport(marks []Mark) []uint64 {
	numbers := make([]uint64, 0, reportMark*len(marks))
	for _, m := range marks {
		numbers = append(numbers, m.head(), m.Paths)
	}
	return numbers
}

// EachMark is the inverse of ListForRates.
func (x *Rates) EachMark() iter.Seq[Mark] {
	return func(yield func(Mark) bool) {
		for numbers := range slices.Chunk(x.Marks, ratesMark) {
			m := markOf(numbers)
			if m.Destination, m.Hops, m.Age = protocol.RouterID(numbers[2]), uint32(numbers[3]), uint32(numbers[4]); !yield(m) {
				return
			}
		}
	}
}

// EachMark is the inverse of ListForReport.
func (x *Report) EachMark() iter.Seq[Mark] {
	return func(yield func(Mark) bool) {
		for numbers := range slices.Chunk(x.Marks, reportMark) {
			if !yield(markOf(numbers)) {
				return
			}
		}
	}
}
