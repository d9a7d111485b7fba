package input

import (
	"regexp"
	"strings"
)

var (
	routerOutput = regexp.MustCompile(`Link State ID|"linkStateId"|"edge-id"|Link State Database`)
	terminalCode = regexp.MustCompile(`\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\a\n]*\a|[=>]|[()][0-9A-B])|[\x00\a\x08]|\^H`)
	timeStamp    = regexp.MustCompile(`(?m)^\[[\w ,./-]*\d\d:\d\d:\d\d[\w .:+-]*\]`)
	pagerMark    = regexp.MustCompile(`(?i)<?-{2,} ?\(?more(?:[ -]*\(?\d+%\)?)?\)? ?-{2,}>?(?:\(\d+%\))?|\(END\)`)
)

// cleanCapture takes out of a router's output what a terminal, its log and its pager have added. In any other file such codes are damage.
func cleanCapture(content string) string {
	if head := content[:min(len(content), headBytes)]; !routerOutput.MatchString(head) {
		return content
	}
	if strings.ContainsAny(content, "\x1b\x00\a\b^") {
		content = terminalCode.ReplaceAllLiteralString(content, "")
	}
	if strings.Contains(content, "\n[") {
		content = timeStamp.ReplaceAllLiteralString(content, "")
	}
	if strings.Contains(content, "--") || strings.Contains(content, "(END)") {
		content = pagerMark.ReplaceAllLiteralString(content, "")
	}
	return content
}
