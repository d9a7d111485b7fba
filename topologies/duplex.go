package topologies

func (n *Network) addDuplex(l Link) {
	back := l
	back.From, back.To = l.To, l.From
	n.Links = append(n.Links, l, back)
}

// addMissingReverses makes each link duplex, unless its reverse is listed too.
func (n *Network) addMissingReverses() {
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

// mirrorEdgeList takes a file in which no line has its reverse for the edges of an undirected graph, as NetworkX writes them.
func (n *Network) mirrorEdgeList() {
	listed := map[[2]int]bool{}
	for _, l := range n.Links {
		if l.From != l.To && listed[[2]int{l.To, l.From}] {
			return
		}
		listed[[2]int{l.From, l.To}] = true
	}
	n.addMissingReverses()
	n.notef("read each line as from, to and weight, and as a duplex link, since none has its reverse")
}
