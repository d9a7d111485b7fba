package repetita

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// A section of a REPETITA file is a line with its keyword and its number of rows, a line that
// names its columns, and the rows.
type section struct {
	keyword string
	columns []string
}

// sectionScanner walks over the lines of a file that are not blank.
type sectionScanner struct {
	file   *input.File
	unread string
	// line is the number of the current line, or of the last one once the file has ended.
	line int
	// fields holds the current line, and is empty once the file has ended.
	fields []string
}

func newSectionScanner(file *input.File) *sectionScanner {
	s := &sectionScanner{file: file, unread: file.Content}
	s.advance()
	return s
}

func (s *sectionScanner) advance() {
	s.fields = s.fields[:0]
	for len(s.fields) == 0 && s.unread != "" {
		var line string
		line, s.unread, _ = strings.Cut(s.unread, "\n")
		s.line++
		for field := range strings.FieldsSeq(line) {
			s.fields = append(s.fields, field)
		}
	}
}

func (s *sectionScanner) ended() bool { return len(s.fields) == 0 }

func (s *sectionScanner) startsWith(sec section) bool {
	return !s.ended() && strings.EqualFold(s.fields[0], sec.keyword)
}

// atHeading goes by the number of fields too, because a row's label may be a keyword.
func (s *sectionScanner) atHeading() bool {
	return len(s.fields) <= 2 && (s.startsWith(nodeSection) || s.startsWith(edgeSection) || s.startsWith(demandSection))
}

func (s *sectionScanner) errorf(format string, args ...any) error {
	return s.file.ErrorAt(s.line, format, args...)
}

// found describes the current line for a message.
func (s *sectionScanner) found() string {
	if s.ended() {
		return "the end of the file"
	}
	return phrase.Quote(strings.Join(s.fields, " "))
}

// readSection passes each row to accept, its fields in the order of sec.columns.
func (s *sectionScanner) readSection(sec section, accept func(row []string) error) error {
	headingLine := s.line
	promised, err := s.readHeading(sec)
	if err != nil {
		return err
	}
	if promised == 0 && (s.ended() || s.atHeading()) {
		return nil
	}
	names := slices.Clone(s.fields)
	positions, err := s.readColumnNames(sec)
	if err != nil {
		return err
	}

	rows, row := 0, make([]string, len(positions))
	for ; !s.ended() && !s.atHeading(); s.advance() {
		if err := s.checkWidth(names); err != nil {
			return err
		}
		if rows++; rows > promised {
			return s.errorf("more rows than the %d that %s promises on line %d (correct the count, or remove the extra rows)",
				promised, sec.keyword, headingLine)
		}
		for i, position := range positions {
			row[i] = s.fields[position]
		}
		if err := accept(row); err != nil {
			return s.errorf("%w", err)
		}
	}
	switch {
	case rows == promised:
		return nil
	case s.ended():
		return s.errorf("the file ends after %d of the %s that %s promises on line %d (if it was not cut short, correct the count)",
			rows, phrase.Counted(promised, "row"), sec.keyword, headingLine)
	default:
		return s.file.ErrorAt(headingLine, "%s promises %s, but the section has %d (correct the count)",
			sec.keyword, phrase.Counted(promised, "row"), rows)
	}
}

func (s *sectionScanner) readHeading(sec section) (rows int, err error) {
	if !s.startsWith(sec) || len(s.fields) != 2 {
		return 0, s.errorf("expected %s and a count, found %s (a section of a REPETITA file starts like \"%s 12\")",
			sec.keyword, s.found(), sec.keyword)
	}
	rows, err = strconv.Atoi(s.fields[1])
	if errors.Is(err, strconv.ErrRange) && rows > 0 {
		return 0, s.errorf("the %s count %s is too large (give the number of rows that follow)", sec.keyword, phrase.Quote(s.fields[1]))
	}
	if err != nil || rows < 0 {
		return 0, s.errorf("%s is not a count of %s (give the number of rows that follow)", phrase.Quote(s.fields[1]), sec.keyword)
	}
	s.advance()
	return rows, nil
}

// readColumnNames finds each column by its name, so that a file with another order is not misread.
func (s *sectionScanner) readColumnNames(sec section) (positions []int, err error) {
	for _, column := range sec.columns {
		isColumn := func(field string) bool { return strings.EqualFold(field, column) }
		position := slices.IndexFunc(s.fields, isColumn)
		if position < 0 {
			return nil, s.errorf("expected column names that include %q, found %s (the line after %s should read %q)",
				column, s.found(), sec.keyword, strings.Join(sec.columns, " "))
		}
		if slices.ContainsFunc(s.fields[position+1:], isColumn) {
			return nil, s.errorf("two columns are named %q (remove or rename one)", column)
		}
		positions = append(positions, position)
	}
	s.advance()
	return positions, nil
}

func (s *sectionScanner) checkWidth(names []string) error {
	width := len(names)
	var wayOut string
	switch {
	case len(s.fields) == width:
		return nil
	case len(s.fields) > width:
		wayOut = "labels cannot contain spaces, and the format has no comments"
	case s.unread == "":
		wayOut = "the file may have been cut short"
	default:
		wayOut = "give a value under each of " + phrase.Quote(strings.Join(names, " "))
	}
	return s.errorf("expected %d columns, found %d in %s (%s)", width, len(s.fields), s.found(), wayOut)
}

func (s *sectionScanner) expectEnd() error {
	if s.ended() {
		return nil
	}
	return s.errorf("expected the end of the file, found %s (a file holds one network or one traffic matrix)", s.found())
}
