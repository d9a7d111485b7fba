package network

import (
	"errors"
	"math"
	"slices"
	"strconv"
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

// Loosely drops what people vary in writing a name: letter case, padding, the form of accents, and the .0 that programs put after a whole number.
func Loosely(name string) string {
	name = strings.ToLower(norm.NFKC.String(strings.TrimSpace(name)))
	if !strings.Contains(name, ".") {
		return name
	}
	if number, err := strconv.ParseFloat(name, 64); err == nil && number == math.Trunc(number) && math.Abs(number) < 1e15 {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return name
}

// ByNumber returns the routers in the order of their names, if those are 0 to N − 1 or 1 to N, and otherwise nil.
func (n *Network) ByNumber() []int32 {
	order := slices.Repeat([]int32{-1}, len(n.Routers)+1)
	for i, r := range n.Routers {
		number, err := strconv.Atoi(Loosely(r.Name))
		if err != nil || number < 0 || number >= len(order) || order[number] >= 0 {
			return nil
		}
		order[number] = int32(i)
	}
	switch gap := slices.Index(order, -1); gap {
	case 0, len(n.Routers):
		return slices.Delete(order, gap, gap+1)
	}
	return nil
}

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
