package reliable

import "math/bits"

// Queue is a first-in, first-out set of small numbers: what a neighbour has yet
// to be told. Adding a number twice keeps one, so the queue cannot outgrow its
// range. Its zero value is ready to use.
type Queue struct {
	order   []int32
	head    int
	members []uint64
	size    int
}

// Len is the number of members.
func (q *Queue) Len() int { return q.size }

// Add puts n at the back, unless it is already a member.
func (q *Queue) Add(n int32) {
	word, bit := int(n>>6), uint64(1)<<(n&63)
	if word >= len(q.members) {
		q.members = append(q.members, make([]uint64, word+1-len(q.members))...)
	}
	if q.members[word]&bit == 0 {
		q.members[word] |= bit
		q.order = append(q.order, n)
		q.size++
	}
}

// Remove takes n out and reports whether it was a member.
func (q *Queue) Remove(n int32) bool {
	word, bit := int(n>>6), uint64(1)<<(n&63)
	if word >= len(q.members) || q.members[word]&bit == 0 {
		return false
	}
	q.members[word] &^= bit
	if q.size--; q.size == 0 {
		q.order, q.head = q.order[:0], 0
	}
	return true
}

// Pop removes and returns the front member. The queue must not be empty.
func (q *Queue) Pop() int32 {
	for {
		n := q.order[q.head]
		q.head++
		if q.Remove(n) {
			return n
		}
	}
}

// Members returns the members in rising order.
func (q *Queue) Members() []int32 {
	members := make([]int32, 0, q.size)
	for i, word := range q.members {
		for ; word != 0; word &= word - 1 {
			members = append(members, int32(i<<6+bits.TrailingZeros64(word)))
		}
	}
	return members
}

// Has reports whether n is a member.
func (q *Queue) Has(n int32) bool {
	return int(n>>6) < len(q.members) && q.members[n>>6]>>(n&63)&1 == 1
}
