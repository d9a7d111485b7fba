package topologies

import (
	"fmt"

	"github.com/spillway-te/spillway/internal/textfile"
)

// sniffedBytes is how much of a file its format is recognized by.
const sniffedBytes = 4096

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
