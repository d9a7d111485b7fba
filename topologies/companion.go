package topologies

import (
	"path/filepath"
	"strings"
)

// OwnTraffic returns the traffic that comes with the network, or nil: its Traffic, or else that of
// the .demands file beside the .graph file that it was loaded from, which is read only now.
func (n *Network) OwnTraffic() (*Traffic, error) {
	if n.Traffic != nil || n.companion == "" {
		return n.Traffic, nil
	}
	return LoadTraffic(n.companion, n, 0)
}

// companionTraffic returns the path of the .demands file that lies beside a .graph file under the
// same name, if there is one.
func companionTraffic(networkSpec string) string {
	networkSpec = strings.TrimSuffix(networkSpec, ".gz")
	extension := filepath.Ext(networkSpec)
	if !strings.EqualFold(extension, ".graph") {
		return ""
	}
	for _, companion := range []string{".demands", ".DEMANDS", ".demands.gz"} {
		if path := strings.TrimSuffix(networkSpec, extension) + companion; isFile(path) {
			return path
		}
	}
	return ""
}
