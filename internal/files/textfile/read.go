// Package textfile reads the text files that people save, and guards their text in the CSV files that Spillway writes.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/spillway-te/spillway/internal/files/memory"
)

const (
	maxFileBytes = 2 << 30
	sniffedBytes = 4096
	// maxChunkBytes is how much is read between two looks at the memory.
	maxChunkBytes = 16 << 20
	// ByteOrderMark is dropped wherever it stands, so a writer must escape it.
	ByteOrderMark = "\uFEFF"
	// dosEndOfFile is the Ctrl-Z that some Windows tools append.
	dosEndOfFile = "\x1a"
)

// File is a file as every reader sees it.
type File struct {
	// Content is valid UTF-8 with no byte-order mark and no control characters but white space, its lines ending in "\n".
	Content string
	// Notes state what was guessed.
	Notes []string
}

// Read takes a file in any usual encoding, gzipped or not.
func Read(path string) (*File, error) {
	data, err := readBytes(path)
	if err != nil {
		// The name of the system call would tell a user nothing.
		if failed, ok := errors.AsType[*fs.PathError](err); ok {
			err = failed.Err
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return Decode(path, data)
}

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d GiB (check that it is the right one)", maxFileBytes>>30)

func readBytes(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a directory (name a file in it)")
	case info.Size() > maxFileBytes:
		return nil, errTooLarge
	}

	// Pipes and devices have no size and may never end, so judge the start before reading on.
	source := bufio.NewReaderSize(io.LimitReader(file, maxFileBytes+1), sniffedBytes)
	head, err := source.Peek(sniffedBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		return readGzip(source)
	}
	return readAll(source, head, info.Size())
}

func readGzip(packed io.Reader) ([]byte, error) {
	unpacked, err := gzip.NewReader(packed)
	if err == nil {
		source := bufio.NewReaderSize(io.LimitReader(unpacked, maxFileBytes+1), sniffedBytes)
		var head []byte
		if head, err = source.Peek(sniffedBytes); err == nil || errors.Is(err, io.EOF) {
			return readAll(source, head, 0)
		}
	}
	return nil, fmt.Errorf("the gzip data is damaged or cut short: %w", err)
}

func readAll(source io.Reader, head []byte, size int64) ([]byte, error) {
	if err := refuseBinary(head); err != nil {
		return nil, err
	}
	if err := roomFor(fmt.Sprintf("reading its %v", memory.Bytes(size)), memory.Text(size)); err != nil {
		return nil, err
	}
	// A buffer that doubles would take several times the text before its size is known.
	var chunks [][]byte
	for read, next := int64(0), size+sniffedBytes; ; next = min(read, maxChunkBytes) {
		chunk := bytes.NewBuffer(make([]byte, 0, next+bytes.MinRead))
		got, err := chunk.ReadFrom(io.LimitReader(source, next))
		chunks, read = append(chunks, chunk.Bytes()), read+got
		switch {
		case read > maxFileBytes:
			return nil, errTooLarge
		case err != nil:
			return nil, fmt.Errorf("the file is damaged or cut short: %w", err)
		case got < next && len(chunks) == 1:
			return chunks[0], nil
		}
		if err := roomFor(fmt.Sprintf("reading on after %v of text", memory.Bytes(read)), memory.Text(read)-memory.Bytes(read)); err != nil {
			return nil, err
		}
		if got < next {
			return join(chunks), nil
		}
	}
}

// join frees large chunks at once, since the estimate counts on their room for decoding.
func join(chunks [][]byte) []byte {
	data := bytes.Join(chunks, nil)
	if clear(chunks); len(data) > maxChunkBytes {
		runtime.GC()
	}
	return data
}

func roomFor(what string, need memory.Bytes) error {
	return memory.Need{What: what, Bytes: need, WayOut: "check that it is the right file, or use a machine with more"}.Check()
}

// CheckParsing refuses a text whose parsing would not fit in memory.
func CheckParsing(path, content string, syntax memory.Syntax) error {
	if err := roomFor(fmt.Sprintf("parsing its %v", memory.Bytes(len(content))), syntax.Parsing(content)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func refuseBinary(head []byte) error {
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return errors.New("the file is a zip archive or a workbook (unpack it, or save the sheet as CSV)")
	case bytes.IndexByte(head, 0) >= 0 && wideEncoding(head) == nil:
		return errors.New("the file is binary, not text (save or export it as plain text)")
	}
	return nil
}

// wideEncoding recognizes UTF-16 and UTF-32 by their byte-order marks, and unmarked UTF-16 by the
// zero halves of its first two characters. It returns nil for anything else.
func wideEncoding(data []byte) encoding.Encoding {
	startsWith := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	zerosFrom := func(i int) bool {
		return len(data) >= 4 && data[i] == 0 && data[i+2] == 0 && data[1-i] != 0 && data[3-i] != 0
	}
	switch {
	case startsWith("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case startsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case startsWith("\xff\xfe"), zerosFrom(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case startsWith("\xfe\xff"), zerosFrom(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Decode is Read for bytes at hand. The path only serves in errors.
func Decode(path string, data []byte) (*File, error) {
	t := &File{}
	source := wideEncoding(data)
	if source == nil && !utf8.Valid(data) {
		if bytes.HasPrefix(data, []byte(ByteOrderMark)) {
			return nil, fmt.Errorf("%s: the file is marked as UTF-8 but is not valid UTF-8 (save it again as UTF-8)", path)
		}
		// Unlike a wide encoding, this one grows as it is decoded.
		if err := roomFor("decoding it as Windows-1252", memory.Text(int64(len(data)))); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		source = charmap.Windows1252
		t.Notes = append(t.Notes, "the file is not UTF-8, so it was read as Windows-1252; save it as UTF-8 if names look wrong")
	}
	if source != nil {
		var err error
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return nil, fmt.Errorf("%s: %w (save the file as UTF-8)", path, err)
		}
	}

	// Files that were joined together have byte-order marks in the middle too.
	content := strings.ReplaceAll(string(data), ByteOrderMark, "")
	content = strings.TrimSuffix(content, dosEndOfFile)
	// Converting CRLF to CRLF a second time leaves two carriage returns.
	for _, ending := range []string{"\r\r\n", "\r\n", "\r"} {
		content = strings.ReplaceAll(content, ending, "\n")
	}
	if at := strings.IndexFunc(content, IsControl); at >= 0 {
		return nil, fmt.Errorf("%s:%d: found the control character %U, so the file is binary or damaged (save it as plain text)",
			path, 1+strings.Count(content[:at], "\n"), content[at])
	}
	if strings.TrimSpace(content) == "" {
		return nil, fmt.Errorf("%s: the file is empty (check that it was saved or copied in full)", path)
	}
	t.Content = content
	return t, nil
}

// IsControl reports whether Read refuses a character.
func IsControl(r rune) bool {
	return r < '\t' || '\r' < r && r < ' ' || r == '\x7f'
}
