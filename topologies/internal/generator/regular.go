package generator

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/network"
)

func generateRing(g *graph, a arguments) error {
	routers, err := parseCount("the number of routers", a.size, 3, network.MaxRouters)
	if err != nil {
		return err
	}
	if err := withinLimits(int64(routers), 2*int64(routers)); err != nil {
		return err
	}
	g.addRouters(routers)
	// Rounding hides the last bits of a sine, which differ between processors.
	onUnitSquare := func(v float64) float64 { return math.Round((1+v)*5e8) / 1e9 }
	for i := range routers {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(routers))
		g.place(i, onUnitSquare(cos), onUnitSquare(sin))
		g.join(i, (i+1)%routers)
	}
	return nil
}

func gridShape(size string) (rows, columns int, err error) {
	if writtenRows, writtenColumns, found := strings.Cut(strings.Replace(size, "×", "x", 1), "x"); found {
		rows, rowsErr := parseCount("the number of rows", writtenRows, 1, network.MaxRouters)
		columns, columnsErr := parseCount("the number of columns", writtenColumns, 1, network.MaxRouters)
		if rows == 1 && columns == 1 {
			return 0, 0, errors.New("the number of routers must be at least 2")
		}
		return rows, columns, cmp.Or(rowsErr, columnsErr)
	}
	routers, err := parseCount("the number of routers", size, 2, network.MaxRouters)
	if err != nil {
		return 0, 0, err
	}
	rows = int(math.Sqrt(float64(routers)))
	return rows, (routers + rows/2) / rows, nil
}

func generateGrid(g *graph, a arguments) error {
	rows, columns, err := gridShape(a.size)
	if err != nil {
		return err
	}
	routers := int64(rows) * int64(columns)
	if err := withinLimits(routers, 4*routers-2*int64(rows+columns)); err != nil {
		return err
	}
	if !strings.ContainsAny(a.size, "x×") {
		g.Notef("made a grid of %dx%d, which has %d routers", rows, columns, routers)
	}
	g.addRouters(rows * columns)
	for i := range g.Routers {
		row, column := i/columns, i%columns
		g.place(i, float64(column), float64(row))
		if column > 0 {
			g.join(i-1, i)
		}
		if row > 0 {
			g.join(i-columns, i)
		}
	}
	return nil
}

// generateFatTree makes the three layers of K-port switches of Al-Fares, Loukissas and Vahdat.
func generateFatTree(g *graph, a arguments) error {
	ports, err := parseCount("the number of ports", a.size, 2, network.MaxRouters)
	if err != nil {
		return err
	}
	if ports%2 != 0 {
		return errors.New("the number of ports must be even")
	}
	k := int64(ports)
	if err := withinLimits(5*k*k/4, k*k*k); err != nil {
		return err
	}
	half := ports / 2
	cores, perLayer := half*half, ports*half
	g.addRouters(cores + 2*perLayer)
	for i := range cores {
		g.Routers[i].Name = fmt.Sprintf("core%d", i)
		g.place(i, (float64(i)+0.5)/float64(cores), 1)
	}
	for i := range perLayer {
		pod, member := i/half, i%half
		aggregation, edge := cores+i, cores+perLayer+i
		g.Routers[aggregation].Name = fmt.Sprintf("agg%d-%d", pod, member)
		g.Routers[edge].Name = fmt.Sprintf("edge%d-%d", pod, member)
		x := (float64(i) + 0.5) / float64(perLayer)
		g.place(aggregation, x, 0.5)
		g.place(edge, x, 0)
		for port := range half {
			g.join(aggregation, member*half+port)
			g.join(edge, cores+pod*half+port)
		}
	}
	g.Notef("the fat-tree has its %d switches as routers, and no hosts", len(g.Routers))
	return nil
}
