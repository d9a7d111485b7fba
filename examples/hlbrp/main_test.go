package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/page/report"
)

func TestWritesFourTablesAndAPage(t *testing.T) {
	dir := t.TempDir()
	if err := run(dir, 1); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"table1.csv": "paper,2.002", "table2.csv": "250 to 500", "table3.csv": "3MH", "table4.csv": "\n60,", report.PageFile: "Table 4",
	} {
		if text, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
}
