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

// layers are the groups of packages from the bottom up, as docs/architecture.md draws them. A
// package may import those of its own group and of lower layers.
var layers = [][]string{
	{"protocol", "internal/files"},
	{"internal/core", "topologies"},
	{"linkstate", "internal/audit"},
	{"agent", "coordinator"},
	{"internal/transport"},
	{"internal/run"},
	{"internal/solver", "internal/page"},
	{"emulation"},
	{"internal/experiment"},
	{"cmd", "examples", "internal/release"},
	{"internal/test"},
}

// cores are the state machines and what they are made of.
var cores = []string{"protocol", "internal/core", "linkstate", "agent", "coordinator"}

// mayImport narrows what some groups may import from the layers below them.
var mayImport = map[string][]string{
	"internal/core": cores, "linkstate": cores, "agent": cores,
	"coordinator": {"protocol", "internal/core"},
	"topologies":  {"internal/files"},
	// The auditor shares no code with what it audits.
	"internal/audit": {"topologies", "internal/files"},
	// A transport carries messages, and knows nothing of the network's file.
	"internal/transport": append([]string{"internal/files/memory"}, cores...),
}

// groupOf returns the group of a package and its layer, or -1 for one that has no place.
func groupOf(path string) (group string, layer int) {
	for layer, groups := range layers {
		for _, group := range groups {
			if within(path, group) {
				return group, layer
			}
		}
	}
	return "", -1
}

func mayBeImported(from, to string) bool {
	group, layer := groupOf(from)
	_, below := groupOf(to)
	allowed, narrowed := mayImport[group]
	return within(to, group) || below < layer && (!narrowed || within(to, allowed...))
}

// pure lists what a core may import from outside. None of it does I/O or draws at random.
var pure = []string{
	"cmp", "encoding/binary", "errors", "fmt", "hash/fnv", "iter", "maps", "math", "math/bits", "reflect", "slices", "strconv", "strings",
	"sync", "sync/atomic", "time", "unsafe", "google.golang.org/protobuf",
}

// pureNames narrows the packages that can also read a clock or print.
var pureNames = map[string][]string{
	"time": {"Duration", "Microsecond", "Millisecond", "Second"},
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
	if _, layer := groupOf(dir); layer < 0 {
		return []string{"is in no group"}
	}
	isCore := within(dir, cores...)
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		ours, isOurs := strings.CutPrefix(path, module)
		if isOurs && !mayBeImported(dir, ours) {
			found = append(found, "imports "+ours)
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
		group, _ := groupOf(dir)
		seen[group] = true
		for _, breach := range breaches(t, dir, source) {
			t.Errorf("%s %s", path, breach)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, group := range slices.Concat(layers...) {
		if !seen[group] {
			t.Errorf("found no source in %s", group)
		}
	}
}

func TestTheGuardFindsPlantedBreaches(t *testing.T) {
	for _, c := range []struct{ dir, source, want string }{
		{"agent", `import "` + module + `coordinator"`, "imports coordinator"},
		{"internal/audit", `import "` + module + `linkstate"`, "imports linkstate"},
		{"internal/audit/rundir", `import "` + module + `internal/core/wire"`, "imports internal/core/wire"},
		{"internal/run/observer", `import "` + module + `emulation"`, "imports emulation"},
		{"internal/page/story", `import "` + module + `internal/solver"`, "imports internal/solver"},
		{"emulation", `import "` + module + `internal/test/fixture"`, "imports internal/test/fixture"},
		{"internal/stray", ``, "is in no group"},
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
