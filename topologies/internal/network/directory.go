package network

import (
	"errors"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

// Directory finds routers by the names in a table's cells.
type Directory struct {
	Network *Network
	// loose has -1 where it would fit two routers.
	exact, loose map[string]int32
}

// Loosely drops what people vary in writing a name: letter case, padding and the form of accents.
func Loosely(name string) string { return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name))) }

// NewDirectory indexes n's routers.
func NewDirectory(n *Network) Directory {
	d := Directory{n, make(map[string]int32, len(n.Routers)), make(map[string]int32, len(n.Routers))}
	for i, r := range n.Routers {
		d.exact[r.Name] = int32(i)
		if _, taken := d.loose[Loosely(r.Name)]; taken {
			i = -1
		}
		d.loose[Loosely(r.Name)] = int32(i)
	}
	return d
}

// LookUp finds a router by its exact name or, if only one fits, by its loose one.
func (d Directory) LookUp(cell string) (router int32, ok bool) {
	cell = textfile.Unguard(cell)
	if router, ok = d.exact[cell]; !ok {
		router, ok = d.loose[Loosely(cell)]
	}
	return router, ok && router >= 0
}

// Find is [Directory.LookUp] with an error that suggests the likeliest name.
func (d Directory) Find(cell string) (int32, error) {
	if router, ok := d.LookUp(cell); ok {
		return router, nil
	}
	if cell == "" {
		return 0, errors.New("a router's name is missing")
	}
	_, err := d.Network.Find(cell)
	return 0, err
}
