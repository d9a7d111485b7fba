package formattest

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

// Load reads content as the file f, which is the name that a [Case] expects in an error.
func Load(content string) (*network.Network, error) {
	file, err := DecodeText("f", []byte(content))
	if err != nil {
		return nil, err
	}
	return format.ReadNetwork(file)
}

// Sketch writes routers as name@x,y and links as from>to:capacity/weight/delay/cost.
func Sketch(n *network.Network) string {
	var parts []string
	for _, r := range n.Routers {
		if r.Placed {
			r.Name += fmt.Sprintf("@%v,%v", r.X, r.Y)
		}
		parts = append(parts, r.Name)
	}
	for _, l := range n.Links {
		parts = append(parts, fmt.Sprintf("%d>%d:%v/%v/%v/%v", l.From, l.To, l.Capacity, l.Weight, l.Delay, l.Cost))
	}
	return strings.Join(parts, "|") + " " + n.Unit
}

// Case wants a sketch and part of a note or, if want starts with "f:", the start of an error.
type Case struct{ Name, Content, Want, Note string }

// Check runs each case as a subtest.
func Check(t *testing.T, cases []Case) {
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			n, err := Load(c.Content)
			if err != nil {
				if !strings.HasPrefix(c.Want, "f:") || !strings.HasPrefix(err.Error(), c.Want) {
					t.Fatalf("got the error %v, want %s", err, c.Want)
				}
				return
			}
			check.Equal(t, Sketch(n), c.Want)
			if !strings.Contains(strings.Join(n.Notes, "\n"), c.Note) {
				t.Errorf("no note has %q: %q", c.Note, n.Notes)
			}
		})
	}
}

// Fuzz checks that a reader blames a line or gives a valid network, whose routers survive writing.
func Fuzz(f *testing.F, recognizes func(*input.File) bool, read func(*input.File, *network.Network) error, write func(io.Writer, *network.Network) ([]string, error), cases []Case) {
	for _, c := range cases {
		f.Add(c.Content)
	}
	located := regexp.MustCompile(`(?s)^f:[1-9]\d*: .*\(.+\)$`)
	f.Fuzz(func(t *testing.T, content string) {
		file, err := DecodeText("f", []byte(content))
		if err != nil || !recognizes(file) {
			return
		}
		n := &network.Network{}
		if err := read(file, n); err != nil {
			if !located.MatchString(err.Error()) {
				t.Fatalf("the error lacks a line or a way out: %v", err)
			}
			return
		}
		if len(n.Routers) == 0 {
			return
		}
		n.Normalize()
		if err := n.Validate(); err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if _, err := write(&out, n); err == nil {
			if back, err := Load(out.String()); err == nil && !slices.Equal(back.Routers, n.Routers) {
				t.Fatalf("wrote %v, read %v", n.Routers, back.Routers)
			}
		}
	})
}
