package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	// A block is a file if the text before it ends with its name, and otherwise perhaps one command with its output.
	tutorialBlock = regexp.MustCompile("(?s)(?:as `([\\w.]+)`:\n\n)?```(\\w+)\n(.*?)```\n")
	realTime      = regexp.MustCompile(`[\d.]+ s real`)
)

// With SPILLWAY_UPDATE=1, it rewrites the output in the tutorial.
func TestTheTutorialShowsRealOutput(t *testing.T) {
	const path = "../../docs/tutorial.md"
	for _, tool := range []string{"sh", "python3"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(err)
		}
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	dir, commands := t.TempDir(), 0
	updated := tutorialBlock.ReplaceAllStringFunc(string(text), func(block string) string {
		match := tutorialBlock.FindStringSubmatch(block)
		name, language, body := match[1], match[2], match[3]
		if name != "" {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(body), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if language != "console" {
			return block
		}
		command, shown, _ := strings.Cut(body, "\n")
		cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.TrimPrefix(command, "$ "))
		cmd.Dir, commands = dir, commands+1
		output, err := cmd.CombinedOutput()
		if err != nil {
			output = append(output, "["+err.Error()+"]\n"...)
		}
		if realTime.ReplaceAllString(string(output), "") == realTime.ReplaceAllString(shown, "") {
			return block
		}
		if os.Getenv("SPILLWAY_UPDATE") == "" {
			t.Errorf("%s\nprints\n%s\nand the tutorial shows\n%s", command, output, shown)
		}
		return "```console\n" + command + "\n" + string(output) + "```\n"
	})
	if commands < 8 {
		t.Errorf("found only %d commands", commands)
	}
	if os.Getenv("SPILLWAY_UPDATE") != "" {
		if err := os.WriteFile(path, []byte(updated), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}
