package program

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"unicode"
)

// words splits a command as a shell would, at blanks outside quotes. No shell runs, so nothing is expanded.
func words(command string) (split []string, err error) {
	var word strings.Builder
	var quote rune
	isOpen, isEscaped := false, false
	for _, r := range command + " " {
		switch {
		case isEscaped:
			isEscaped = false
			word.WriteRune(r)
		case r == '\\' && quote != '\'' && runtime.GOOS != "windows":
			isEscaped, isOpen = true, true
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, isOpen = r, true
		case quote == 0 && strings.ContainsRune("|&;<>", r):
			return nil, fmt.Errorf("%c needs a shell, and none is run (write sh -c '...' around the command)", r)
		case quote != 0 || !unicode.IsSpace(r):
			isOpen = true
			word.WriteRune(r)
		case isOpen:
			split, isOpen = append(split, word.String()), false
			word.Reset()
		}
	}
	if isOpen || len(split) == 0 {
		return nil, errors.New(`the command is empty, or has a quote that is not closed (give one such as "python3 mine.py")`)
	}
	return split, nil
}

// Check returns why a command cannot be started, if that can be told without trying.
func Check(command string) error {
	split, err := words(command)
	if err == nil {
		_, err = exec.LookPath(split[0])
	}
	if failure, ok := errors.AsType[*exec.Error](err); ok {
		err = fmt.Errorf(`%q cannot be run: %w (for a script, name its interpreter too, as in "python3 mine.py")`, split[0], failure.Err)
	}
	if err != nil {
		return fmt.Errorf("search %q: %w", command, err)
	}
	return nil
}

// CopySource writes out the files that a command names, so that a digest changes when the search is edited.
func CopySource(to io.Writer, command string) error {
	split, _ := words(command)
	for _, word := range split {
		if info, err := os.Stat(word); err != nil || !info.Mode().IsRegular() {
			continue
		}
		file, err := os.Open(word)
		if err != nil {
			return err
		}
		_, err = io.Copy(to, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return err
		}
	}
	return nil
}
