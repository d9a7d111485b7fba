package csvtable

import (
	"strings"
	"unicode"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
)

// delimiters are tried in order. Spaces come last, for columns that were lined up by hand.
const delimiters = "\t;,| "

// titleRows is how far down a header may be.
const titleRows = 50

// rows reads delimited text a row at a time. It is more forgiving than encoding/csv, which
// refuses padding around quotes and cannot trim cells in tab-separated text.
type rows struct {
	file      *input.File
	delimiter byte
	unread    string
	// line is where the current row starts, and nextLine where the one after it does.
	line, nextLine int
	cells          []string
	// width counts the cells before the empty ones on the right were dropped.
	width int
	err   error
	// hasComments is true if no row can start with #, as the header of a column of numbers may.
	hasComments bool
	// footnotes is the text that was cut off below the table.
	footnotes string
}

func newRows(file *input.File, delimiter byte) *rows {
	return &rows{file: file, delimiter: delimiter, unread: file.Content, nextLine: 1}
}

func (r *rows) errorf(format string, args ...any) error {
	return r.file.ErrorAt(r.line, format, args...)
}

// cell returns "" for a column that is absent, or that the row stops short of.
func (r *rows) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// next moves to the next row that has content, and drops its empty cells on the right.
func (r *rows) next() bool {
	for r.err == nil && r.unread != "" {
		r.line, r.cells = r.nextLine, r.cells[:0]
		for more := true; more; {
			more = r.readCell()
		}
		for r.width = len(r.cells); len(r.cells) > 0 && r.cells[len(r.cells)-1] == ""; {
			r.cells = r.cells[:len(r.cells)-1]
		}
		isComment := len(r.cells) == 1 && r.cells[0][0] == '#' || len(r.cells) > 0 && (strings.HasPrefix(r.cells[0], "# ") || r.cells[0] == "#" && r.delimiter == ' ' || r.hasComments && strings.HasPrefix(r.cells[0], "#"))
		if len(r.cells) > 0 && !isComment {
			return r.err == nil
		}
	}
	return false
}

// parts reports whether a character ends a cell. Columns that were lined up by hand may have tabs among their spaces.
func (r *rows) parts(c byte) bool { return c == r.delimiter || c == '\t' && r.delimiter == ' ' }

func (r *rows) readCell() (more bool) {
	r.unread = strings.TrimLeftFunc(r.unread, func(c rune) bool {
		return c != '\n' && (c != rune(r.delimiter) || c == ' ') && unicode.IsSpace(c)
	})
	quoted := ""
	if strings.HasPrefix(r.unread, `"`) {
		quoted = r.readQuoted()
	}
	end := 0
	for end < len(r.unread) && !r.parts(r.unread[end]) && r.unread[end] != '\n' {
		end++
	}
	r.cells = append(r.cells, strings.TrimSpace(quoted+r.unread[:end]))
	if more = end < len(r.unread) && r.parts(r.unread[end]); !more {
		r.nextLine++
	}
	r.unread = r.unread[min(end+1, len(r.unread)):]
	return more
}

func (r *rows) readQuoted() string {
	end := 1
	for {
		length := strings.IndexByte(r.unread[end:], '"')
		if length < 0 {
			r.err, r.unread = r.errorf("a quote opens here and never closes (write a quote inside a name as two)"), ""
			return ""
		}
		if end += length + 1; !strings.HasPrefix(r.unread[end:], `"`) {
			break
		}
		end++
	}
	quoted := r.unread[1 : end-1]
	r.unread, r.nextLine = r.unread[end:], r.nextLine+strings.Count(quoted, "\n")
	return strings.ReplaceAll(quoted, `""`, `"`)
}

// findHeader returns the rows of a file, at the first that passes a test under any delimiter.
func findHeader(file *input.File, isHeader func(*rows) bool) (header *rows) {
	for i := range len(delimiters) {
		r := newRows(file, delimiters[i])
		for tried := 0; tried < titleRows && r.next() && (header == nil || r.line < header.line); tried++ {
			if isHeader(r) {
				header = r
				break
			}
		}
	}
	if header != nil && header.delimiter == '\t' && !header.fits(len(header.cells)) {
		// The header has tabs, and some rows have spaces.
		blanks := *header.ahead()
		if blanks.delimiter = ' '; blanks.fits(len(header.cells)) {
			header.delimiter = ' '
		}
	}
	return header
}

// ahead returns a copy that can read on without moving r.
func (r *rows) ahead() *rows {
	other := *r
	other.cells = nil
	return &other
}

// fits reports whether the next few rows all have so many cells.
func (r *rows) fits(cells int) bool {
	ahead := r.ahead()
	for tried := 0; tried < titleRows && ahead.next(); tried++ {
		if len(ahead.cells) > cells || ahead.width < cells {
			return false
		}
	}
	return true
}

// above returns the text before the current row.
func (r *rows) above() string {
	end := 0
	for range r.line - 1 {
		end += strings.IndexByte(r.file.Content[end:], '\n') + 1
	}
	return r.file.Content[:end]
}

// numbersBelow returns a reader for the numeric columns under the current row.
func (r *rows) numbersBelow(holdsNumbers func(column int) bool) cell.Numbers {
	start := *r.ahead()
	return cell.NewNumbers(r.file.Path, r.delimiter, func(yield func(string) bool) {
		for ahead := start; ahead.next(); {
			for column, field := range ahead.cells {
				if holdsNumbers(column) && !yield(field) {
					return
				}
			}
		}
	})
}
