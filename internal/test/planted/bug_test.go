package planted

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
)

// bug replaces one piece of one function. The zero bug changes nothing.
type bug struct{ file, sound, faulty string }

// switchVariable holds, in the environment, the ID of the bug that is switched on. So one build serves all bugs.
const switchVariable = "SPILLWAY_BUG"

func (b bug) id() string {
	sum := sha256.Sum256(fmt.Append(nil, b))
	return fmt.Sprintf("bug%x", sum[:8])
}

// allBugs returns them by file, in a fixed order, so that the go command's cache serves every build but the first.
func allBugs() map[string][]bug {
	all := []bug{endless}
	for _, c := range bugs {
		all = append(all, c.bug)
	}
	for _, c := range searched {
		all = append(all, c.bug)
	}
	for _, guard := range guards {
		all = append(all, guard.removal)
	}
	slices.SortFunc(all, func(a, b bug) int { return cmp.Compare(a.id(), b.id()) })
	byFile := map[string][]bug{}
	for _, b := range slices.Compact(all) {
		byFile[b.file] = append(byFile[b.file], b)
	}
	return byFile
}

// switchable returns a file's source, in which each function that has a bug starts with a faulty copy of its body, behind the bug's switch.
func switchable(t *testing.T, name string, planted []bug) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(fixture.Root(), name))
	if err != nil {
		t.Fatal(err)
	}
	source, files := string(content), token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, 0)
	if err != nil {
		t.Fatal(err)
	}
	offset, places := files.File(file.Pos()).Offset, map[bug]int{}
	// Going backward keeps the offsets true.
	for _, declaration := range slices.Backward(file.Decls) {
		function, ok := declaration.(*ast.FuncDecl)
		if !ok {
			continue
		}
		first, start := offset(function.Pos()), offset(function.Body.Lbrace)+1
		text := source[first:offset(function.Body.Rbrace)]
		if function.Type.Results == nil {
			text += "\nreturn\n"
		}
		for _, b := range planted {
			if count := strings.Count(text, b.sound); count > 0 {
				places[b] += count
				body := strings.Replace(text, b.sound, b.faulty, 1)[start-first:]
				source = source[:start] + fmt.Sprintf("\nif %s {%s}\n", b.id(), body) + source[start:]
			}
		}
	}
	for _, b := range planted {
		if places[b] != 1 {
			t.Fatalf("the functions of %s hold %q %d times, not once; plant the bug again", name, b.sound, places[b])
		}
		source += fmt.Sprintf("\nvar %s = os.Getenv(%q) == %[1]q\n", b.id(), switchVariable)
	}
	imports := offset(file.Name.End())
	return source[:imports] + "\nimport \"os\"" + source[imports:]
}

// build runs a go command on sources that hold every bug, and returns the folder of its output.
func build(t *testing.T, command []string, packages ...string) (dir string) {
	t.Helper()
	if testing.Short() {
		t.Skip("planted bugs take a build")
	}
	dir, replace := t.TempDir(), map[string]string{}
	for file, planted := range allBugs() {
		faulty := filepath.Join(dir, fmt.Sprintf("faulty%d.go", len(replace)))
		replace[filepath.Join(fixture.Root(), file)] = faulty
		if err := os.WriteFile(faulty, []byte(switchable(t, file, planted)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	overlay := filepath.Join(dir, "overlay.json")
	content, err := json.Marshal(map[string]any{"Replace": replace})
	if err := errors.Join(err, os.WriteFile(overlay, content, 0o600)); err != nil {
		t.Fatal(err)
	}
	bug{}.run(t, "go", slices.Concat(command, []string{"-ldflags=-s -w", "-overlay=" + overlay, "-o", dir}, packages)...)
	return dir
}

func executable(dir, name string) string {
	return filepath.Join(dir, name+map[string]string{"windows": ".exe"}[runtime.GOOS])
}

func buildSpillway(t *testing.T) (binary string) {
	t.Helper()
	return executable(build(t, []string{"build"}, "./cmd/spillway"), "spillway")
}

func buildTests(t *testing.T, packages ...string) (binaries string) {
	t.Helper()
	return build(t, []string{"test", "-c", "-vet=off"}, packages...)
}

func (b bug) command(t *testing.T, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Env = filepath.Join(fixture.Root(), dir), append(os.Environ(), switchVariable+"="+b.id())
	return cmd
}

// test runs some tests of a package with the bug switched on.
func (b bug) test(t *testing.T, binaries, pkg, pattern string) ([]byte, error) {
	return b.command(t, pkg, executable(binaries, path.Base(pkg)+".test"), "-test.failfast", "-test.run="+pattern).CombinedOutput()
}

// run returns what a command printed with the bug switched on, and its exit status.
func (b bug) run(t *testing.T, name string, args ...string) (stdout []byte, status int) {
	t.Helper()
	stdout, err := b.command(t, ".", name, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 && len(stdout) > 0 {
		return stdout, 1
	} else if ok {
		t.Fatalf("%s %q: %v\n%s", name, args, err, exit.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
	return stdout, 0
}
