package lsdb

import (
	"encoding/binary"
	"iter"

	"github.com/spillway-te/spillway/internal/core/wire"
)

// An update holds its advertisements in one run of bytes, each behind its key and its length.
// Flooding is the hottest path of a run, and this way a batch costs one allocation, and an
// advertisement that this process has seen costs one comparison.

// Bundle adds an advertisement to an update.
func Bundle(update *wire.Update, l *LSA) {
	update.Count++
	update.Advertisements = binary.AppendUvarint(update.Advertisements, uint64(l.key))
	update.Advertisements = binary.AppendUvarint(update.Advertisements, uint64(len(l.raw)))
	update.Advertisements = append(update.Advertisements, l.raw...)
}

// Unbundle yields an update's advertisements, up to the first that is garbled.
func (d *Database) Unbundle(update *wire.Update) iter.Seq[*LSA] {
	c := d.cache
	return func(yield func(*LSA) bool) {
		for data := update.Advertisements; len(data) > 0; {
			key, keySize := binary.Uvarint(data)
			if keySize <= 0 || key >= uint64(len(c.latest)) {
				return
			}
			length, lengthSize := binary.Uvarint(data[keySize:])
			if data = data[keySize+max(lengthSize, 0):]; lengthSize <= 0 || length > uint64(len(data)) {
				return
			}
			l := c.latest[key].Load()
			if l == nil || string(l.raw) != string(data[:length]) {
				l = c.decode(data[:length])
			}
			if data = data[length:]; l == nil || !yield(l) {
				return
			}
		}
	}
}
