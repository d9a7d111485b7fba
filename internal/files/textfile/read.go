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
	// IsBinary is true if Content is the bytes of a file that Options.Binary has accepted, as they are.
	IsBinary bool
}

// Options are for a reader that knows more than [Read] does.
type Options struct {
	// Encoding, if set, is that of a file that is not UTF-8 and has no byte-order mark.
	// EncodingAdvice tells the user how to set it, where it has to be guessed.
	Encoding, EncodingAdvice string
	// Binary, if set, sees the first bytes. It may accept a file that is no text, or refuse one in its own words.
	Binary func(head []byte) (accepted bool, err error)
	// Clean, if set, may change the decoded text before control characters are refused.
	Clean func(content string) string
}

// Read takes a file in any usual encoding, gzipped or not.
func Read(path string) (*File, error) { return Options{}.Read(path) }

// Read is the package's Read, with these options.
func (o Options) Read(path string) (*File, error) {
	data, err := o.readBytes(path)
	if err != nil {
		// The name of the system call would tell a user nothing.
		if failed, ok := errors.AsType[*fs.PathError](err); ok {
			err = failed.Err
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if isBinary, _ := o.judge(data[:min(len(data), sniffedBytes)]); isBinary {
		return &File{Content: string(data), IsBinary: true}, nil
	}
	return o.Decode(path, data)
}

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d GiB (check that it is the right one)", maxFileBytes>>30)

func (o Options) readBytes(path string) ([]byte, error) {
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
		return o.readGzip(source)
	}
	return o.readAll(source, head, info.Size())
}

func (o Options) readGzip(packed io.Reader) ([]byte, error) {
	unpacked, err := gzip.NewReader(packed)
	if err == nil {
		source := bufio.NewReaderSize(io.LimitReader(unpacked, maxFileBytes+1), sniffedBytes)
		var head []byte
		if head, err = source.Peek(sniffedBytes); err == nil || errors.Is(err, io.EOF) {
			return o.readAll(source, head, 0)
		}
	}
	return nil, fmt.Errorf("the gzip data is damaged or cut short: %w", err)
}

func (o Options) readAll(source io.Reader, head []byte, size int64) ([]byte, error) {
	if _, err := o.judge(head); err != nil {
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

// judge refuses a file that is not text, unless the caller wants it.
func (o Options) judge(head []byte) (isBinary bool, err error) {
	if o.Binary != nil {
		if isBinary, err = o.Binary(head); isBinary || err != nil {
			return isBinary, err
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return false, errors.New("the file is a zip archive or a workbook (unpack it, or save the sheet as CSV)")
	case bytes.IndexByte(head, 0) >= 0 && wideEncoding(head) == nil && o.Encoding == "":
		return false, errors.New("the file is binary, not text (save or export it as plain text)")
	}
	return false, nil
}
