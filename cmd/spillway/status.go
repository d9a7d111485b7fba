package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	redrawInterval = 100 * time.Millisecond
	clearLine      = "\r\x1b[K"
)

// statusLine is the last line of a terminal, redrawn as work goes on. Where the
// output is not a terminal it prints only notes.
type statusLine struct {
	out  io.Writer
	live bool
	fd   int
	stop chan struct{}
	done sync.WaitGroup

	mu   sync.Mutex
	text func() string
}

func newStatusLine(out io.Writer) *statusLine {
	s := &statusLine{out: out, stop: make(chan struct{})}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		s.live, s.fd = true, int(file.Fd())
		s.done.Go(s.redraw)
	}
	return s
}

// set takes a function, so that text is only formatted as often as it is drawn.
func (s *statusLine) set(text func() string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.text = text
}

func (s *statusLine) show(text string) { s.set(func() string { return text }) }

func (s *statusLine) note(text string) {
	if !strings.HasPrefix(text, "warning: ") {
		text = "note: " + text
	}
	text = printable(text)
	// In a file a note stays one line, for grep. On a terminal its indent sets it off from the summary.
	if width, _, err := term.GetSize(s.fd); s.live && err == nil {
		text = strings.Join(fill(strings.Split(text, " "), width-2), "\n  ")
	}
	s.print(text + "\n")
}

func (s *statusLine) print(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.live {
		text = clearLine + text
	}
	_, _ = io.WriteString(s.out, text)
}

func (s *statusLine) redraw() {
	ticker, began := time.NewTicker(redrawInterval), time.Now()
	defer ticker.Stop()
	for {
		select {
		case <-s.stop:
			s.print("")
			return
		case <-ticker.C:
		}
		s.mu.Lock()
		text := s.text
		s.mu.Unlock()
		if text == nil {
			continue
		}
		line := []rune(fmt.Sprintf("%5.1fs  %s", time.Since(began).Seconds(), text()))
		// A line that wrapped could not be cleared.
		if width, _, err := term.GetSize(s.fd); err == nil && width > 1 {
			line = line[:min(len(line), width-1)]
		}
		s.print(string(line))
	}
}

func (s *statusLine) close() {
	close(s.stop)
	s.done.Wait()
}

// bar draws how much of some work is done.
func bar(done, total int) string {
	const width = 24
	filled := width * done / total
	return "[" + strings.Repeat("#", filled) + strings.Repeat(".", width-filled) + "]"
}
