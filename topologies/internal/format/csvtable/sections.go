package csvtable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// The sections of pyNTM's model files, and those of ndnSIM's topologies, which follow Abilene's own.
const (
	interfacesSection, nodesSection, demandsSection = "INTERFACES_TABLE", "NODES_TABLE", "DEMANDS_TABLE"
	routerSection, linkSection                      = "router", "link"
)

func sectionNamed(line string) string {
	if name := strings.TrimRight(line, delimiters); name == routerSection || name == linkSection || strings.HasSuffix(name, "_TABLE") && !strings.ContainsAny(name, delimiters) {
		return name
	}
	return ""
}

// RecognizesSections reports whether the first line that is no comment opens a section.
func RecognizesSections(file *input.File) bool {
	for _, line := range input.Lines(file.HeadLines()) {
		if line[0] != '#' {
			return sectionNamed(line) != ""
		}
	}
	return false
}

// sectionsOf returns each section as a file of its own, with the lines before it left blank, and the names in order.
func sectionsOf(file *input.File) (sections map[string]*input.File, names []string, err error) {
	const most = 20
	sections = map[string]*input.File{}
	number, start, offset, before := 0, 0, 0, 0
	finish := func() {
		if len(names) > 0 {
			sections[names[len(names)-1]] = &input.File{Path: file.Path, Content: strings.Repeat("\n", before) + file.Content[start:offset], Options: file.Options, Section: names[len(names)-1]}
		}
	}
	for line := range strings.Lines(file.Content) {
		number++
		if name := sectionNamed(strings.TrimSpace(line)); slices.Contains(names, name) || len(names) > most {
			return nil, nil, file.ErrorAt(number, "the section %s comes twice, or there are too many (keep one network in each file)", phrase.Quote(name))
		} else if name != "" {
			finish()
			names, start, before = append(names, name), offset+len(line), number
		}
		offset += len(line)
	}
	finish()
	return sections, names, nil
}

// ReadSections fills n, and its Traffic if the file has demands.
func ReadSections(file *input.File, n *network.Network) error {
	sections, names, err := sectionsOf(file)
	used := []string{routerSection, linkSection}
	switch {
	case err != nil:
		return err
	case sections[interfacesSection] != nil:
		used, err = []string{interfacesSection, nodesSection, demandsSection}, readModel(sections, n)
	case sections[linkSection] != nil:
		err = readTopology(sections, n)
	default:
		return file.ErrorAt(1, "the file has no section of links (it needs %s, or %s)", interfacesSection, linkSection)
	}
	if names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(used, name) }); len(names) > 0 {
		n.Notef("ignored these sections: %s", phrase.List(names))
	}
	return err
}

// ReadSectionsTraffic takes a model's demands by the routers' names. The format states no time.
func ReadSectionsTraffic(file *input.File, n *network.Network, traffic *network.Traffic) (stated string, err error) {
	sections, _, err := sectionsOf(file)
	if err != nil || sections[demandsSection] == nil {
		return "", cmp.Or(err, file.ErrorAt(1, "this network has no %s (give a traffic file or a traffic model)", demandsSection))
	}
	return "", ReadTraffic(sections[demandsSection], n, traffic)
}

// readModel reads pyNTM's tables, in which the cost is the routing weight.
func readModel(sections map[string]*input.File, n *network.Network) error {
	t, err := openTable(sections[interfacesSection], linkColumns...)
	if t == nil {
		return cmp.Or(err, sections[interfacesSection].ErrorAt(1, "%s has no header (it starts with node_object_name and remote_node_object_name)", interfacesSection))
	}
	if t.has(heading.Cost) && !t.has(heading.Weight) {
		t.columns[heading.Weight] = t.columns[heading.Cost]
		delete(t.columns, heading.Cost)
	}
	if nodes := sections[nodesSection]; nodes != nil {
		if r := newRows(nodes, t.delimiter); r.next() {
			column := func(meaning string) int {
				return slices.IndexFunc(r.cells, func(field string) bool { return heading.Read(field, meaning).Meaning != "" })
			}
			err = readRouters(r, max(column(heading.Name), 0), column(heading.Longitude), column(heading.Latitude), n)
		}
	}
	if err == nil {
		err = t.readLinks(n)
	}
	if demands := sections[demandsSection]; err == nil && demands != nil && strings.TrimSpace(demands.Content) != "" {
		n.Traffic = &network.Traffic{}
		err = ReadTraffic(demands, n, n.Traffic)
	}
	return err
}

// readTopology reads rows of name, comment, y and x, and then of the two ends, capacity, metric, delay and the length of the queue.
func readTopology(sections map[string]*input.File, n *network.Network) error {
	if routers := sections[routerSection]; routers != nil {
		// A city may have a space in its name, so tabs go first.
		r := newRows(routers, '\t')
		if r.hasComments = true; !r.fits(4) {
			r.delimiter = ' '
		}
		if err := readRouters(r, 0, 3, 2, n); err != nil {
			return err
		}
	}
	r, header := newRows(sections[linkSection], ' '), []string{"source", "target", "capacity", "weight", "delay", "queue", "loss"}
	r.hasComments = true
	first := r.ahead()
	first.next()
	for column := max(len(first.cells), 5); column < len(header); column++ {
		header[column] = ""
	}
	t, err := newTable(r, header, first.above(), linkColumns)
	if err != nil {
		return err
	}
	return t.readLinks(n)
}

// readRouters takes the columns of the name and of the position.
func readRouters(r *rows, name, x, y int, n *network.Network) error {
	listed := map[string]bool{}
	for r.next() {
		router := network.Router{Name: norm.NFC.String(textfile.Unguard(r.cell(name)))}
		var xErr, yErr error
		if !cell.IsMissing(r.cell(x)) && !cell.IsMissing(r.cell(y)) {
			router.X, xErr = cell.ParseNumber("x", r.cell(x))
			router.Y, yErr = cell.ParseNumber("y", r.cell(y))
		}
		if router.Name == "" || listed[router.Name] {
			xErr = fmt.Errorf("the name %s is empty or repeated (give each router its own)", phrase.Quote(router.Name))
		}
		if err := cmp.Or(xErr, yErr); err != nil {
			return r.errorf("%w", err)
		}
		// Both formats put a router that has no position at the origin.
		router.Placed, listed[router.Name] = router.X != 0 || router.Y != 0, true
		n.Routers = append(n.Routers, router)
	}
	return r.err
}
