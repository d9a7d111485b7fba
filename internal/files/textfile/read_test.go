package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/files/memory"
)

// endless repeats a line, like a pipe that never closes, and counts what it gave.
type endless struct{ given int }

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, bytes.Repeat([]byte("a,b\n"), 1024))
	e.given += n
	return n, nil
}

func TestReadingStopsOnceTheTextCannotFit(t *testing.T) {
	t.Setenv(memory.Variable, "100MB")
	source := &endless{}
	if _, err := (Options{}).readAll(source, nil, 0); !errors.Is(err, memory.ErrShort) || source.given < 25e6 || source.given > 55e6 {
		t.Errorf("a pipe: read %d bytes, and got %v", source.given, err)
	}
	source = &endless{}
	if _, err := (Options{}).readAll(source, nil, 40e6); !errors.Is(err, memory.ErrShort) || source.given > 0 {
		t.Errorf("a file of known size: read %d bytes, and got %v", source.given, err)
	}
}

func TestPackedTextIsReadWholeOrRefused(t *testing.T) {
	for name, line := range map[string]string{"UTF-8": "a,b\n", "UTF-16": "a\x00,\x00b\x00\n\x00"} {
		const size = 20 << 20
		var member bytes.Buffer
		packer := gzip.NewWriter(&member)
		_, err := io.WriteString(packer, strings.Repeat(line, size/20/len(line)))
		path := filepath.Join(t.TempDir(), "packed.gz")
		if err := errors.Join(err, packer.Close(), os.WriteFile(path, bytes.Repeat(member.Bytes(), 20), 0o666)); err != nil {
			t.Fatal(err)
		}
		t.Setenv(memory.Variable, "40MB")
		if _, err := Read(path); !errors.Is(err, memory.ErrShort) || !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("%s in 40 MB: %v", name, err)
		}
		t.Setenv(memory.Variable, "100MB")
		if file, err := Read(path); err != nil || file.Content != strings.Repeat("a,b\n", size/len(line)) {
			t.Errorf("%s in 100 MB: the text differs, or %v", name, err)
		}
	}
}
