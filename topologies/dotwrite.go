package topologies

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

var (
	dotEscapeLabel = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", "&#10;", "\r", "&#13;", textfile.ByteOrderMark, "&#65279;")
	dotEscapeID    = strings.NewReplacer(`"`, `\"`)
)

// dotQuote gives s as a DOT string. An id cannot hold every text, such as a final backslash; it
// is then escaped as a label is, and exact is false.
func dotQuote(s string) (quoted string, exact bool) {
	if strings.ContainsAny(s, "\\\n\r"+textfile.ByteOrderMark) || attributeEntity.MatchString(s) {
		return `"` + dotEscapeLabel.Replace(s) + `"`, false
	}
	return `"` + dotEscapeID.Replace(s) + `"`, true
}

// writeDOT uses the routers' names as node ids, and adds a label where an id cannot hold the name.
func writeDOT(w io.Writer, n *Network) (notes []string, err error) {
	edges, directed, err := attributeEdges(n)
	if err != nil {
		return nil, err
	}
	notes = attributeTrafficNotes(n, "DOT")
	out := bufio.NewWriter(w)
	// The buffer keeps the first error for Flush.
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) }
	kind, operator := "graph", "--"
	if directed {
		kind, operator = "digraph", "->"
	}
	name, _ := dotQuote(n.Name)
	printf("%s %s {\n", kind, name)
	if unit, exact := dotQuote(n.Unit); !exact {
		notes = append(notes, "DOT cannot hold the unit "+quote(n.Unit)+", so it was left out")
	} else if n.Unit != "" {
		printf("  unit=%s;\n", unit)
	}
	ids := make([]string, len(n.Routers))
	for i, r := range n.Routers {
		var exact bool
		var attributes []string
		if ids[i], exact = dotQuote(r.Name); !exact {
			attributes = append(attributes, "label="+ids[i])
		}
		if r.Placed {
			attributes = append(attributes, fmt.Sprintf(`pos="%s,%s"`, formatNumber(r.X), formatNumber(r.Y)))
		}
		printf("  %s%s;\n", ids[i], dotList(attributes))
	}
	for _, l := range edges {
		var attributes []string
		for _, a := range attributesOfLink(l) {
			// DOT's numerals have no exponent.
			if strings.Contains(a.value, "e") {
				a.value = `"` + a.value + `"`
			}
			attributes = append(attributes, a.name+"="+a.value)
		}
		printf("  %s %s %s%s;\n", ids[l.From], operator, ids[l.To], dotList(attributes))
	}
	printf("}\n")
	return notes, out.Flush()
}

func dotList(attributes []string) string {
	if len(attributes) == 0 {
		return ""
	}
	return " [" + strings.Join(attributes, ", ") + "]"
}
