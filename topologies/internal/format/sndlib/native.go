package sndlib

import (
	"strings"
	"unicode"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// ReadNative fills n from a file in the native syntax.
func ReadNative(file *input.File, n *network.Network) error { return readNetwork(file, parseNative, n) }

// ReadNativeTraffic adds the demands of a file in the native syntax to t, and returns the time that it states.
func ReadNativeTraffic(file *input.File, n *network.Network, t *network.Traffic) (stated string, err error) {
	return readDemands(file, parseNative, n, t)
}

const nativeHeader = "?SNDLIB"

// RecognizesNative reports whether the file starts with SNDlib's header, or with one of its sections.
func RecognizesNative(file *input.File) bool {
	s := newScanner(file)
	switch strings.ToUpper(s.token.value) {
	case nativeHeader:
		return true
	case "META", "NODES", "LINKS", "DEMANDS":
		s.advance()
		return s.token.value == "("
	}
	return false
}

// scanner splits a native file into parentheses and words. After its first error it acts as
// if the file had ended, so that a record can be read in full and checked once.
type scanner struct {
	file   *input.File
	unread string
	line   int
	// token is empty at the end of the file, and then has the line of the last one.
	token field
	err   error
}

func newScanner(file *input.File) *scanner {
	s := &scanner{file: file, unread: file.Content, line: 1, token: field{line: 1}}
	s.advance()
	return s
}

func (s *scanner) advance() {
	for {
		rest := strings.TrimLeftFunc(s.unread, unicode.IsSpace)
		s.line += strings.Count(s.unread[:len(s.unread)-len(rest)], "\n")
		s.unread = rest
		if !strings.HasPrefix(rest, "#") {
			break
		}
		s.restOfLine()
	}
	if s.unread == "" {
		s.token.value = ""
		return
	}
	end := strings.IndexFunc(s.unread, func(r rune) bool { return r == '(' || r == ')' || unicode.IsSpace(r) })
	if end < 0 {
		end = len(s.unread)
	}
	end = max(end, 1)
	s.token, s.unread = field{s.unread[:end], s.line}, s.unread[end:]
}

// restOfLine consumes what follows the current token, up to the end of its line.
func (s *scanner) restOfLine() string {
	rest, _, _ := strings.Cut(s.unread, "\n")
	s.unread = s.unread[len(rest):]
	return rest
}

func (s *scanner) fail(err error) {
	if err != nil && s.err == nil {
		s.err, s.unread, s.token.value = err, "", ""
	}
}

func (s *scanner) expected(what, form string) {
	if s.token.value == "" {
		s.fail(s.file.ErrorAt(s.token.line, "expected %s, found the end of the file (check that it was saved or copied in full)", what))
		return
	}
	s.fail(s.file.ErrorAt(s.token.line, "expected %s, found %s (write %s)", what, phrase.Quote(s.token.value), form))
}

func (s *scanner) skip(token, form string) {
	if s.token.value != token {
		s.expected(phrase.Quote(token), form)
	}
	s.advance()
}

func (s *scanner) word(what, form string) field {
	word := s.token
	if word.value == "" || word.value == "(" || word.value == ")" {
		s.expected(what, form)
	}
	s.advance()
	return word
}

// more reports whether a list goes on, and otherwise consumes its closing parenthesis.
func (s *scanner) more() bool {
	if s.token.value != "" && s.token.value != ")" {
		return true
	}
	s.skip(")", "")
	return false
}

func parseNative(d *document) error {
	s := newScanner(d.file)
	if strings.EqualFold(s.token.value, nativeHeader) {
		_, kind, stated := strings.Cut(strings.ToLower(s.restOfLine()), "type:")
		if kind, _, _ = strings.Cut(kind, ";"); stated && strings.TrimSpace(kind) != "network" {
			return d.file.ErrorAt(s.line, "this SNDlib file is of type %s (give the one of type network)", phrase.Quote(strings.TrimSpace(kind)))
		}
		s.advance()
	}
	entries := map[string]func(*document){
		"META": s.meta, "NODES": s.node, "LINKS": s.link, "DEMANDS": s.demand, "ADMISSIBLE_PATHS": s.paths,
	}
	seen := map[string]bool{}
	for s.token.value != "" {
		keyword := strings.ToUpper(s.token.value)
		if entries[keyword] == nil || seen[keyword] {
			s.expected("a new section", "each of META, NODES, LINKS, DEMANDS and ADMISSIBLE_PATHS at most once")
			break
		}
		seen[keyword] = true
		s.advance()
		s.skip("(", keyword+" ( ... )")
		for s.more() {
			entries[keyword](d)
		}
	}
	if !seen["DEMANDS"] {
		d.lacksDemands = s.token.line
	}
	return s.err
}

// meta reads a whole line, because values are free text with parentheses and # in them.
func (s *scanner) meta(d *document) {
	key, value, found := strings.Cut(s.token.value+s.restOfLine(), "=")
	if !found {
		s.expected("a setting", `key = value on each line of META, and ")" on a line of its own`)
	}
	value, _, _ = strings.Cut(value, "#")
	switch strings.ToLower(strings.TrimSpace(key)) {
	case "unit":
		d.unit = strings.TrimSpace(value)
	case "time":
		d.time = strings.Clone(strings.TrimSpace(value))
	}
	s.advance()
}

func (s *scanner) node(d *document) {
	const form = "a node as: name ( x y )"
	r := record{id: s.word("a node", form)}
	if s.token.value == "(" {
		s.advance()
		if s.token.value != ")" {
			r.x, r.y = s.word("x", form), s.word("y", form)
		}
		s.skip(")", form)
	}
	if s.err == nil {
		s.fail(d.addNode(&r))
	}
}

func (s *scanner) ends(what, form string) (r record) {
	r.id = s.word(what, form)
	s.skip("(", form)
	r.source, r.target = s.word("a source", form), s.word("a target", form)
	s.skip(")", form)
	return r
}

func (s *scanner) link(d *document) {
	const form = "a link as: id ( source target ) capacity capacity_cost routing_cost setup_cost ( module_capacity module_cost ... )"
	// A cost that is not used is still checked: a word in its place means that the fields have slipped.
	skipCost := func(what string) {
		_, err := d.number(cell.ParseNumber, what, s.word("a "+what, form))
		s.fail(err)
	}
	r := s.ends("a link", form)
	r.installed = s.word("a capacity", form)
	skipCost("capacity cost")
	r.routingCost = s.word("a routing cost", form)
	skipCost("setup cost")
	s.skip("(", form)
	for s.more() {
		r.modules = append(r.modules, s.word("a module capacity", form))
		skipCost("module cost")
	}
	if s.err == nil {
		s.fail(d.addLink(&r))
	}
}

func (s *scanner) demand(d *document) {
	const form = "a demand as: id ( source target ) routing_unit value UNLIMITED"
	r := s.ends("a demand", form)
	r.routingUnit, r.rate, r.hopLimit = s.word("a routing unit", form), s.word("a demand value", form), s.word("a hop limit", form)
	if s.err == nil {
		s.fail(d.addDemand(&r))
	}
}

// paths skips the paths of one demand. The grammar is three lists deep, so nesting needs no limit.
func (s *scanner) paths(d *document) {
	const form = "paths as: demand ( path ( link ... ) ... )"
	s.word("a demand", form)
	s.skip("(", form)
	for s.more() {
		d.admissiblePaths = true
		s.word("a path", form)
		s.skip("(", form)
		for s.more() {
			s.word("a link", form)
		}
	}
}
