package input_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encoded := func(e encoding.Encoding) string { return check.Must(e.NewEncoder().String(formattest.Triangle)) }
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(formattest.Triangle) }
	clean := check.Must(formattest.NetworkFrom(formattest.Triangle))
	for name, content := range map[string]string{
		"UTF-8 with a mark": encoded(unicode.UTF8BOM),
		"UTF-16LE":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE unmarked": encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE unmarked": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":          encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"UTF-32BE":          encoded(utf32.UTF32(utf32.BigEndian, utf32.UseBOM)),
		"CRLF":              replaced("\n", "\r\n"),
		"CR":                replaced("\n", "\r"),
		"tabs":              replaced(" ", "\t"),
		"no-break spaces":   replaced(" ", "\u00a0"),
		"padding":           replaced("\n", " \n\n\t "),
		"keyword case":      replaced("NODES", "nodes", "EDGES", "Edges", "label", "LABEL"),
		"no last newline":   strings.TrimSpace(formattest.Triangle),
		"Ctrl-Z":            formattest.Triangle + "\x1a",
	} {
		t.Run(name, func(t *testing.T) { check.Equal(t, check.Must(formattest.LoadSaved(t, content)), clean) })
	}

	legacy := check.Must(formattest.LoadSaved(t, encoded(charmap.Windows1252)))
	check.Equal(t, legacy.Routers, clean.Routers)
	if len(legacy.Notes) != 1 || !strings.Contains(legacy.Notes[0], "Windows-1252") {
		t.Errorf("notes %q do not state the guessed encoding", legacy.Notes)
	}
}

func TestLineNumbersDoNotDependOnLineEndings(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
		_, err := formattest.NetworkFrom(strings.NewReplacer("\n", ending, "4e2", "?").Replace(formattest.Triangle))
		check.Error(t, err, "net.graph:11: ")
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"":                              "net.graph: the file is empty",
		"\uFEFF \r\n":                   "net.graph: the file is empty",
		"\x89PNG\r\n\x1a\n\x00\x00":     "net.graph: the file is binary",
		"\x1f\x8b\x08\x00":              "net.graph: the gzip data is damaged",
		"\uFEFFNODES 1\n\xe9":           "net.graph: the file is marked as UTF-8 but is not",
		"NODES 1\nlabel x y\n\x1b[0m 0": "net.graph:3: found the control character U+001B",
	} {
		_, err := formattest.LoadSaved(t, content)
		check.Error(t, err, want)
	}
}
