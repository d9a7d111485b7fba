// Package memory refuses work that would not fit, before it starts. Go cannot recover from
// running out of memory, so whatever allocates by the size of its input asks here first.
//
// A size goes in, and an error that has the need, the room and the way out comes back.
// Every constant of the estimates is in cost.go.
package memory

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
)

// Variable is the environment variable that replaces every limit found, with a size or "unlimited".
const Variable = "SPILLWAY_MEMORY"

// ErrShort matches the error for a need that does not fit.
var ErrShort = errors.New("not enough memory")

// Bytes is an amount of memory. It is a float so that no product of sizes overflows.
type Bytes float64

const (
	megabyte Bytes = 1e6
	gigabyte Bytes = 1e9
	// negligible is a need too small to be worth a look at the limits.
	negligible = 16 * megabyte
)

func (b Bytes) String() string {
	switch {
	case b < gigabyte:
		return fmt.Sprintf("%.0f MB", b/megabyte)
	case b < 100*gigabyte:
		return fmt.Sprintf("%.1f GB", b/gigabyte)
	}
	return fmt.Sprintf("%.0f GB", b/gigabyte)
}

// limit is one bound on the memory, by what is left of it.
type limit struct {
	left Bytes
	// where ends the sentence "... is free".
	where string
	// ofAddresses is true of a bound on what one process maps, whether it uses it or not.
	// Any other is on pages in use, and child processes share it.
	ofAddresses bool
}

// heap is what the Go runtime holds: in use, idle, and idle with its pages given back.
type heap struct{ used, idle, released Bytes }

func readHeap() heap {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	total, idle, released := Bytes(samples[0].Value.Uint64()), Bytes(samples[1].Value.Uint64()), Bytes(samples[2].Value.Uint64())
	return heap{total - idle - released, idle, released}
}

// limits returns those in force. The system counts the idle heap as taken, but it is there to be used again.
func limits() ([]limit, error) {
	h := readHeap()
	if written := os.Getenv(Variable); written != "" {
		size, err := parseSize(written)
		return []limit{{left: size - h.used, where: "under " + Variable + "=" + written}}, err
	}
	found := systemLimits(h)
	for i := range found {
		if found[i].left += h.idle; found[i].ofAddresses {
			found[i].left += h.released
		}
	}
	return found, nil
}

var sizePattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?([MGT])(I?)B?$`)

func parseSize(written string) (Bytes, error) {
	if strings.EqualFold(written, "unlimited") {
		return Bytes(math.Inf(1)), nil
	}
	match := sizePattern.FindStringSubmatch(strings.ToUpper(written))
	if match == nil {
		return 0, fmt.Errorf("%s is %q (give a size such as 500MB or 16GiB, or unlimited)", Variable, written)
	}
	// The pattern admits only numbers, and one that is out of range comes back as infinity.
	number, _ := strconv.ParseFloat(match[1], 64)
	base := 1000.0
	if match[3] != "" {
		base = 1024
	}
	return Bytes(number * math.Pow(base, float64(2+strings.Index("MGT", match[2])))), nil
}

// room is the least that any limit leaves.
func room(limits []limit) Bytes {
	least := Bytes(math.Inf(1))
	for _, l := range limits {
		least = min(least, max(l.left, 0))
	}
	return least
}

// Need is the memory that some work is about to take, beyond what is in use.
type Need struct {
	// What names the work, as the subject of a sentence. WayOut says how to need less.
	What, WayOut string
	Bytes        Bytes
	// Children is what child processes take in all, and EachChild what one of them does.
	Children, EachChild Bytes
}

// Check returns an error if the need does not fit.
func (n Need) Check() error {
	if n.Bytes+n.Children <= negligible {
		return nil
	}
	found, err := limits()
	if err != nil || n.against(found) == nil {
		return err
	}
	// Garbage counts as in use until it is collected.
	runtime.GC()
	if found, err = limits(); err != nil {
		return err
	}
	return n.against(found)
}

// against names the limit that is furthest from enough.
func (n Need) against(limits []limit) (err error) {
	var worst Bytes
	for _, l := range limits {
		need, left := n.Bytes+n.Children, max(l.left, 0)
		if l.ofAddresses {
			need = max(n.Bytes, n.EachChild)
		}
		if need-left > worst {
			needed, free := need.String(), left.String()
			if needed == free {
				needed, free = fmt.Sprintf("%.0f MB", math.Ceil(float64(need/megabyte))), fmt.Sprintf("%.0f MB", math.Floor(float64(left/megabyte)))
			}
			worst, err = need-left, fmt.Errorf("%w: %s needs about %s, and only %s is free %s (%s; %s=unlimited tries anyway)",
				ErrShort, n.What, needed, free, l.where, n.WayOut, Variable)
		}
	}
	return err
}

// AtOnce returns how many runs of a size fit side by side, from 1 to wanted, and a note if that is fewer than wanted.
func AtOnce(wanted int, each Bytes) (runs int, note string) {
	runtime.GC()
	found, err := limits()
	free := room(found)
	// A malformed variable is for Check to report.
	if err != nil || wanted <= 1 || Bytes(wanted)*each <= free {
		return wanted, ""
	}
	runs = max(int(free/each), 1)
	return runs, fmt.Sprintf("a run needs about %v of memory and %v is free, so runs are made %d at a time, not %d", each, free, runs, wanted)
}

// PaceCollector has the garbage collector work harder as the process nears its limit. Left alone, it lets
// the heap grow to twice what is live, whether there is room or not. A GOMEMLIMIT of the user's stands.
func PaceCollector() error {
	found, err := limits()
	if soft := collectorShare * (room(found) + readHeap().used); err == nil && os.Getenv("GOMEMLIMIT") == "" && soft < math.MaxInt64 {
		debug.SetMemoryLimit(int64(max(soft, leastCollectorLimit)))
	}
	return err
}
