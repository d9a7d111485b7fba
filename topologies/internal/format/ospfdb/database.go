package ospfdb

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"regexp"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// address is an IPv4 address, or the ID of a router or of an area.
type address uint32

func parseAddress(text string) (address, bool) {
	parsed, err := netip.ParseAddr(text)
	if err != nil || !parsed.Is4() {
		return 0, false
	}
	return address(binary.BigEndian.Uint32(parsed.AsSlice())), true
}

// parseArea also takes a plain number, which is how Cisco writes an area.
func parseArea(text string) (address, bool) {
	if number, err := strconv.ParseUint(text, 10, 32); err == nil {
		return address(number), true
	}
	return parseAddress(text)
}

func (a address) String() string {
	return netip.AddrFrom4([4]byte(binary.BigEndian.AppendUint32(nil, uint32(a)))).String()
}

type linkKind int

const (
	stub linkKind = iota
	pointToPoint
	transit
	virtual
)

func kindOf(words string) (linkKind, bool) {
	words = strings.ToLower(words)
	for kind, word := range []string{stub: "stub", pointToPoint: "point-to-point", transit: "transit", virtual: "virtual"} {
		if strings.Contains(words, word) {
			return linkKind(kind), true
		}
	}
	return stub, false
}

// routerLink is one link of a router LSA.
type routerLink struct {
	kind linkKind
	// id is the neighbour, or the designated router's address, and data the router's own interface.
	id, data address
	cost     int
	line     int
}

type lsa struct {
	area, router address
	sequence     int32
	isFlushed    bool
	links        []routerLink
	// promised is how many links it says that it has, or -1.
	promised, line int
}

// edge is one direction of a link in the traffic-engineering database.
type edge struct {
	// neighbour and remote are zero where they are not known.
	router, neighbour, local, remote address
	cost, line                       int
	// capacity is in Mbit/s and delay in seconds. Each is zero if it is not known.
	capacity, delay float64
}

// database is all that some output holds.
type database struct {
	file  *input.File
	lsas  []*lsa
	edges []*edge
	// instances names the processes and the VRFs that the output covers.
	instances []string
	// others counts the LSAs that are no router's.
	others int
}

var (
	routerOutput = regexp.MustCompile(`(?m)^\s*(?:OSPF(?:v3)? Router with ID|Router Link States|Links? connected to:|Traffic Engineering Database:)`)
	// The TE database is under "ted", which could as well be a router in some other JSON.
	jsonOutput = regexp.MustCompile(`"(?:routerLinkStates|Router Link States|routerLinks|edge-attributes)"\s*:\s*[\[{]|"(?:verticesCount|edgesCount|vertex-id)"\s*:`)
)

// Recognizes looks for what only such output has.
func Recognizes(file *input.File) bool {
	head := file.Head().Unread
	return routerOutput.MatchString(head) || jsonOutput.MatchString(head)
}

// parse takes the output of several commands, in either form, with anything between them.
func parse(file *input.File) (*database, error) {
	d := &database{file: file}
	if err := cmp.Or(d.parseText(), d.parseJSON()); err != nil {
		return nil, err
	}
	for _, l := range d.lsas {
		if l.promised >= 0 && l.promised != len(l.links) {
			return nil, file.ErrorAt(l.line, "the LSA of %v promises %s and has %d (capture it again in full, with the pager off)", l.router, phrase.Counted(l.promised, "link"), len(l.links))
		}
		for _, link := range l.links {
			if link.kind != stub && (link.cost < 1 || link.id == 0) {
				return nil, file.ErrorAt(link.line, "a link of %v has no far end, or no cost above 0 (capture the database again in full, with the pager off)", l.router)
			}
		}
	}
	return d, nil
}

// megabits undoes the single precision in which OSPF carries bytes a second.
func megabits(bytesASecond float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(bytesASecond*8e-6, 'g', 6, 64), 64)
	if rounded < 1e-9 || rounded > 1e20 {
		return 0
	}
	return rounded
}
