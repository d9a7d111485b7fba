package network

import (
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// AddDuplex adds a link and its reverse.
func (n *Network) AddDuplex(l Link) {
	back := l
	back.From, back.To = l.To, l.From
	n.Links = append(n.Links, l, back)
}

// AddMissingReverses makes each link duplex, unless its reverse is listed too.
func (n *Network) AddMissingReverses() {
	listed := make(map[[2]int]bool, len(n.Links))
	for _, l := range n.Links {
		listed[[2]int{l.From, l.To}] = true
	}
	for _, l := range n.Links {
		if l.From, l.To = l.To, l.From; !listed[[2]int{l.From, l.To}] {
			n.Links = append(n.Links, l)
		}
	}
}

// HasReverses reports whether any link's reverse is listed too.
func (n *Network) HasReverses() bool {
	listed := map[[2]int]bool{}
	for _, l := range n.Links {
		if l.From != l.To && listed[[2]int{l.To, l.From}] {
			return true
		}
		listed[[2]int{l.From, l.To}] = true
	}
	return false
}

// Warning starts a note that says that the figures are probably not those wanted.
const Warning = "warning: "

// noteOneWayLinks needs the links sorted.
func (n *Network) noteOneWayLinks() {
	var oneWay []Link
	for _, l := range n.Links {
		if _, found := slices.BinarySearchFunc(n.Links, Link{From: l.To, To: l.From}, CompareLinks); !found {
			oneWay = append(oneWay, l)
		}
	}
	if len(oneWay) == 0 {
		return
	}
	n.Notef("found %s in one direction only, the first %s", phrase.Counted(len(oneWay), "link"), n.DescribePair(oneWay[0].From, oneWay[0].To))
	if share := n.shareCutOff(); share >= 0.1 {
		n.Notef(Warning+"because links run one way, about %.0f%% of the pairs of routers have no path, and their traffic is in no figure; if the links are duplex, give --duplex", 100*share)
	}
}

// shareCutOff is the share of ordered pairs that would have a path if all links were duplex, and have none. It looks from a few routers only, to stay linear.
func (n *Network) shareCutOff() float64 {
	const mostSources = 32
	onward, around := make([][]int, len(n.Routers)), make([][]int, len(n.Routers))
	for _, l := range n.Links {
		onward[l.From], around[l.From], around[l.To] = append(onward[l.From], l.To), append(around[l.From], l.To), append(around[l.To], l.From)
	}
	sources, reached, joined := min(len(n.Routers), mostSources), 0, 0
	for i := range sources {
		source := i * len(n.Routers) / sources
		reached, joined = reached+countReached(onward, source), joined+countReached(around, source)
	}
	return float64(joined-reached) / float64(max(joined, 1))
}

func countReached(neighbours [][]int, source int) int {
	seen, queue := make([]bool, len(neighbours)), []int{source}
	seen[source] = true
	for i := 0; i < len(queue); i++ {
		for _, next := range neighbours[queue[i]] {
			if !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	return len(queue) - 1
}
