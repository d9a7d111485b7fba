// Package spelling guesses what a misspelt name was meant to be. What was typed and the names that exist
// go in; at most one of those names comes out, and none if all are far from it.
package spelling

import (
	"fmt"
	"strings"
	"unicode"
)

// LongestCompared bounds the quadratic cost of comparing names.
const LongestCompared = 100

// Likeliest picks the candidate that typed was most probably meant to be: one within a few
// keystrokes of it or, failing that, one that contains it, as "6_Denver" does "Denver".
func Likeliest(typed string, candidates []string) (string, bool) {
	want := Essence(typed)
	if len(want) == 0 || len(want) > LongestCompared {
		return "", false
	}
	best, fewest := "", len(want)/3+1
	for _, candidate := range candidates {
		if have := Essence(candidate); len(have) <= LongestCompared {
			if edits := editDistance(want, have); edits < fewest {
				best, fewest = candidate, edits
			}
		}
	}
	if best != "" || len(want) < 3 {
		return best, best != ""
	}
	for _, candidate := range candidates {
		if strings.Contains(string(Essence(candidate)), string(want)) {
			return candidate, true
		}
	}
	return "", false
}

// OneOf is the way out of an error about a word that is none of the choices. It lists them, after the likeliest if there is one.
func OneOf(typed string, choices []string) string {
	if guess, near := Likeliest(typed, choices); near {
		return fmt.Sprintf("did you mean %q? Use one of: %s", guess, strings.Join(choices, ", "))
	}
	return "use one of: " + strings.Join(choices, ", ")
}

// Essence drops what people vary without noticing: case, spaces and punctuation.
func Essence(name string) []rune {
	var kept []rune
	for _, r := range name {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			kept = append(kept, unicode.ToLower(r))
		}
	}
	return kept
}

// editDistance counts the insertions, deletions, substitutions and swaps of neighbours that turn
// a into b.
func editDistance(a, b []rune) int {
	twoBack, previous, current := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			substitution := previous[j]
			if a[i] != b[j] {
				substitution++
			}
			current[j+1] = min(substitution, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], twoBack[j-1]+1)
			}
		}
		twoBack, previous, current = previous, current, twoBack
	}
	return previous[len(b)]
}
