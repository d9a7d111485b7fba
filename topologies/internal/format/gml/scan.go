package gml

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/input"
)

// The kinds of token, besides the two brackets.
const endToken, wordToken, stringToken = 0, 'w', '"'

type token struct {
	kind byte
	text string
	line int
}

// isKey allows more than the specification does, as the Topology Zoo's keys have underscores.
func (t token) isKey() bool {
	first, _ := utf8.DecodeRuneInString(t.text)
	return t.kind == wordToken && (first == '_' || unicode.IsLetter(first)) && !strings.ContainsAny(t.text, ",;")
}

func (t token) value() string { return strings.TrimSpace(attribute.Unescape(t.text)) }

type scanner struct {
	input.Cursor
}

func (s *scanner) next() (token, error) {
	lastLine := s.Line
	for s.Unread != "" {
		line := s.Line
		switch c := s.Unread[0]; c {
		case ' ', '\t', '\n', '\v', '\f':
			s.Take(1)
		case '#':
			s.TakeUntil("\n")
		case '[', ']':
			return token{c, s.Take(1), line}, nil
		case '"':
			s.Take(1)
			content := s.TakeUntil(`"`)
			if s.Unread == "" {
				return token{}, s.File.Truncated(line, "a string")
			}
			s.Take(1)
			return token{stringToken, content, line}, nil
		default:
			return token{wordToken, s.TakeUntil(" \t\n\v\f[]\""), line}, nil
		}
	}
	return token{kind: endToken, line: lastLine}, nil
}
