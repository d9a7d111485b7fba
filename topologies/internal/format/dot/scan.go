package dot

import (
	"strings"
	"unicode/utf8"

	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// The kinds of token, besides punctuation, which stands for itself.
const endToken, wordToken, stringToken, htmlToken, edgeToken = 0, 'w', '"', '<', '-'

type token struct {
	kind byte
	text string
	line int
}

func (t token) is(keyword string) bool {
	return t.kind == wordToken && strings.EqualFold(t.text, keyword)
}

func (t token) isID() bool {
	return t.kind == wordToken || t.kind == stringToken || t.kind == htmlToken
}

// scanner holds the current token. After the first error, which it keeps, the file seems to end.
type scanner struct {
	input.Cursor
	token token
	err   error
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
	s.Unread, s.token.kind = "", endToken
}

func (s *scanner) skipSpace() {
	for s.Unread != "" {
		switch {
		case s.Unread[0] <= ' ':
			s.Take(1)
		case s.Unread[0] == '#', strings.HasPrefix(s.Unread, "//"):
			comment, _, _ := strings.Cut(s.Unread, "\n")
			s.Take(len(comment))
		case strings.HasPrefix(s.Unread, "/*"):
			if end := strings.Index(s.Unread[2:], "*/"); end >= 0 {
				s.Take(end + len("/**/"))
			} else {
				s.fail(s.File.Truncated(s.Line, "a comment"))
			}
		default:
			return
		}
	}
}

// advance moves on, and returns the token that was current.
func (s *scanner) advance() token {
	previous := s.token
	s.skipSpace()
	t := token{line: s.Line}
	switch {
	case s.Unread == "":
		t.line = max(1, previous.line)
	case strings.HasPrefix(s.Unread, "--"), strings.HasPrefix(s.Unread, "->"):
		t.kind, t.text = edgeToken, s.Take(2)
	case s.Unread[0] == '"':
		t.kind, t.text = stringToken, s.quoted()
	case s.Unread[0] == '<':
		t.kind, t.text = htmlToken, s.html()
	case wordLength(s.Unread) > 0:
		t.kind, t.text = wordToken, s.Take(wordLength(s.Unread))
	case strings.IndexByte("{}[]=;,:", s.Unread[0]) >= 0:
		t.text = s.Take(1)
		t.kind = t.text[0]
	default:
		s.fail(s.File.ErrorAt(s.Line, "unexpected %s (put the name or value in double quotes)", phrase.Quote(s.Unread[:1])))
	}
	if s.err == nil {
		s.token = t
	}
	return previous
}

// wordLength takes 10G, 1e-3 and r1.example as single words, where Graphviz would split them.
func wordLength(s string) int {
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
var quoteEscapes = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\n", "")

// quoted reads a string, and any that + joins to it.
func (s *scanner) quoted() string {
	var joined strings.Builder
	for {
		end := 1
		for ; end < len(s.Unread) && s.Unread[end] != '"'; end++ {
			if s.Unread[end] == '\\' {
				end++
			}
		}
		if end >= len(s.Unread) {
			s.fail(s.File.Truncated(s.Line, "a string"))
			return ""
		}
		joined.WriteString(quoteEscapes.Replace(s.Take(end + 1)[1:end]))
		if s.skipSpace(); !strings.HasPrefix(s.Unread, "+") {
			return joined.String()
		}
		s.Take(1)
		if s.skipSpace(); !strings.HasPrefix(s.Unread, `"`) {
			s.fail(s.File.ErrorAt(s.Line, "+ is not followed by a string (put what follows in double quotes)"))
			return ""
		}
	}
}

func (s *scanner) html() string {
	depth := 0
	for i := range len(s.Unread) {
		switch s.Unread[i] {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return s.Take(i + 1)[1:i]
			}
		}
	}
	s.fail(s.File.Truncated(s.Line, "an HTML string"))
	return ""
}

func (s *scanner) accept(kind byte) bool {
	if s.token.kind != kind {
		return false
	}
	s.advance()
	return true
}

func (s *scanner) expect(kind byte) {
	if !s.accept(kind) {
		s.unexpected(string(rune(kind)))
	}
}

func (s *scanner) id() token {
	if !s.token.isID() {
		s.unexpected("a name or a value")
	}
	return s.advance()
}

func (s *scanner) unexpected(wanted string) {
	if s.token.kind == endToken {
		s.fail(s.File.Truncated(s.token.line, "the graph"))
		return
	}
	s.fail(s.File.ErrorAt(s.token.line, "expected %s but found %s (check the quotes and brackets before it)", wanted, phrase.Quote(s.token.text)))
}
