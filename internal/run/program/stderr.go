package program

import (
	"bytes"
	"strings"
	"sync"
)

const (
	keptBytes  = 64 << 10
	shownLines = 20
)

// stderr keeps the end of what a program has said and no one has been told.
type stderr struct {
	mu   sync.Mutex
	text []byte
}

func (s *stderr) Write(more []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.text = append(s.text, more...)
	s.text = s.text[max(len(s.text)-keptBytes, 0):]
	return len(more), nil
}

// take removes the lines that are whole, or else everything.
func (s *stderr) take(onlyWhole bool) (lines []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	end := len(s.text)
	if onlyWhole {
		end = bytes.LastIndexByte(s.text, '\n') + 1
	}
	for line := range strings.Lines(string(s.text[:end])) {
		lines = append(lines, strings.TrimRight(line, "\r\n"))
	}
	s.text = s.text[end:]
	return lines
}

// ending is for the end of an error.
func (s *stderr) ending() string {
	lines := s.take(false)
	if len(lines) == 0 {
		return ""
	}
	text := "\nits stderr ends:"
	for _, line := range lines[max(len(lines)-shownLines, 0):] {
		text += "\n  " + shortened(line)
	}
	return text
}

func shortened(line string) string {
	const longest = 200
	if len(line) > longest {
		return strings.ToValidUTF8(line[:longest], "") + "…"
	}
	return line
}
