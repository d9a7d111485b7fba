package spillway_test

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
)

func TestTheGoAPIIsAsReleased(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", "{{if ne .Name \"main\"}}{{.ImportPath}} {{.Export}}{{end}}", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var names []string
	for path := range exports {
		if !strings.HasPrefix(path, module) || strings.Contains(path, "/internal/") {
			continue
		}
		pkg, err := loader.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				names = append(names, describe(pkg.Scope().Lookup(name))...)
			}
		}
	}
	fixture.Released(t, "testdata/released.list", names)
}

// describe gives a line for a name, and one for each of its fields and methods, even behind an alias.
func describe(object types.Object) []string {
	short := func(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }
	name := object.Pkg().Name() + "." + object.Name()
	if _, isType := object.(*types.TypeName); !isType {
		return []string{name + " " + short(object.Type())}
	}
	lines := []string{name + " struct"}
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" "+short(field.Type()))
			}
		}
	} else {
		lines[0] = name + " " + short(object.Type().Underlying())
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, name+"."+method.Obj().Name()+" "+short(method.Type()))
		}
	}
	return lines
}
