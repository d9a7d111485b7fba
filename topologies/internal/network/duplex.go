package network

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
