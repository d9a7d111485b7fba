package spillway_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/spillway-te/spillway/"

// mayImport lists what each tree of packages may import of ours, beside its own subpackages.
var mayImport = map[string][]string{
	"protocol":          {},
	"internal/wire":     {"protocol"},
	"internal/scoring":  {"protocol", "internal/wire"},
	"internal/lsdb":     {"protocol", "internal/wire", "internal/scoring", "internal/minheap"},
	"internal/machine":  {"protocol", "internal/wire", "internal/lsdb"},
	"internal/reliable": {"internal/machine"},
	"internal/minheap":  {},
	"linkstate":         coreParts,
	"agent":             append([]string{"linkstate"}, coreParts...),
	"coordinator":       coreParts,
	"internal/textfile": {},
	"topologies":        {"internal/textfile"},
	"emulation":         {"protocol", "topologies", "agent", "internal"},
	// The auditor shares no code with what it audits.
	"internal/audit":    {"topologies", "internal/eventlog"},
	"internal/eventlog": {},
}

// coreParts are what the state machines are made of. They are held to the same rules.
var coreParts = []string{"protocol", "internal/wire", "internal/scoring", "internal/lsdb", "internal/machine", "internal/reliable", "internal/minheap"}

var cores = append([]string{"linkstate", "agent", "coordinator"}, coreParts...)

// pure lists what a core may import from outside. None of it does I/O or draws at random.
var pure = []string{
	"cmp", "encoding/binary", "errors", "fmt", "hash/fnv", "iter", "maps", "math", "math/bits", "reflect", "slices", "strconv", "strings",
	"sync", "sync/atomic", "time", "unsafe", "google.golang.org/protobuf",
}

// pureNames narrows the packages that can also read a clock or print.
var pureNames = map[string][]string{
	"time": {"Duration", "Millisecond", "Second"},
	"fmt":  {"Errorf", "Sprintf"},
}

func within(path string, trees ...string) bool {
	return slices.ContainsFunc(trees, func(tree string) bool { return path == tree || strings.HasPrefix(path, tree+"/") })
}

func breaches(t *testing.T, dir string, source []byte) (found []string) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), dir, source, 0)
	if err != nil {
		t.Fatal(err)
	}
	isCore := within(dir, cores...)
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		ours, isOurs := strings.CutPrefix(path, module)
		for tree, allowed := range mayImport {
			if isOurs && within(dir, tree) && !within(ours, tree) && !within(ours, allowed...) {
				found = append(found, "imports "+ours)
			}
		}
		renamed := spec.Name != nil && pureNames[path] != nil
		if path == "C" || isCore && !isOurs && (!within(path, pure...) || within(path, "math/rand") || renamed) {
			found = append(found, "imports "+path)
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.GoStmt, *ast.ChanType:
			found = append(found, "uses a goroutine or a channel")
		case *ast.SelectorExpr:
			if pkg, ok := node.X.(*ast.Ident); ok && pureNames[pkg.Name] != nil && !slices.Contains(pureNames[pkg.Name], node.Sel.Name) {
				found = append(found, fmt.Sprintf("uses %s.%s", pkg.Name, node.Sel.Name))
			}
		}
		return isCore
	})
	return found
}

func TestImportsPointOneWayAndCoresArePure(t *testing.T) {
	seen := map[string]bool{}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(path)
		dir := filepath.ToSlash(filepath.Dir(path))
		seen[dir] = true
		for _, breach := range breaches(t, dir, source) {
			t.Errorf("%s %s", path, breach)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for tree := range mayImport {
		if !seen[tree] {
			t.Errorf("found no source in %s", tree)
		}
	}
}

func TestTheGuardFindsPlantedBreaches(t *testing.T) {
	for _, c := range []struct{ dir, source, want string }{
		{"agent", `import "` + module + `coordinator"`, "imports coordinator"},
		{"internal/audit", `import "` + module + `linkstate"`, "imports linkstate"},
		{"linkstate", `import "os"`, "imports os"},
		{"linkstate", `import "math/rand/v2"`, "imports math/rand/v2"},
		{"coordinator", `import "time"; var _ = time.Now()`, "uses time.Now"},
		{"agent", `func f() { go f() }`, "uses a goroutine or a channel"},
	} {
		if got := breaches(t, c.dir, []byte("package p; "+c.source)); !slices.Equal(got, []string{c.want}) {
			t.Errorf("%s in %s: got %q, want %q", c.source, c.dir, got, c.want)
		}
	}
}
