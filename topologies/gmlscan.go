package topologies

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// The kinds of token, besides the two brackets.
const gmlEnd, gmlWord, gmlString = 0, 'w', '"'

type gmlToken struct {
	kind byte
	text string
	line int
}

// isKey allows more than the specification does, as the Topology Zoo's keys have underscores.
func (t gmlToken) isKey() bool {
	first, _ := utf8.DecodeRuneInString(t.text)
	return t.kind == gmlWord && (first == '_' || unicode.IsLetter(first)) && !strings.ContainsAny(t.text, ",;")
}

func (t gmlToken) attribute(key string) attribute {
	return attribute{attributeName(key), strings.TrimSpace(attributeUnescape(t.text)), t.line}
}

type gmlScanner struct {
	cursor
}

func (s *gmlScanner) next() (gmlToken, error) {
	lastLine := s.line
	for s.unread != "" {
		line := s.line
		switch c := s.unread[0]; c {
		case ' ', '\t', '\n', '\v', '\f':
			s.take(1)
		case '#':
			s.takeUntil("\n")
		case '[', ']':
			return gmlToken{c, s.take(1), line}, nil
		case '"':
			s.take(1)
			content := s.takeUntil(`"`)
			if s.unread == "" {
				return gmlToken{}, attributeTruncated(s.file, line, "a string")
			}
			s.take(1)
			return gmlToken{gmlString, content, line}, nil
		default:
			return gmlToken{gmlWord, s.takeUntil(" \t\n\v\f[]\""), line}, nil
		}
	}
	return gmlToken{kind: gmlEnd, line: lastLine}, nil
}
