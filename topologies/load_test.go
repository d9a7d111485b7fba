package topologies_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func TestLoadExplainsWhatIsNotAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	check.WriteFile(t, "city.graph", formattest.Triangle)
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
		_, err := topologies.LoadNetwork(spec, 0)
		check.Error(t, err, want)
	}
	for spec, want := range map[string]string{
		"gravty":     `did you mean "gravity"?`,
		"busy":       "traffic model: gravity, hotspot, uniform",
		"folder":     "folder: the directory has no matrices",
		"nsfnet":     "a built-in network, not traffic",
		"city.graph": "city.graph:1: this is a network file, not traffic",
	} {
		_, err := topologies.LoadTraffic(spec, fixture.Load(t, "nsfnet"), 1)
		check.Error(t, err, want)
	}
	if _, err := topologies.LoadNetwork("lost.graph", 0); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v does not match fs.ErrNotExist", err)
	}
}

func TestAGeneratorGivesWayToAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	check.WriteFile(t, "ring", formattest.Triangle)
	for spec, want := range map[string]bool{"ring": false, "ring:5": true, "grid": true, "grid.csv": false, "torus:4": false} {
		check.Equal(t, topologies.IsModel(spec), want)
	}
}

func TestOnlyABuiltInHasItsPapersPairs(t *testing.T) {
	for _, r := range check.Must(topologies.LoadLSPs("poisson:count=50", fixture.Load(t, "concentrator"), 1)).Requests {
		check.Equal(t, r.Target, r.Source+10)
	}
	path := filepath.Join(t.TempDir(), "concentrator.csv")
	check.WriteFile(t, path, "source,target\nA,B\n")
	check.Equal(t, len(check.Must(topologies.LoadLSPs("poisson:count=3", fixture.Load(t, path), 1)).Requests), 3)
}
