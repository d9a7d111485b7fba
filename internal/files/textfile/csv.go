package textfile

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"
)

// Guard keeps a spreadsheet from running a user's text as a formula.
func Guard(text string) string {
	if looksLikeFormula(text) {
		return "'" + text
	}
	return text
}

// Unguard is the inverse of Guard.
func Unguard(cell string) string {
	if text, guarded := strings.CutPrefix(cell, "'"); guarded && looksLikeFormula(text) {
		return text
	}
	return cell
}

func looksLikeFormula(cell string) bool {
	cell = strings.TrimLeft(cell, "'")
	return cell != "" && strings.ContainsRune("=+-@#", rune(cell[0]))
}

// Number is a cell that holds a value in full, with no exponent.
func Number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// CSV returns the file that holds some rows.
func CSV(rows [][]string) []byte {
	var file bytes.Buffer
	// A buffer takes any write.
	_ = csv.NewWriter(&file).WriteAll(rows)
	return file.Bytes()
}
