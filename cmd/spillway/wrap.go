package main

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// columns is the width of the smallest terminal in common use.
const columns = 80

// cells is how many columns a terminal gives to text.
func cells(text string) (count int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			count += 2
		case !unicode.Is(unicode.Mn, r):
			count++
		}
	}
	return count
}

// cutAt parts text after as much of it as fits.
func cutAt(text string, room int) (head, rest string) {
	for i, r := range text {
		if room -= cells(string(r)); room < 0 {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// clip ends text with an ellipsis if it does not fit.
func clip(text string, room int) string {
	if cells(text) <= room {
		return text
	}
	head, _ := cutAt(text, room-1)
	return head + "…"
}

// fill joins words into lines. A word that is too long has a line to itself.
func fill(words []string, room int) (lines []string) {
	for _, word := range words {
		if last := len(lines) - 1; last >= 0 && cells(lines[last])+1+cells(word) <= room {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// wrap breaks text at spaces, and inside a word that no line could hold.
func wrap(text string, room int) []string { return fill(pieces(text, room), room) }

// unbroken is a word, or a number of seconds with its "s".
var unbroken = regexp.MustCompile(`\S*\d s\b\S*|\S+`)

func pieces(text string, room int) (found []string) {
	for _, word := range unbroken.FindAllString(text, -1) {
		for word != "" {
			var head string
			head, word = cutAt(word, room)
			found = append(found, head)
		}
	}
	return found
}

// wrapClauses breaks text at its punctuation where it can, so that a figure stays with its unit and its meaning.
func wrapClauses(text string, room int) []string {
	var clauses []string
	for clause := range strings.SplitSeq(clauseEnds.Replace(text), "\n") {
		if cells(clause) <= room {
			clauses = append(clauses, clause)
		} else {
			clauses = append(clauses, pieces(clause, room)...)
		}
	}
	return fill(clauses, room)
}

var clauseEnds = strings.NewReplacer(", ", ",\n", "; ", ";\n", " (", "\n(")
