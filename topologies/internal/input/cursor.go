package input

import (
	"iter"
	"strings"
)

// headBytes is how much of a file its format is recognized by. It leaves room for a licence in a comment.
const headBytes = 64 << 10

// Cursor is a scanner's place in a file.
type Cursor struct {
	File   *File
	Unread string
	Line   int
}

// Start returns a cursor at the first line.
func (t *File) Start() Cursor { return Cursor{t, t.Content, 1} }

// Head is start for recognizing a format, which must not take longer on a larger file.
func (t *File) Head() Cursor { return Cursor{t, t.Content[:min(len(t.Content), headBytes)], 1} }

// Take consumes so many bytes, and returns them.
func (c *Cursor) Take(length int) string {
	taken := c.Unread[:length]
	c.Unread = c.Unread[length:]
	c.Line += strings.Count(taken, "\n")
	return taken
}

// TakeUntil consumes up to the first of the stops, or to the end.
func (c *Cursor) TakeUntil(stops string) string {
	if end := strings.IndexAny(c.Unread, stops); end >= 0 {
		return c.Take(end)
	}
	return c.Take(len(c.Unread))
}

// Lines yields the number and the trimmed text of each line that is not blank.
func Lines(content string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(content) {
			if number, line = number+1, strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// HeadLines is Head up to its last whole line.
func (t *File) HeadLines() string {
	head := t.Head().Unread
	if len(head) == len(t.Content) {
		return head
	}
	return head[:strings.LastIndexByte(head, '\n')+1]
}
