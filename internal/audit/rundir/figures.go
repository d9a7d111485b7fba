package rundir

import (
	"os"
	"path/filepath"

	"github.com/spillway-te/spillway/internal/files/outdir"
)

// FiguresDir is where a run's figures go, once they are asked for.
const FiguresDir = "figures"

// The figures. Each is an .svg and a .pdf.
const (
	MapBefore   = "map-before"
	MapAfter    = "map-after"
	MapReserved = "map-reserved"
	PeakChart   = "peak"
)

// Figures lists them. No run has them all.
var Figures = []string{MapBefore, MapAfter, MapReserved, PeakChart}

func figureFiles() (names []string) {
	for _, figure := range Figures {
		names = append(names, filepath.Join(FiguresDir, figure+".svg"), filepath.Join(FiguresDir, figure+".pdf"))
	}
	return names
}

// removeFigures keeps the figures of one run from passing for those of the next. It leaves the user's own files.
func removeFigures(dir string) error {
	for _, name := range figureFiles() {
		if outdir.Has(dir, name) {
			if err := outdir.Remove(dir, name); err != nil {
				return err
			}
		}
	}
	if info, err := os.Lstat(filepath.Join(dir, FiguresDir)); err == nil && info.IsDir() {
		// This fails, as it should, unless the directory is empty.
		_ = os.Remove(filepath.Join(dir, FiguresDir))
	}
	return nil
}
