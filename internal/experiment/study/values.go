package study

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// ParseAxes reads the arguments of --vary, each FLAG=A,B. A flag named again gains more values.
func ParseAxes(args []string) (axes []Axis, err error) {
	for _, arg := range args {
		flag, list, _ := strings.Cut(arg, "=")
		flag = strings.TrimLeft(flag, "- ")
		values := splitValues(list)
		if flag == "" || slices.Contains(values, "") {
			return nil, fmt.Errorf("--vary %q is not FLAG=A,B with no empty value, such as token=global,destination", arg)
		}
		i := slices.IndexFunc(axes, func(a Axis) bool { return a.Flag() == flag })
		if i < 0 {
			i, axes = len(axes), append(axes, nil)
		}
		for _, value := range values {
			axes[i] = append(axes[i], Expand(Setting{Flag: flag, Value: value})...)
		}
	}
	return axes, nil
}

var (
	listItem = regexp.MustCompile(`(?s)((?:\\,|\{[^{}]*\}|[^,])*),`)
	option   = regexp.MustCompile(`^[\w-]+=`)
	braces   = regexp.MustCompile(`(?s)^(.*?)\{([^{}]*,[^{}]*)\}(.*)$`)
)

// isOptionOf reports whether an item of a list belongs to the model before it, and is no value of its own.
func isOptionOf(model, item string) bool {
	return strings.Contains(model, ":") && option.MatchString(item)
}

// splitValues splits at each comma that is not escaped, within braces, or before a model's option.
func splitValues(list string) (values []string) {
	for _, match := range listItem.FindAllStringSubmatch(list+",", -1) {
		item := strings.ReplaceAll(strings.TrimSpace(match[1]), `\,`, ",")
		if last := len(values) - 1; last >= 0 && isOptionOf(values[last], item) {
			values[last] += "," + item
		} else {
			values = append(values, item)
		}
	}
	return values
}

// Expand reads braces as a shell does, so that waxman:{25,50} means the same in a file or in quotes.
func Expand(s Setting) (expanded []Setting) {
	parts := braces.FindStringSubmatch(s.Value)
	if _, err := os.Stat(s.Value); parts == nil || err == nil {
		return []Setting{s}
	}
	for choice := range strings.SplitSeq(parts[2], ",") {
		if s.Value = parts[1] + strings.TrimSpace(choice) + parts[3]; len(expanded) <= maxRuns {
			expanded = append(expanded, Expand(s)...)
		}
	}
	return expanded
}
