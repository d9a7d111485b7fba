package npy

import (
	"fmt"

	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// Recognizes reports whether the file starts with NumPy's mark.
func Recognizes(file *input.File) bool { return file.IsBinary }

// Read refuses, since an array says nothing of which numbers are capacities.
func Read(file *input.File, _ *network.Network) error {
	return fmt.Errorf("%s: a NumPy array is read as traffic, not as a network (give it after --traffic)", file.Path)
}

// ReadTraffic fills t with the array's matrices. The format states no time.
func ReadTraffic(file *input.File, n *network.Network, t *network.Traffic) (stated string, err error) {
	a, err := parse(file)
	if err == nil {
		err = a.fill(file, n, t)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", file.Path, err)
	}
	return "", nil
}

// axis is one of an array's.
type axis struct{ length, stride int }

// axes returns those of time, of the rows and of the columns. A matrix that is flat has one long row.
func (a *array) axes(routers int) (found [3]axis, err error) {
	var long []axis
	for i, stride := range a.strides() {
		// Tools for learning add axes of length one.
		if a.shape[i] != 1 {
			long = append(long, axis{a.shape[i], stride})
		}
	}
	one := axis{1, 0}
	isSquare := func(rows, columns axis) bool { return rows.length == routers && columns.length == routers }
	isFlat := func(row axis) bool { return row.length == routers*routers || row.length == routers*(routers-1) }
	switch {
	case len(a.data) == 0:
	case len(long) == 1 && isFlat(long[0]):
		return [3]axis{one, one, long[0]}, nil
	case len(long) == 2 && isSquare(long[0], long[1]):
		return [3]axis{one, long[0], long[1]}, nil
	case len(long) == 2 && isFlat(long[1]):
		return [3]axis{long[0], one, long[1]}, nil
	case len(long) == 3 && isSquare(long[1], long[2]):
		return [3]axis(long), nil
	case len(long) == 3 && isSquare(long[0], long[1]):
		return [3]axis{long[2], long[0], long[1]}, nil
	}
	return found, fmt.Errorf("the array's shape is %v, and the network has %d routers (give [%[2]d %[2]d] for one matrix, and [T %[2]d %[2]d] or [T %d] for a series)", a.shape, routers, routers*routers)
}

func (a *array) fill(file *input.File, n *network.Network, t *network.Traffic) error {
	axes, err := a.axes(len(n.Routers))
	if err != nil {
		return err
	}
	stack, err := network.NewStack(file, n, len(a.data)/a.size)
	if err != nil {
		return err
	}
	time, rows, columns := axes[0], axes[1], axes[2]
	rates := make([]float64, rows.length*columns.length)
	for step := range time.length {
		for i := range rates {
			rates[i] = a.at(step*time.stride + i/columns.length*rows.stride + i%columns.length*columns.stride)
		}
		if err := stack.Add(rates); err != nil {
			return fmt.Errorf("matrix %d: %w", step, err)
		}
	}
	if stack.Fill(t); len(a.shape) > 2 && time.length == rows.length {
		t.Notef("all three axes are equally long, and the first was taken for time")
	}
	return nil
}
