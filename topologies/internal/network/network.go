package network

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// MaxRouters and MaxLinks bound every file and generator, far above real use.
const (
	MaxRouters = 1_000_000
	MaxLinks   = 10_000_000
)

// Network is a set of routers and the directed links between them.
type Network struct {
	Name    string
	Routers []Router
	// Links of a loaded network are sorted by (From, To).
	Links []Link
	// Unit is the unit of capacities and of traffic rates, such as "kbit/s". It is empty if the file does not say.
	Unit string
	// Notes state what was assumed, changed or ignored in loading.
	Notes []string
	// Traffic is what the network's own file gave, if anything.
	Traffic *Traffic

	// Pairs are the ingress and egress routers of a built-in network's paper, as the model of requests writes them.
	Pairs string
}

// Router is a node of a network. Links and demands refer to it by its index in [Network.Routers].
type Router struct {
	Name string `json:"name"`
	// X and Y are for drawing, and mean something only if Placed is set. On a map they are
	// longitude and latitude.
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Placed bool    `json:"placed"`
}

// Link carries traffic in one direction. It stands for all the parallel links from one router to
// another, with their summed capacity and their least weight.
type Link struct {
	From int `json:"from"`
	To   int `json:"to"`
	// Capacity is in the network's unit.
	Capacity float64 `json:"capacity"`
	// Weight is the length of the link for shortest-path routing.
	Weight float64 `json:"weight"`
	// Delay is the propagation delay in seconds, or 0 if unknown.
	Delay float64 `json:"delay"`
	// Cost is the price of carrying one unit of traffic, or 0 if unknown.
	Cost float64 `json:"cost,omitempty"`
}

// ErrNoRouters is the error for an empty network.
var ErrNoRouters = errors.New("the network has no routers (add at least one)")

// Validate reports the first reason why a network built by hand cannot be emulated.
// Links may be in any order.
func (n *Network) Validate() error {
	if n == nil || len(n.Routers) == 0 {
		return ErrNoRouters
	}
	if err := n.validateRouters(); err != nil {
		return err
	}
	return n.validateLinks()
}

func (n *Network) validateRouters() error {
	named := make(map[string]int, len(n.Routers))
	for i, r := range n.Routers {
		earlier, repeated := named[r.Name]
		switch {
		case r.Name == "":
			return fmt.Errorf("router %d has no name (give every router one)", i)
		case !utf8.ValidString(r.Name):
			return fmt.Errorf("router %d: the name %s is not valid UTF-8", i, phrase.Quote(r.Name))
		case repeated:
			return fmt.Errorf("routers %d and %d are both named %s (rename one)", earlier, i, phrase.Quote(r.Name))
		case !cell.Finite(r.X) || !cell.Finite(r.Y):
			return fmt.Errorf("router %s: the position (%v, %v) is not finite", phrase.Quote(r.Name), r.X, r.Y)
		}
		named[r.Name] = i
	}
	return nil
}

func (n *Network) validateLinks() error {
	seen := make(map[[2]int]bool, len(n.Links))
	totalWeight := 0.0
	for i, l := range n.Links {
		if err := n.validateEnds(l.From, l.To); err != nil {
			return fmt.Errorf("link %d: %w", i, err)
		}
		var cause string
		switch {
		case seen[[2]int{l.From, l.To}]:
			cause = "is repeated (bundle parallel links into one)"
		case !cell.Positive(l.Capacity):
			cause = fmt.Sprintf("has capacity %v (use a finite number above 0)", l.Capacity)
		case !cell.Positive(l.Weight):
			cause = fmt.Sprintf("has weight %v (use a finite number above 0)", l.Weight)
		case l.Delay != 0 && !cell.Positive(l.Delay):
			cause = fmt.Sprintf("has delay %v (use a finite number of seconds, or 0)", l.Delay)
		case l.Cost != 0 && !cell.Positive(l.Cost):
			cause = fmt.Sprintf("has cost %v (use a finite number, or 0)", l.Cost)
		}
		if cause != "" {
			return fmt.Errorf("link %d, %s, %s", i, n.DescribePair(l.From, l.To), cause)
		}
		seen[[2]int{l.From, l.To}] = true
		totalWeight += l.Weight
	}
	if !cell.Finite(n.TotalCapacity()) || !cell.Finite(totalWeight) {
		return errors.New("the capacities or weights are too large to add up (scale them down)")
	}
	return nil
}

func (n *Network) validateEnds(from, to int) error {
	for _, end := range [...]int{from, to} {
		if end < 0 || end >= len(n.Routers) {
			return UnknownIndex(end, len(n.Routers))
		}
	}
	if from == to {
		return fmt.Errorf("it leads from %s to itself (remove it)", phrase.Quote(n.Routers[from].Name))
	}
	return nil
}

// UnknownIndex is the error for an index that is not one of so many routers'.
func UnknownIndex(index, routers int) error {
	return fmt.Errorf("unknown router %d (the network's routers are numbered 0 to %d)", index, routers-1)
}

// DescribePair words the ends of a link or a demand for a message.
func (n *Network) DescribePair(from, to int) string {
	return "from " + phrase.Quote(n.Routers[from].Name) + " to " + phrase.Quote(n.Routers[to].Name)
}

// Find returns the index of the router with exactly this name. If there is none, the error
// suggests the likeliest one.
func (n *Network) Find(name string) (int, error) {
	for i, r := range n.Routers {
		if r.Name == name {
			return i, nil
		}
	}
	names := make([]string, len(n.Routers))
	for i, r := range n.Routers {
		names[i] = r.Name
	}
	if guess, ok := spelling.Likeliest(name, names); ok {
		return -1, fmt.Errorf("unknown router %s (did you mean %s?)", phrase.Quote(name), phrase.Quote(guess))
	}
	return -1, fmt.Errorf("unknown router %s (the network has %s)", phrase.Quote(name), phrase.Sample(names))
}

// Components counts the parts of a valid network that no link joins in either direction.
func (n *Network) Components() int {
	parent := make([]int, len(n.Routers))
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	components := len(n.Routers)
	for _, l := range n.Links {
		if a, b := root(l.From), root(l.To); a != b {
			parent[a] = b
			components--
		}
	}
	return components
}

// TotalCapacity sums the capacities of the directed links, so a duplex link counts twice.
func (n *Network) TotalCapacity() float64 {
	total := 0.0
	for _, l := range n.Links {
		total += l.Capacity
	}
	return total
}
