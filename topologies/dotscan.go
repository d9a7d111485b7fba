package topologies

import (
	"strings"
	"unicode/utf8"
)

// The kinds of token, besides punctuation, which stands for itself.
const dotEnd, dotWord, dotString, dotHTML, dotEdge = 0, 'w', '"', '<', '-'

type dotToken struct {
	kind byte
	text string
	line int
}

func (t dotToken) is(keyword string) bool {
	return t.kind == dotWord && strings.EqualFold(t.text, keyword)
}

func (t dotToken) isID() bool {
	return t.kind == dotWord || t.kind == dotString || t.kind == dotHTML
}

// dotScanner holds the current token. After the first error, which it keeps, the file seems to end.
type dotScanner struct {
	cursor
	token dotToken
	err   error
}

func (s *dotScanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
	s.unread, s.token.kind = "", dotEnd
}

func (s *dotScanner) skipSpace() {
	for s.unread != "" {
		switch {
		case s.unread[0] <= ' ':
			s.take(1)
		case s.unread[0] == '#', strings.HasPrefix(s.unread, "//"):
			comment, _, _ := strings.Cut(s.unread, "\n")
			s.take(len(comment))
		case strings.HasPrefix(s.unread, "/*"):
			if end := strings.Index(s.unread[2:], "*/"); end >= 0 {
				s.take(end + len("/**/"))
			} else {
				s.fail(attributeTruncated(s.file, s.line, "a comment"))
			}
		default:
			return
		}
	}
}

// advance moves on, and returns the token that was current.
func (s *dotScanner) advance() dotToken {
	previous := s.token
	s.skipSpace()
	t := dotToken{line: s.line}
	switch {
	case s.unread == "":
		t.line = max(1, previous.line)
	case strings.HasPrefix(s.unread, "--"), strings.HasPrefix(s.unread, "->"):
		t.kind, t.text = dotEdge, s.take(2)
	case s.unread[0] == '"':
		t.kind, t.text = dotString, s.quoted()
	case s.unread[0] == '<':
		t.kind, t.text = dotHTML, s.html()
	case dotWordLength(s.unread) > 0:
		t.kind, t.text = dotWord, s.take(dotWordLength(s.unread))
	case strings.IndexByte("{}[]=;,:", s.unread[0]) >= 0:
		t.text = s.take(1)
		t.kind = t.text[0]
	default:
		s.fail(s.file.errorAt(s.line, "unexpected %s (put the name or value in double quotes)", quote(s.unread[:1])))
	}
	if s.err == nil {
		s.token = t
	}
	return previous
}

// dotWordLength takes 10G, 1e-3 and r1.example as single words, where Graphviz would split them.
func dotWordLength(s string) int {
	isDigit := func(i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }
	numeric := isDigit(0) || s[0] == '.' || s[0] == '-'
	for i := range len(s) {
		switch c := s[i]; {
		case isDigit(i), 'a' <= c|0x20 && c|0x20 <= 'z', c == '_', c == '.', c >= utf8.RuneSelf:
		case i == 0 && c == '-' && (isDigit(1) || strings.HasPrefix(s, "-.")):
		case i > 0 && numeric && (c == '-' || c == '+') && s[i-1]|0x20 == 'e' && isDigit(i+1):
		default:
			return i
		}
	}
	return len(s)
}

// Inside quotes, DOT undoes only these escapes; a doubled backslash stays doubled.
var dotQuoteEscapes = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\n", "")

// quoted reads a string, and any that + joins to it.
func (s *dotScanner) quoted() string {
	var joined strings.Builder
	for {
		end := 1
		for ; end < len(s.unread) && s.unread[end] != '"'; end++ {
			if s.unread[end] == '\\' {
				end++
			}
		}
		if end >= len(s.unread) {
			s.fail(attributeTruncated(s.file, s.line, "a string"))
			return ""
		}
		joined.WriteString(dotQuoteEscapes.Replace(s.take(end + 1)[1:end]))
		if s.skipSpace(); !strings.HasPrefix(s.unread, "+") {
			return joined.String()
		}
		s.take(1)
		if s.skipSpace(); !strings.HasPrefix(s.unread, `"`) {
			s.fail(s.file.errorAt(s.line, "+ is not followed by a string (put what follows in double quotes)"))
			return ""
		}
	}
}

func (s *dotScanner) html() string {
	depth := 0
	for i := range len(s.unread) {
		switch s.unread[i] {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return s.take(i + 1)[1:i]
			}
		}
	}
	s.fail(attributeTruncated(s.file, s.line, "an HTML string"))
	return ""
}

func (s *dotScanner) accept(kind byte) bool {
	if s.token.kind != kind {
		return false
	}
	s.advance()
	return true
}

func (s *dotScanner) expect(kind byte) {
	if !s.accept(kind) {
		s.unexpected(string(rune(kind)))
	}
}

func (s *dotScanner) id() dotToken {
	if !s.token.isID() {
		s.unexpected("a name or a value")
	}
	return s.advance()
}

func (s *dotScanner) unexpected(wanted string) {
	if s.token.kind == dotEnd {
		s.fail(attributeTruncated(s.file, s.token.line, "the graph"))
		return
	}
	s.fail(s.file.errorAt(s.token.line, "expected %s but found %s (check the quotes and brackets before it)", wanted, quote(s.token.text)))
}
