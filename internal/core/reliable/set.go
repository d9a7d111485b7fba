package reliable

import "math/bits"

// Set holds small numbers, in a bit each. Its zero value is ready to use.
type Set struct {
	words []uint64
	size  int
	// next is the word in which Take looks first.
	next int
}

// Len is the number of members.
func (s *Set) Len() int { return s.size }

// Has reports whether n is a member.
func (s *Set) Has(n int32) bool { return int(n>>6) < len(s.words) && s.words[n>>6]>>(n&63)&1 == 1 }

// Add makes n a member, and reports whether it was none.
func (s *Set) Add(n int32) bool {
	word, bit := int(n>>6), uint64(1)<<(n&63)
	if word >= len(s.words) {
		s.words = append(s.words, make([]uint64, word+1-len(s.words))...)
	}
	if s.words[word]&bit != 0 {
		return false
	}
	s.words[word] |= bit
	s.size++
	return true
}

// Remove takes n out and reports whether it was a member.
func (s *Set) Remove(n int32) bool {
	if !s.Has(n) {
		return false
	}
	s.words[n>>6] &^= 1 << (n & 63)
	if s.size--; s.size == 0 {
		s.next = 0
	}
	return true
}

// Take removes and returns a member, in rising order round and round, so that none waits for ever. The set must not be empty.
func (s *Set) Take() int32 {
	for s.words[s.next] == 0 {
		if s.next++; s.next == len(s.words) {
			s.next = 0
		}
	}
	n := int32(s.next<<6 + bits.TrailingZeros64(s.words[s.next]))
	s.Remove(n)
	return n
}

// Members returns the members in rising order.
func (s *Set) Members() []int32 {
	members := make([]int32, 0, s.size)
	for i, word := range s.words {
		for ; word != 0; word &= word - 1 {
			members = append(members, int32(i<<6+bits.TrailingZeros64(word)))
		}
	}
	return members
}
