package topologies

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestLoadExplainsWhatIsNotAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "city.graph", triangle)
	if err := os.Mkdir("folder", 0o700); err != nil {
		t.Fatal(err)
	}
	for spec, want := range map[string]string{
		"":           "the file name is empty",
		"nsfent":     `nsfent: no such file or built-in network (did you mean "nsfnet"?`,
		"Abilene":    `did you mean "abilene"?`,
		"geant":      "built-in network: abilene, concentrator, nsfnet",
		"city":       `city: no such file (did you mean "city.graph"?)`,
		"lost/a.txt": "lost/a.txt: no such file (check the path)",
		"folder":     "folder: this is a directory",
		"gravity":    "a traffic model, not a network",
	} {
		_, err := LoadNetwork(spec, 0)
		wantError(t, err, want)
	}
	for spec, want := range map[string]string{
		"gravty":     `did you mean "gravity"?`,
		"busy":       "traffic model: gravity, hotspot, uniform",
		"folder":     "folder: the directory has no matrices",
		"nsfnet":     "a built-in network, not traffic",
		"city.graph": "city.graph:1: this is a network file, not traffic",
	} {
		_, err := LoadTraffic(spec, nsfnet(), 1)
		wantError(t, err, want)
	}
	if _, err := LoadNetwork("lost.graph", 0); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v does not match fs.ErrNotExist", err)
	}
}

func TestTheDemandsBesideAGraphAreFound(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.b.graph", "a.b.demands", "alone.graph", "nsfnet.demands"} {
		writeFile(t, name, "")
	}
	for spec, want := range map[string]string{"a.b.graph": "a.b.demands", "alone.graph": "", "nsfnet": "", "a.b.demands": ""} {
		if path := companionTraffic(spec); path != want {
			t.Errorf("companionTraffic(%q) = %q, want %q", spec, path, want)
		}
	}
}

func TestLoadPublishedFiles(t *testing.T) {
	const folder = "../../shared/data/repetita"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("REPETITA's files are other people's and are not in the repository")
	}
	for name, size := range map[string][2]int{
		"Abilene": {11, 28}, "Nsfnet": {13, 30}, "AttMpls": {25, 112}, "Geant2012": {40, 122},
		"synth50": {50, 276}, "Garr201001": {54, 136}, "rf3967": {79, 294}, "rf1755": {87, 322},
		"Deltacom": {113, 322}, "Cogentco": {197, 486}, "rf1239": {315, 1944},
	} {
		t.Run(name, func(t *testing.T) {
			spec := filepath.Join(folder, name+".graph")
			n := must(LoadNetwork(spec, 0))
			wantEqual(t, [2]int{len(n.Routers), len(n.Links)}, size)
			wantEqual(t, n.Components(), 1)
			traffic := must(n.OwnTraffic())
			wantEqual(t, errors.Join(n.Validate(), traffic.Validate(n)), nil)
		})
	}
}

func networkFrom(content string) (*Network, error) {
	file, err := decodeText("net.graph", []byte(content))
	if err != nil {
		return nil, err
	}
	return parseNetwork(file)
}

func trafficFrom(content string, n *Network) (*Traffic, error) {
	file, err := decodeText("net.demands", []byte(content))
	if err != nil {
		return nil, err
	}
	return parseTraffic(file, n)
}

func writeFile(tb testing.TB, path, content string) {
	tb.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
