package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/internal/page/report"
)

// page is text for a person to read.
type page struct{ strings.Builder }

var english = message.NewPrinter(language.English)

// line adds a line, with thousands separated.
func (p *page) line(format string, args ...any) {
	p.WriteString(printable(english.Sprintf(format, args...)) + "\n")
}

// A field's text begins in the same column on every line.
const (
	fieldFormat = "  %-14s %s"
	fieldRoom   = columns - 17
)

// field adds text with a label, on as many lines as it needs.
func (p *page) field(label, format string, args ...any) {
	p.labelled(label, wrapClauses(english.Sprintf(format, args...), fieldRoom))
}

// excerpt is a field of two lines at most, for text that names any number of routers.
func (p *page) excerpt(label, format string, args ...any) {
	lines := wrap(english.Sprintf(format, args...), fieldRoom)
	if len(lines) > 2 {
		lines = []string{lines[0], clip(lines[1]+" "+lines[2], fieldRoom)}
	}
	p.labelled(label, lines)
}

func (p *page) labelled(label string, lines []string) {
	for _, line := range lines {
		p.line(fieldFormat, label, line)
		label = ""
	}
}

// paragraph adds text in lines that fit a terminal.
func (p *page) paragraph(indent, text string) {
	for _, line := range wrap(text, columns-len(indent)) {
		p.line("%s%s", indent, line)
	}
}

// screenRows leaves the last of a terminal's 24 rows to the prompt.
const screenRows = 23

// fit adds the fullest summary that a screen holds, or else the shortest. It calls tell with less and
// less detail, which is how many items a list may show. At zero, tell should keep to the essentials.
func (p *page) fit(mostDetail int, tell func(p *page, detail int)) {
	for detail := mostDetail; ; detail-- {
		var draft page
		if tell(&draft, detail); detail == 0 || strings.Count(draft.String(), "\n") <= screenRows {
			p.WriteString(draft.String())
			return
		}
	}
}

// title is a network's or a router's name, short enough to share a line.
func title(name any) string { return clip(strings.Join(strings.Fields(fmt.Sprint(name)), " "), 36) }

// printable keeps names from users' files from acting on a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return english.Sprintf("%d %ss", count, noun)
}

// listed joins words as a sentence does.
func listed(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// utilization keeps four significant digits of a small value too.
func utilization(value float64) string {
	if value != 0 && value < 0.1 {
		return fmt.Sprintf("%.4g", value)
	}
	return fmt.Sprintf("%.4f", value)
}

// amount is traffic or capacity in a network's unit.
func amount(value float64, unit string) string {
	if value < 1000 {
		return strings.TrimSpace(fmt.Sprintf("%.6g %s", value, unit))
	}
	return strings.TrimSpace(english.Sprintf("%.0f %s", value, unit))
}

func (p *page) table(t report.Table) {
	const mostRows = 40
	rows := slices.Concat([][]string{t.Header}, t.Rows[:min(mostRows, len(t.Rows))])
	widths := make([]int, len(t.Header))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		line := fmt.Sprintf("  %-*s", widths[0], row[0])
		for i := 1; i < len(row); i++ {
			line += fmt.Sprintf("   %*s", widths[i], row[i])
		}
		p.line("%s", strings.TrimRight(line, " "))
	}
	if more := len(t.Rows) - mostRows; more > 0 {
		p.line("  and %d more in the report", more)
	}
}

// show prints a command's result: as one JSON object, or in words.
func show(cmd *cobra.Command, asJSON bool, value any, words func(*page)) error {
	if asJSON {
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return classify(encoder.Encode(value))
	}
	var p page
	words(&p)
	_, err := io.WriteString(cmd.OutOrStdout(), p.String())
	return classify(err)
}
