package lsdb

import (
	"encoding/binary"
	"iter"

	"github.com/spillway-te/spillway/internal/core/wire"
)

// An update holds its advertisements in one run of bytes. Flooding is the hottest path of a run, and
// this way a batch costs one allocation, and an advertisement that this process has seen costs one comparison.

// Bundle is an update that is being filled.
type Bundle struct {
	*wire.Update
	lastKey int32
}

// Add adds an advertisement: whole, or as its difference from the one before, which the recipient must then hold.
func (b *Bundle) Add(l *LSA, isWhole bool) {
	head, data := int64(l.key-b.lastKey)<<1, l.raw
	if !isWhole {
		head, data = head|1, l.difference
	}
	b.Count, b.lastKey = b.Count+1, l.key
	b.Advertisements = append(binary.AppendUvarint(binary.AppendVarint(b.Advertisements, head), uint64(len(data))), data...)
}

// Unbundle yields an update's advertisements, and whether each came whole, up to the first that is
// garbled. It leaves out a difference if the database has already gone past it.
func (d *Database) Unbundle(update *wire.Update) iter.Seq2[*LSA, bool] {
	return func(yield func(*LSA, bool) bool) {
		var key int64
		for rest := (reader{data: update.Advertisements}); len(rest.data) > 0; {
			head := rest.signed()
			data := rest.bytes(rest.unsigned())
			if key += head >> 1; rest.isGarbled || key < 0 || key >= int64(len(d.cache.latest)) {
				return
			}
			if head&1 == 0 {
				if l := d.cache.decodeAt(int32(key), data); l == nil || !yield(l, true) {
					return
				}
			} else if l := d.cache.follow(d.At(int32(key)), data); l != nil && !yield(l, false) {
				return
			}
		}
	}
}

// reader takes numbers off the front of some bytes. Once it finds them garbled, it gives zeros.
type reader struct {
	data      []byte
	isGarbled bool
}

func (r *reader) unsigned() uint64 {
	if len(r.data) > 0 && r.data[0] < 0x80 {
		value := r.data[0]
		r.data = r.data[1:]
		return uint64(value)
	}
	value, size := binary.Uvarint(r.data)
	if size <= 0 {
		*r = reader{isGarbled: true}
		return 0
	}
	r.data = r.data[size:]
	return value
}

func (r *reader) signed() int64 {
	value := r.unsigned()
	return int64(value>>1) ^ -int64(value&1)
}

func (r *reader) bytes(count uint64) (taken []byte) {
	if count > uint64(len(r.data)) {
		*r = reader{isGarbled: true}
		return nil
	}
	taken, r.data = r.data[:count], r.data[count:]
	return taken
}
