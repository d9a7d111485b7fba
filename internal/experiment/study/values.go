package study

import (
	"fmt"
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
			expanded, err := Expand(Setting{Flag: flag, Value: value}, ".")
			if err != nil {
				return nil, err
			}
			axes[i] = append(axes[i], expanded...)
		}
	}
	return axes, nil
}

var (
	listItem = regexp.MustCompile(`(?s)((?:\\,|\{[^{}]*\}|[^,])*),`)
	option   = regexp.MustCompile(`^[\w-]+=`)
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
