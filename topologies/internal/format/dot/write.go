package dot

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/topologies/internal/attribute"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

var (
	escapeLabel = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", "&#10;", "\r", "&#13;", textfile.ByteOrderMark, "&#65279;")
	escapeID    = strings.NewReplacer(`"`, `\"`)
)

// quote gives s as a DOT string. An id cannot hold every text, such as a final backslash; it
// is then escaped as a label is, and exact is false.
func quote(s string) (quoted string, exact bool) {
	if strings.ContainsAny(s, "\\\n\r"+textfile.ByteOrderMark) || attribute.Entity.MatchString(s) {
		return `"` + escapeLabel.Replace(s) + `"`, false
	}
	return `"` + escapeID.Replace(s) + `"`, true
}

// Write uses the routers' names as node ids, and adds a label where an id cannot hold the name.
func Write(w io.Writer, n *network.Network) (notes []string, err error) {
	edges, directed, err := attribute.EdgesToWrite(n)
	if err != nil {
		return nil, err
	}
	notes = attribute.TrafficNotes(n, "DOT")
	out := bufio.NewWriter(w)
	// The buffer keeps the first error for Flush.
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) }
	kind, operator := "graph", "--"
	if directed {
		kind, operator = "digraph", "->"
	}
	name, _ := quote(n.Name)
	printf("%s %s {\n", kind, name)
	if unit, exact := quote(n.Unit); !exact {
		notes = append(notes, "DOT cannot hold the unit "+phrase.Quote(n.Unit)+", so it was left out")
	} else if n.Unit != "" {
		printf("  unit=%s;\n", unit)
	}
	ids := make([]string, len(n.Routers))
	for i, r := range n.Routers {
		var exact bool
		var attributes []string
		if ids[i], exact = quote(r.Name); !exact {
			attributes = append(attributes, "label="+ids[i])
		}
		if r.Placed {
			attributes = append(attributes, fmt.Sprintf(`pos="%s,%s"`, cell.FormatNumber(r.X), cell.FormatNumber(r.Y)))
		}
		printf("  %s%s;\n", ids[i], attributeList(attributes))
	}
	for _, l := range edges {
		var attributes []string
		for _, a := range attribute.OfLink(l) {
			// DOT's numerals have no exponent.
			if strings.Contains(a.Value, "e") {
				a.Value = `"` + a.Value + `"`
			}
			attributes = append(attributes, a.Name+"="+a.Value)
		}
		printf("  %s %s %s%s;\n", ids[l.From], operator, ids[l.To], attributeList(attributes))
	}
	printf("}\n")
	return notes, out.Flush()
}

func attributeList(attributes []string) string {
	if len(attributes) == 0 {
		return ""
	}
	return " [" + strings.Join(attributes, ", ") + "]"
}
