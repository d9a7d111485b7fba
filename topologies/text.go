package topologies

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

// headBytes is how much of a file its format is recognized by. It leaves room for a licence in a comment.
const headBytes = 64 << 10

// text is a file's content, with what an error about it needs.
type text struct {
	path    string
	content string
	notes   []string
}

func (t *text) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", t.path, line, fmt.Errorf(format, args...))
}

func readText(path string) (*text, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return &text{path, file.Content, file.Notes}, nil
}

// cursor is a scanner's place in a file.
type cursor struct {
	file   *text
	unread string
	line   int
}

func (t *text) start() cursor { return cursor{t, t.content, 1} }

// head is start for recognizing a format, which must not take longer on a larger file.
func (t *text) head() cursor { return cursor{t, t.content[:min(len(t.content), headBytes)], 1} }

func (c *cursor) take(length int) string {
	taken := c.unread[:length]
	c.unread = c.unread[length:]
	c.line += strings.Count(taken, "\n")
	return taken
}

func (c *cursor) takeUntil(stops string) string {
	if end := strings.IndexAny(c.unread, stops); end >= 0 {
		return c.take(end)
	}
	return c.take(len(c.unread))
}

func xmlDecoder(content string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(content))
	// The content is UTF-8 by now, whatever its declaration says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// xmlRoot returns the name of the first element, or "" if the file does not start as XML.
func (t *text) xmlRoot(newDecoder func(content string) *xml.Decoder) string {
	head := strings.TrimSpace(t.head().unread)
	if !strings.HasPrefix(head, "<") {
		return ""
	}
	for decoder := newDecoder(head); ; {
		token, err := decoder.RawToken()
		if root, ok := token.(xml.StartElement); ok || err != nil {
			return root.Name.Local
		}
	}
}
