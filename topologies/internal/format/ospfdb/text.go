package ospfdb

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

var (
	areaHeading = regexp.MustCompile(`Link States \(Area ([\d.]+)`)
	instance    = regexp.MustCompile(`Process ID [^)]+|VRF Name: \S+`)
	edgeHeading = regexp.MustCompile(`^Edge \([^)]*\): (\S+)\s+Adv\. Vertex: (\S+)\s+Metric: (\d+)`)
)

// textParser is in at most one of an LSA and an edge.
type textParser struct {
	*database
	area address
	lsa  *lsa
	edge *edge
	// isFlushed is from the age of the LSA that is about to begin.
	isFlushed bool
}

func (d *database) parseText() error {
	p := textParser{database: d}
	for number, line := range input.Lines(d.file.Content) {
		key, value, _ := strings.Cut(line, ":")
		if len(line) > 300 || line[0] == '"' {
			continue
		}
		p.heading(line, number)
		if !p.field(strings.ToLower(strings.Join(strings.Fields(key), " ")), strings.TrimSpace(value), number) {
			return d.file.ErrorAt(number, "cannot read %s (give the output of \"show ip ospf database router\" for OSPFv2, as it was printed)", phrase.Quote(line))
		}
	}
	return nil
}

func (p *textParser) heading(line string, number int) {
	switch {
	case strings.Contains(line, "Link States"):
		if p.lsa, p.edge = nil, nil; areaHeading.MatchString(line) {
			p.area, _ = parseArea(areaHeading.FindStringSubmatch(line)[1])
		}
	case strings.HasPrefix(line, "Edge ("), strings.HasPrefix(line, "Vertex ("), strings.HasPrefix(line, "Subnet:"):
		p.lsa, p.edge = nil, nil
		if match := edgeHeading.FindStringSubmatch(line); match != nil {
			p.edge = &edge{line: number}
			p.edge.local, _ = parseAddress(match[1])
			p.edge.router, _ = parseAddress(match[2])
			p.edge.cost, _ = strconv.Atoi(match[3])
			p.edges = append(p.edges, p.edge)
		}
	case strings.Contains(line, "Process ID") || strings.HasPrefix(line, "VRF Name"):
		if name := instance.FindString(line); name != "" && len(p.instances) < 20 && !slices.Contains(p.instances, name) {
			p.instances = append(p.instances, name)
		}
	}
}

// field is false for one that matters and cannot be read.
func (p *textParser) field(key, value string, line int) (ok bool) {
	word, _, _ := strings.Cut(value, " ")
	switch {
	case key == "ls age":
		age, err := strconv.Atoi(word)
		p.lsa, p.edge, p.isFlushed = nil, nil, age == maxAge && err == nil || strings.HasPrefix(word, "MAXAGE")
	case key == "ls type" && strings.HasPrefix(strings.ToLower(value), "router"):
		p.lsa = &lsa{area: p.area, isFlushed: p.isFlushed, promised: -1, line: line}
		p.lsas = append(p.lsas, p.lsa)
	case key == "ls type":
		p.lsa = nil
		p.others++
	case p.lsa != nil:
		return p.lsaField(key, value, word, line)
	case p.edge != nil:
		p.edgeField(key, word)
	default:
		return !strings.HasSuffix(key, "connected to")
	}
	return true
}

// maxAge marks an LSA that is being withdrawn.
const maxAge = 3600

func (p *textParser) lsaField(key, value, word string, line int) (ok bool) {
	l := p.lsa
	var err error
	switch {
	case key == "link state id":
		l.router, ok = parseAddress(word)
		return ok
	case key == "ls seq number":
		l.sequence = parseSequence(word)
	case key == "number of links":
		l.promised, err = strconv.Atoi(word)
	case strings.HasSuffix(key, "connected to"):
		kind, ok := kindOf(value)
		l.links = append(l.links, routerLink{kind: kind, line: line})
		return ok
	case len(l.links) == 0 || l.links[len(l.links)-1].kind == stub:
	case strings.HasPrefix(key, "(link id)"):
		l.links[len(l.links)-1].id, ok = parseAddress(word)
		return ok
	case strings.HasPrefix(key, "(link data)"):
		// An unnumbered link has the index of its interface here.
		l.links[len(l.links)-1].data, ok = parseArea(word)
		return ok
	case strings.HasPrefix(key, "tos 0 metric"):
		var cost uint64
		cost, err = strconv.ParseUint(word, 10, 16)
		l.links[len(l.links)-1].cost = int(cost)
	}
	return err == nil
}

func parseSequence(text string) int32 {
	sequence, _ := strconv.ParseUint(strings.TrimPrefix(text, "0x"), 16, 32)
	return int32(sequence)
}

func (p *textParser) edgeField(key, word string) {
	number, _ := cell.ParseNonNegative("", word)
	switch key {
	case "local ipv4 address":
		local, _ := parseAddress(word)
		p.edge.local = cmp.Or(local, p.edge.local)
	case "remote ipv4 address":
		p.edge.remote, _ = parseAddress(word)
	case "maximum bandwidth":
		p.edge.capacity = megabits(number)
	case "average link delay":
		p.edge.delay = cell.ShiftDecimal(number, -6)
	}
}
