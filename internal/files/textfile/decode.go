package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/spillway-te/spillway/internal/files/memory"
)

// EncodingNamed takes the names that browsers and Python know, such as latin2, cp1250 and shift_jis.
func EncodingNamed(name string) (encoding.Encoding, error) {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "_", "-"), strings.NewReplacer("-", "", "_", "").Replace(name)} {
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return found, nil
		}
		if found, _ := ianaindex.IANA.Encoding(spelling); found != nil {
			return found, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %.40q (use a name such as utf-8, windows-1250, iso-8859-2 or shift_jis)", name)
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)

// encodingOf returns nil for UTF-8, and a note if it had to guess.
func (o Options) encodingOf(data []byte) (source encoding.Encoding, note string, err error) {
	if wide := wideEncoding(data); wide != nil {
		return wide, "", nil
	}
	// Text in another encoding is hardly ever valid UTF-8, so one option serves for files of which only some need it.
	if utf8.Valid(data) && (o.Encoding == "" || !bytes.ContainsRune(data, 0)) {
		return nil, "", nil
	}
	if declared := xmlDeclaration.FindSubmatch(data[:min(len(data), sniffedBytes)]); o.Encoding == "" && declared != nil {
		if source, _ := EncodingNamed(string(declared[1])); source != nil && source != unicode.UTF8 && !bytes.HasPrefix(bytes.ToUpper(declared[1]), []byte("UTF")) {
			return source, "", nil
		}
	}
	if o.Encoding != "" {
		source, err = EncodingNamed(o.Encoding)
	}
	switch {
	case source == unicode.UTF8 || bytes.HasPrefix(data, []byte(ByteOrderMark)):
		return nil, "", errors.New("the file is marked as UTF-8 but is not valid UTF-8 (save it again as UTF-8)")
	case o.Encoding != "":
		return source, "", err
	}
	return charmap.Windows1252, "the file is not UTF-8, so it was read as Windows-1252; if names look wrong, " + cmp.Or(o.EncodingAdvice, "save it as UTF-8"), nil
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
func (o Options) Decode(path string, data []byte) (*File, error) {
	t := &File{}
	source, note, err := o.encodingOf(data)
	if note != "" {
		t.Notes = []string{note}
	}
	// Unlike a wide encoding, a narrow one grows as it is decoded.
	if err == nil && source != nil && wideEncoding(data) == nil {
		err = roomFor("decoding it", memory.Text(int64(len(data))))
	}
	if err == nil && source != nil {
		data, err = source.NewDecoder().Bytes(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}

	// Files that were joined together have byte-order marks in the middle too.
	content := strings.ReplaceAll(string(data), ByteOrderMark, "")
	content = strings.TrimSuffix(content, dosEndOfFile)
	// Converting CRLF to CRLF a second time leaves two carriage returns.
	for _, ending := range []string{"\r\r\n", "\r\n", "\r"} {
		content = strings.ReplaceAll(content, ending, "\n")
	}
	if o.Clean != nil {
		content = o.Clean(content)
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
