package input

import (
	"encoding/xml"
	"io"
	"strings"
)

// XMLDecoder returns a decoder for a file's content.
func XMLDecoder(content string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(content))
	// The content is UTF-8 by now, whatever its declaration says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// XMLRoot returns the name of the first element, or "" if the file does not start as XML.
func (t *File) XMLRoot(newDecoder func(content string) *xml.Decoder) string {
	head := strings.TrimSpace(t.Head().Unread)
	if !strings.HasPrefix(head, "<") {
		return ""
	}
	for decoder := newDecoder(head); ; {
		token, err := decoder.RawToken()
		if root, ok := token.(xml.StartElement); ok || err != nil {
			return root.Name.Local
		}
	}
}
