package main

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// replayCommand returns the words of the run that all of a command's runs have in common, without the command's own flags.
func replayCommand(cmd *cobra.Command, args []string, transport string, own ...string) []string {
	network := networkSpec(args)
	if strings.HasPrefix(network, "-") {
		network = "./" + network
	}
	words := []string{"spillway", "run", shellWord(network), "--transport", transport}
	own = append(own, "transport", "faults", "json", "out", "force", "scenario")
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(own, flag.Name) {
			words = append(words, "--"+flag.Name+"="+shellWord(flag.Value.String()))
		}
	})
	return words
}

var plainWord = regexp.MustCompile(`^[\w@%+:,./-]+$`)

// shellWord quotes text so that a POSIX shell takes it as it is.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// foldCommand breaks a command into lines that a POSIX shell joins into the same words again.
func foldCommand(command string) string {
	if cells(command) <= columns {
		return command
	}
	const indent, continued = "  ", " \\\n"
	lines := fill(shellWords(command), columns-len(indent+continued))
	return foldQuoted(strings.Join(lines, continued+indent))
}

// shellWords parts a command at the spaces that are not quoted. The words keep their quotes.
func shellWords(command string) (words []string) {
	start, quoted := 0, false
	for i := 0; i < len(command); i++ {
		switch c := command[i]; {
		case c == '\\' && !quoted:
			i++
		case c == '\'':
			quoted = !quoted
		case c == ' ' && !quoted:
			words, start = append(words, command[start:i]), i+1
		}
	}
	return append(words, command[start:])
}

// foldQuoted breaks the lines that one long word still overfills. Where that is in quotes, it closes and reopens them.
func foldQuoted(command string) string {
	var folded strings.Builder
	column, quoted, escaped := 0, false, false
	runes := []rune(command)
	for i, r := range runes {
		// A line that ends within the margin is left whole.
		ending := slices.Contains(runes[i:min(i+columns-column+1, len(runes))], '\n') || len(runes)-i <= columns-column
		room := runes[i:min(i+max(columns-3-column, 0), len(runes))]
		lastSpace := quoted && runes[i-1] == ' ' && !slices.Contains(room, ' ')
		if (len(room) == 0 || lastSpace) && !ending && !escaped {
			if quoted {
				folded.WriteString("'\\\n'")
				column = 1
			} else {
				folded.WriteString("\\\n")
				column = 0
			}
		}
		folded.WriteRune(r)
		if column++; r == '\n' {
			column = 0
		}
		quoted, escaped = quoted != (r == '\'' && !escaped), r == '\\' && !quoted && !escaped
	}
	return folded.String()
}

// foldScript breaks a fault script's long lines after commas, which YAML allows between braces.
// It leaves a line with quotes alone, since a comma there may be part of a name.
func foldScript(script string) string {
	lines := strings.Split(script, "\n")
	for i, line := range lines {
		if cells(line) > columns && !strings.ContainsAny(line, `"'`) {
			const indent = "     "
			items := strings.Split(strings.ReplaceAll(line, ", ", ",\n"), "\n")
			lines[i] = strings.Join(fill(items, columns-len(indent)), "\n"+indent)
		}
	}
	return strings.Join(lines, "\n")
}
