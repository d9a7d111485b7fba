package input

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/files/textfile"
)

// MaxNesting bounds the depth of lists, elements and subgraphs.
const MaxNesting = 100

// File is a file's content, with what an error about it needs.
type File struct {
	Path    string
	Content string
	Notes   []string
}

// ErrorAt puts the path and the line in front of an error.
func (t *File) ErrorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", t.Path, line, fmt.Errorf(format, args...))
}

// Read reads and decodes the file at path.
func Read(path string) (*File, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return &File{path, file.Content, file.Notes}, nil
}

// CheckParsing refuses a file whose parsing would not fit in memory.
func (t *File) CheckParsing(syntax memory.Syntax) error {
	return textfile.CheckParsing(t.Path, t.Content, syntax)
}

// Stem is the name of the file, less its folder and extension.
func (t *File) Stem() string {
	base := strings.TrimSuffix(filepath.Base(t.Path), ".gz")
	return strings.ToValidUTF8(strings.TrimSuffix(base, filepath.Ext(base)), "\uFFFD")
}

// TooDeep is the error for nesting beyond [MaxNesting].
func (t *File) TooDeep(line int) error {
	return t.ErrorAt(line, "the nesting is deeper than the limit of %d (flatten the file)", MaxNesting)
}

// Truncated is the error for a file that ends inside something.
func (t *File) Truncated(line int, inside string) error {
	return t.ErrorAt(line, "the file ends inside %s (check that it was saved or copied in full)", inside)
}
