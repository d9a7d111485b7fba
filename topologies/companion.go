package topologies

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// companion is a traffic file that belongs with a network's file.
type companion struct {
	path string
	// note is empty if the file's name leaves no doubt about the choice.
	note    string
	options Options
}

// OwnTraffic returns the traffic that comes with the network, or nil. That is its Traffic or, if it
// was loaded from NAME.graph, the file NAME.demands or else NAME.0000.demands, which is read only now.
func (n *Network) OwnTraffic() (*Traffic, error) {
	if n.Traffic != nil || n.companion.path == "" {
		return n.Traffic, nil
	}
	t, err := n.companion.options.LoadTraffic(n.companion.path, n, 0)
	if err == nil && n.companion.note != "" {
		t.Notes = append([]string{n.companion.note}, t.Notes...)
	}
	return t, err
}

// findCompanion looks beside a .graph file. REPETITA publishes several matrices for each network,
// numbered from 0000.
func findCompanion(networkPath string) companion {
	networkPath = strings.TrimSuffix(networkPath, ".gz")
	extension := filepath.Ext(networkPath)
	if !strings.EqualFold(extension, ".graph") {
		return companion{}
	}
	stem := strings.TrimSuffix(networkPath, extension)
	if path := demandsFile(stem); path != "" {
		return companion{path: path}
	}
	path := demandsFile(stem + "." + firstMatrix)
	if path == "" {
		return companion{}
	}
	note := fmt.Sprintf("took the traffic from %q", filepath.Base(path))
	if others := laterMatrices(stem); len(others) > 0 {
		note += fmt.Sprintf("; --traffic chooses another (beside it: %s)", phrase.Sample(others))
	}
	return companion{path: path, note: note}
}

// demandsFile returns the path of stem.demands, however it is saved, or "".
func demandsFile(stem string) string {
	for _, extension := range []string{".demands", ".DEMANDS", ".demands.gz"} {
		if isFile(stem + extension) {
			return stem + extension
		}
	}
	return ""
}

const firstMatrix = "0000"

var numberedMatrix = regexp.MustCompile(`^\.(\d{4})\.(?:demands|DEMANDS|demands\.gz)$`)

// laterMatrices names the files stem.0001.demands and so on.
func laterMatrices(stem string) (names []string) {
	dir, name := filepath.Split(stem)
	// A folder that cannot be listed costs only the hint.
	entries, _ := os.ReadDir(dir + ".")
	for _, entry := range entries {
		rest, ok := strings.CutPrefix(entry.Name(), name)
		if match := numberedMatrix.FindStringSubmatch(rest); ok && match != nil && match[1] != firstMatrix && !entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names
}
