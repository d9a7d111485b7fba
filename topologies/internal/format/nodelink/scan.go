package nodelink

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/input"
)

// scanner walks over JSON one token at a time, so that every value has a line.
type scanner struct {
	file    *input.File
	decoder *json.Decoder
	// line is that of the byte at offset, the end of the latest token.
	line, offset int
	depth        int
}

func (s *scanner) next() (json.Token, error) {
	token, err := s.decoder.Token()
	offset := max(s.offset, int(s.decoder.InputOffset()))
	s.line += strings.Count(s.file.Content[s.offset:offset], "\n")
	s.offset = offset
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, s.file.Truncated(s.line, "a JSON value")
	case err != nil:
		return nil, s.errorf("this is not valid JSON: %w (correct it; JSON has no comments or trailing commas)", err)
	case token == json.Delim('{'), token == json.Delim('['):
		if s.depth++; s.depth > input.MaxNesting {
			return nil, s.file.TooDeep(s.line)
		}
	case token == json.Delim('}'), token == json.Delim(']'):
		s.depth--
	}
	return token, nil
}

func (s *scanner) errorf(format string, args ...any) error {
	return s.file.ErrorAt(s.line, format, args...)
}

// each visits the members of the object or array that first opens; null has none. The visitor
// gets a value's first token, and must consume the rest.
func (s *scanner) each(what string, first json.Token, open json.Delim, visit func(key string, value json.Token) error) error {
	if first == nil {
		return nil
	}
	if first != open {
		return s.errorf("%s must start with %v (write it as NetworkX's node_link_data does)", what, open)
	}
	for s.decoder.More() {
		var key string
		if open == '{' {
			token, err := s.next()
			if err != nil {
				return err
			}
			key, _ = token.(string)
		}
		value, err := s.next()
		if err != nil {
			return err
		}
		if err := visit(key, value); err != nil {
			return err
		}
	}
	_, err := s.next()
	return err
}

func (s *scanner) skip(first json.Token) error {
	open, nested := first.(json.Delim)
	if !nested {
		return nil
	}
	return s.each("", first, open, func(_ string, value json.Token) error { return s.skip(value) })
}

// text consumes a value. It gives a string as it is, null as nothing, and the rest as compact JSON.
func (s *scanner) text(first json.Token) (string, error) {
	switch first := first.(type) {
	case nil:
		return "", nil
	case string:
		return first, nil
	case json.Number:
		return first.String(), nil
	case json.Delim:
		start := s.offset - 1
		if err := s.skip(first); err != nil {
			return "", err
		}
		// Encoding again settles the spacing, the escapes and the order of keys.
		decoder := json.NewDecoder(strings.NewReader(s.file.Content[start:s.offset]))
		decoder.UseNumber()
		var value any
		if err := decoder.Decode(&value); err != nil {
			return "", s.errorf("this is not valid JSON: %w (correct it)", err)
		}
		compact, err := json.Marshal(value)
		return string(compact), err
	}
	return fmt.Sprint(first), nil
}

var stringOrConstant = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

// withQuotedConstants mends what Python writes for numbers that JSON lacks.
func withQuotedConstants(file *input.File) *input.File {
	if !strings.Contains(file.Content, "NaN") && !strings.Contains(file.Content, "Infinity") {
		return file
	}
	mended := *file
	mended.Content = stringOrConstant.ReplaceAllStringFunc(file.Content, func(found string) string {
		if found[0] == '"' {
			return found
		}
		return `"` + found + `"`
	})
	return &mended
}
