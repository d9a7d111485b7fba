package formattest

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

// Triangle is a small REPETITA network.
const Triangle = `NODES 3
label x y
Zürich 8.5 47.4
Bern 7.4 46.9
Chur 0.0 0.0

EDGES 4
label src dest weight bw delay
e0 1 0 10 1000 500
e1 0 1 10 1000 500
e2 1 2 2.5 4e2 0
e3 2 1 2.5 400 0
`

// FormatDemands writes demands as a REPETITA file, without tidying them.
func FormatDemands(demands []network.Demand) string {
	var file strings.Builder
	fmt.Fprintf(&file, "DEMANDS %d\nlabel src dest bw\n", len(demands))
	for i, d := range demands {
		fmt.Fprintf(&file, "demand_%d %d %d %v\n", i, d.Source, d.Target, d.Rate)
	}
	return file.String()
}

// Gzipped compresses content.
func Gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	check.Must(w.Write([]byte(content)))
	_ = w.Close()
	return packed.String()
}
