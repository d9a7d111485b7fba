package outdir

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestAClaimDoesNotLetALateWriterOverwrite(t *testing.T) {
	dir := t.TempDir()
	if err := errors.Join(Claim(dir, false, "a", "b"), Write(dir, false, map[string][]byte{"a": []byte("first"), "b": []byte("first")})); err != nil {
		t.Fatal(err)
	}
	err := Write(dir, false, map[string][]byte{"a": []byte("second")}, "b")
	if kept, _ := os.ReadFile(filepath.Join(dir, "a")); err == nil || string(kept) != "first" || !Has(dir, "b") {
		t.Errorf("got %v, and a holds %q", err, kept)
	}
}
