package lsdb

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/spillway-te/spillway/internal/core/wire"
)

const routers = 300

// origin draws one router's advertisements, each a little different from the last.
type origin struct {
	*rand.Rand
	database    *Database
	incarnation uint32
	loads       *wire.Loads
	entries     map[int32]Entry
}

func newOrigin(seed uint64) *origin {
	random := rand.New(rand.NewPCG(seed, 0))
	return &origin{
		Rand: random, database: NewDatabase(NewCache(routers, 4)), incarnation: 1 + uint32(seed%3),
		loads: &wire.Loads{Rates: make([]wire.Rate, random.IntN(20))}, entries: map[int32]Entry{},
	}
}

func (o *origin) next() (l *LSA, isWhole bool) {
	a := &wire.Advertisement{Origin: 7, Incarnation: o.incarnation}
	if o.IntN(2) == 0 {
		a.Part = &wire.Advertisement_Loads{Loads: o.nextLoads()}
	} else {
		a.Part = &wire.Advertisement_Overrides{Overrides: o.nextOverrides()}
	}
	return o.database.Originate(a)
}

func (o *origin) nextLoads() *wire.Loads {
	o.loads = proto.CloneOf(o.loads)
	for port := range o.loads.Rates {
		if o.IntN(3) == 0 {
			o.loads.Rates[port] = o.Int64N(wire.MaxRate+1) >> o.IntN(53)
		}
	}
	if o.IntN(2) == 0 {
		return o.loads
	}
	if o.IntN(20) == 0 && o.loads.Progress != nil {
		return o.loads.Coarse()
	}
	if o.loads.Progress == nil {
		o.loads.Progress = &wire.Progress{}
	}
	// By reflection, so that a new field cannot be left out of the differences unnoticed.
	p := o.loads.Progress.ProtoReflect()
	field := p.Descriptor().Fields().Get(o.IntN(p.Descriptor().Fields().Len()))
	p.Set(field, map[protoreflect.Kind]protoreflect.Value{
		protoreflect.Fixed64Kind: protoreflect.ValueOfUint64(o.Uint64()), protoreflect.Uint32Kind: protoreflect.ValueOfUint32(o.Uint32N(3)),
		protoreflect.BoolKind: protoreflect.ValueOfBool(o.IntN(2) == 0), protoreflect.DoubleKind: protoreflect.ValueOfFloat64(o.Float64()),
		protoreflect.MessageKind: protoreflect.ValueOfMessage((&wire.Traffic{Digest: o.Uint64(), Serial: 1 + o.Uint32N(2)}).ProtoReflect()),
	}[field.Kind()])
	return o.loads
}

func (o *origin) nextOverrides() *wire.Overrides {
	for range o.IntN(4) {
		var e Entry
		for hop := range o.Int32N(4) {
			e = append(e, Hop{hop*70 + o.Int32N(70), uint8(1 + o.IntN(255))})
		}
		o.entries[o.Int32N(12)*27] = e.Reduced()
	}
	return ListEntries(func(yield func(int32, Entry) bool) {
		for _, destination := range slices.Sorted(maps.Keys(o.entries)) {
			yield(destination, o.entries[destination])
		}
	})
}

func updateOf(l *LSA, isWhole bool) *wire.Update {
	b := Bundle{Update: &wire.Update{}}
	b.Add(l, isWhole)
	return b.Update
}

func install(d *Database, update *wire.Update) {
	for l := range d.Unbundle(update) {
		d.Install(l)
	}
}

func TestDifferencesLoseNothing(t *testing.T) {
	var whole, sent int
	for seed := range uint64(60) {
		o, far := newOrigin(seed), NewDatabase(NewCache(routers, 4))
		var earlier []*wire.Update
		for step := range 300 {
			l, isWhole := o.next()
			earlier = append(earlier, updateOf(l, isWhole))
			whole, sent = whole+len(l.raw), sent+len(earlier[step].Advertisements)
			install(far, earlier[step])
			install(far, earlier[o.IntN(len(earlier))])
			if got := far.At(l.key); got.hash != l.hash || !slices.Equal(got.raw, l.raw) {
				t.Fatalf("seed %d, step %d: sent %v, and it arrived as %v", seed, step, l.Advertisement, got.Advertisement)
			}
		}
	}
	if sent > whole/3 {
		t.Errorf("the differences take %d bytes, and the whole advertisements %d", sent, whole)
	}
}

// The origin's own copy is in the cache, and must not reach a router that could not have worked it out.
func TestADifferenceIsNoUseWithoutWhatCameBefore(t *testing.T) {
	cache := NewCache(routers, 1)
	near, far := NewDatabase(cache), NewDatabase(cache)
	var updates []*wire.Update
	for rate := range wire.Rate(3) {
		updates = append(updates, updateOf(near.Originate(&wire.Advertisement{Incarnation: 1, Part: &wire.Advertisement_Loads{Loads: &wire.Loads{Rates: []wire.Rate{rate}}}})))
	}
	install(far, updates[0])
	if install(far, updates[2]); far.Get(0, LoadsPart).Sequence != 1 {
		t.Errorf("it holds %v", far.Get(0, LoadsPart))
	}
}

func FuzzGarbledUpdatesInstallNothingOutOfRange(f *testing.F) {
	o := newOrigin(1)
	var updates []*wire.Update
	for range 12 {
		updates = append(updates, updateOf(o.next()))
		f.Add(uint8(len(updates)-1), updates[len(updates)-1].Advertisements)
	}
	f.Fuzz(func(t *testing.T, after uint8, data []byte) {
		d := NewDatabase(NewCache(routers, 4))
		for _, update := range updates[:int(after)%len(updates)] {
			install(d, update)
		}
		install(d, &wire.Update{Advertisements: data})
		for l := range d.All() {
			if !wire.IsInRange(l.Advertisement, routers) {
				t.Errorf("it holds %v", l.Advertisement)
			}
		}
	})
}
