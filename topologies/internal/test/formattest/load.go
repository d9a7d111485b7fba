package formattest

import (
	"path/filepath"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

// NetworkAt reads the file at path, and panics on an error.
func NetworkAt(path string) *network.Network {
	return check.Must(format.ReadNetwork(check.Must(input.Read(path, input.Options{}))))
}

// NetworkFrom reads content as the file net.graph.
func NetworkFrom(content string) (*network.Network, error) {
	file, err := DecodeText("net.graph", []byte(content))
	if err != nil {
		return nil, err
	}
	return format.ReadNetwork(file)
}

// TrafficFrom reads content as the file net.demands.
func TrafficFrom(content string, n *network.Network) (*network.Traffic, error) {
	file, err := DecodeText("net.demands", []byte(content))
	if err != nil {
		return nil, err
	}
	return format.ReadTraffic(file, n)
}

// LoadSaved saves content as net.graph, and reads it from there.
func LoadSaved(t *testing.T, content string) (*network.Network, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "net.graph")
	check.WriteFile(t, path, content)
	file, err := input.Read(path, input.Options{})
	if err != nil {
		return nil, err
	}
	return format.ReadNetwork(file)
}

// DecodeText makes a file of data, with no disk.
func DecodeText(path string, data []byte) (*input.File, error) {
	file, err := input.Options{}.Text(path).Decode(path, data)
	if err != nil {
		return nil, err
	}
	return &input.File{Path: path, Content: file.Content, Notes: file.Notes}, nil
}
