package main

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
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
