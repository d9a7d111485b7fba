package phrase

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Quote shows a piece of input in a message, cut short so that a stray megabyte stays readable.
func Quote(s string) string {
	const longest = 60
	if utf8.RuneCountInString(s) > longest {
		return fmt.Sprintf("%.*q...", longest, s)
	}
	return strconv.Quote(s)
}

// Counted puts a number before a noun with a regular plural.
func Counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// Sample lists the first few names and counts the others.
func Sample(names []string) string { return list(names, 3) }

// List is Sample for names that a user needs all of, unless they are very many.
func List(names []string) string { return list(names, 12) }

func list(names []string, most int) string {
	if len(names) == 0 {
		return "none"
	}
	var shown []string
	for _, name := range names[:min(most, len(names))] {
		shown = append(shown, Quote(name))
	}
	joined := strings.Join(shown, ", ")
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", joined, len(names)-most)
	}
	return joined
}
