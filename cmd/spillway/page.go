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

// field adds a line with a label.
func (p *page) field(label, format string, args ...any) {
	p.line("  %-14s %s", label, english.Sprintf(format, args...))
}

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
