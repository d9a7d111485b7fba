package study

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/files/yamlfile"
)

// scenarioFormat is the version of the scenario file.
const scenarioFormat = "1"

// Scenario is a file of settings. Whether they name real flags is for the caller to say.
type Scenario struct {
	Design
	Path string
	// FaultScript is a fault file made of the inline faults, each on its line in the scenario.
	FaultScript string
	Notes       []string
}

// ReadScenario reads a scenario file.
func ReadScenario(path string) (*Scenario, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return yamlfile.Parse(path, file.Content, func(root *yaml.Node) (*Scenario, error) {
		s := &Scenario{Path: path, Notes: file.Notes}
		if err := eachField(root, "settings by flag name, such as \"algorithm: rsne\"", s.readField); err != nil {
			return nil, err
		}
		return s, s.checkCases()
	})
}

// eachField goes in the file's order, which is that of the columns.
func eachField(node *yaml.Node, wanted string, visit func(flag string, value *yaml.Node) error) error {
	fields, err := yamlfile.Fields(node, wanted)
	if err != nil {
		return err
	}
	for _, key := range slices.SortedFunc(maps.Keys(fields), func(a, b string) int {
		return cmp.Or(fields[a].Line-fields[b].Line, fields[a].Column-fields[b].Column, cmp.Compare(a, b))
	}) {
		if err := visit(strings.ReplaceAll(key, "_", "-"), fields[key]); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scenario) readField(key string, value *yaml.Node) (err error) {
	switch {
	case key == "format":
		return yamlfile.CheckFormat(value, scenarioFormat)
	case key == "network" || key == "networks":
		if s.Networks != nil {
			return yamlfile.ErrorAt(value, "give \"network\" or \"networks\", not both")
		}
		s.Networks, err = s.readAxis("network", value)
	case key == "vary":
		return eachField(value, "flags with their values, such as \"token: [global, destination]\"", func(flag string, values *yaml.Node) error {
			axis, err := s.readAxis(flag, values)
			s.Axes = append(s.Axes, axis)
			return err
		})
	case key == "cases":
		for _, item := range yamlfile.Items(value) {
			err = cmp.Or(err, s.readCase(item))
		}
	case key == "faults" && value.Kind == yaml.SequenceNode:
		script := flow{line: 1}
		err = script.write(value, 0)
		s.FaultScript = "{faults: " + script.String() + "}\n"
	default:
		setting, err := s.readSetting(key, value)
		s.Fixed = append(s.Fixed, setting)
		return err
	}
	return err
}

func (s *Scenario) readSetting(flag string, value *yaml.Node) (Setting, error) {
	switch {
	case value.Kind != yaml.ScalarNode:
		return Setting{}, yamlfile.ErrorAt(value, "%s takes one value here (several go under \"vary\"; a model is written as on the command line)", flag)
	case value.Value == "":
		return Setting{}, yamlfile.ErrorAt(value, "%s has no value", flag)
	}
	return Setting{flag, value.Value, fmt.Sprintf("%s:%d", s.Path, value.Line)}, nil
}

func (s *Scenario) readAxis(flag string, values *yaml.Node) (axis Axis, err error) {
	for _, item := range yamlfile.Items(values) {
		setting, err := s.readSetting(flag, item)
		if err != nil {
			return nil, err
		}
		// YAML ends an item at each comma between brackets, also the one before a model's option.
		if last := len(axis) - 1; last >= 0 && values.Style == yaml.FlowStyle && item.Style == 0 && isOptionOf(axis[last].Value, item.Value) {
			axis[last].Value += "," + item.Value
			continue
		}
		expanded, err := Expand(setting, filepath.Dir(s.Path))
		if err != nil {
			return nil, err
		}
		axis = append(axis, expanded...)
	}
	if len(axis) == 0 {
		return nil, yamlfile.ErrorAt(values, "%s has no values", flag)
	}
	return axis, nil
}

func (s *Scenario) readCase(node *yaml.Node) error {
	var c Case
	err := eachField(node, "a case, such as {name: MIRA, admission: mira}", func(flag string, value *yaml.Node) error {
		setting, err := s.readSetting(flag, value)
		if flag == "name" {
			c.Name = setting.Value
		} else {
			c.Settings = append(c.Settings, setting)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case c.Name == "":
		return yamlfile.ErrorAt(node, "a case needs a \"name\"")
	case slices.ContainsFunc(s.Cases, func(other Case) bool { return other.Name == c.Name }):
		return yamlfile.ErrorAt(node, "two cases are named %q", c.Name)
	}
	s.Cases = append(s.Cases, c)
	return nil
}

func (s *Scenario) checkCases() error {
	for _, c := range s.Cases {
		for _, setting := range c.Settings {
			if slices.ContainsFunc(s.Axes, func(a Axis) bool { return a.Flag() == setting.Flag }) {
				return setting.Errorf("%s is set by case %q and is also under \"vary\" (keep one)", setting.Flag, c.Name)
			}
		}
	}
	return nil
}
