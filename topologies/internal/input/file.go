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
	// IsBinary is true for a .npy file, whose Content is its bytes.
	IsBinary bool
	Options  Options
	// Section is set if the Content is only that part of the file.
	Section string
}

// Place names the file, and the section.
func (t *File) Place() string {
	if t.Section != "" {
		return t.Section + " in " + t.Path
	}
	return t.Path
}

// ErrorAt puts the path and the line in front of an error.
func (t *File) ErrorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", t.Path, line, fmt.Errorf(format, args...))
}

// Read reads and decodes the file at path.
func Read(path string, options Options) (*File, error) {
	options, err := options.Resolved()
	if err != nil {
		return nil, err
	}
	file, err := options.Text(path).Read(path)
	if err != nil {
		return nil, err
	}
	return &File{Path: path, Content: file.Content, Notes: file.Notes, IsBinary: file.IsBinary, Options: options}, nil
}

// Text says how the file at path is turned into text.
func (o Options) Text(path string) textfile.Options {
	return textfile.Options{
		Encoding: o.Encoding, EncodingAdvice: "name its encoding with --encoding", Clean: cleanCapture,
		Binary: func(head []byte) (bool, error) { return judgeBinary(path, head) },
	}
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
