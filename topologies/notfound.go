package topologies

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spillway-te/spillway/internal/files/spelling"
)

// missingError words a missing file for people, and still matches [fs.ErrNotExist].
type missingError string

func (e missingError) Error() string { return string(e) }

func (missingError) Unwrap() error { return fs.ErrNotExist }

// explainMissing says what exists in place of a spec that is neither a file nor one of the names
// of the given kind.
func explainMissing(spec, extension, kind string, names []string) error {
	choices := fmt.Sprintf("a file, or a %s: %s", kind, strings.Join(names, ", "))
	var message string
	switch guess, near := spelling.Likeliest(spec, names); {
	case spec == "":
		message = fmt.Sprintf("the file name is empty (give %s)", choices)
	case isFile(spec + extension):
		message = fmt.Sprintf("%s: no such file (did you mean %q?)", spec, spec+extension)
	case filepath.Base(spec) != spec:
		message = fmt.Sprintf("%s: no such file (check the path)", spec)
	case near:
		message = fmt.Sprintf("%s: no such file or %s (did you mean %q? Give %s)", spec, kind, guess, choices)
	default:
		message = fmt.Sprintf("%s: no such file or %s (give %s)", spec, kind, choices)
	}
	return missingError(message)
}
