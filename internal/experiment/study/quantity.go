package study

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/page/report"
	"github.com/spillway-te/spillway/topologies"
)

// scaleFactors gives an axis to each factor that is a quantity.
func (s *Summary) scaleFactors() {
	for _, f := range s.factors {
		switch f.name {
		case networkFactor:
			f.axis = s.sizeAxis(f)
		case "case", "coordinator-at", "area", "group":
			// A number here is a name.
		default:
			f.axis = settingAxis(f.name, f.values)
		}
	}
}

// sizeAxis is for sizes of one generator. A line through unrelated networks would show a trend that is not there.
func (s *Summary) sizeAxis(networks *factor) *report.Axis {
	var ticks []report.Tick
	for level, network := range networks.values {
		routers := s.Groups[level*networks.stride].Figures["routers"]
		if routers.N == 0 || !topologies.IsModel(network) || familyOf(network) != familyOf(networks.values[0]) {
			return nil
		}
		ticks = append(ticks, sizeTick(routers.Mean))
	}
	return axisOf("routers", ticks)
}

func sizeTick(routers float64) report.Tick {
	return report.Tick{Value: routers, Label: strconv.FormatFloat(routers, 'f', 0, 64)}
}

var modelPart = regexp.MustCompile(`[^:,=]+`)

// settingAxis is for values that are quantities, or models that differ in one, as poisson:load={50,100} do.
func settingAxis(flag string, values []string) *report.Axis {
	if axis := quantityAxis(flag, flag, values); axis != nil {
		return axis
	}
	for _, part := range modelPart.FindAllStringIndex(values[0], -1) {
		before, after := values[0][:part[0]], values[0][part[1]:]
		var middles []string
		for _, value := range values {
			rest, starts := strings.CutPrefix(value, before)
			if middle, ends := strings.CutSuffix(rest, after); starts && ends {
				middles = append(middles, middle)
			}
		}
		if len(middles) < len(values) {
			continue
		}
		option := strings.TrimRight(before, ":=")
		if axis := quantityAxis(flag, flag+": "+option[strings.LastIndexAny(option, ":,")+1:], middles); axis != nil {
			return axis
		}
	}
	return nil
}

func quantityAxis(flag, label string, texts []string) *report.Axis {
	var ticks []report.Tick
	for _, text := range texts {
		value, ok := quantity(text)
		// To these flags zero means no limit, or a value of Spillway's choosing, so it is not below the others.
		unset := value == 0 && slices.Contains([]string{"max-moves", "moves-per-step", "restart-stretch", "update-period", "timeout"}, flag)
		if unset || !ok && (flag != "delay" || text != "none") {
			return nil
		}
		ticks = append(ticks, report.Tick{Value: value, Label: text})
	}
	return axisOf(label, ticks)
}

var decimal = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$`)

// quantity reads a number, a percentage or a time. As in the flags, a time with no unit is in seconds.
func quantity(text string) (float64, bool) {
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))
	digits, percent := strings.CutSuffix(text, "%")
	if value, err := strconv.ParseFloat(digits, 64); err == nil && decimal.MatchString(digits) {
		if percent {
			value /= 100
		}
		return value, true
	}
	duration, err := time.ParseDuration(text)
	return duration.Seconds(), err == nil
}

// axisOf is logarithmic if that spreads the ticks more evenly. It is nil if two of them coincide.
func axisOf(label string, ticks []report.Tick) *report.Axis {
	sorted := rising(ticks)
	low, high := sorted[0].Value, sorted[len(sorted)-1].Value
	linear, logarithmic := 1.0, 1.0
	for i, tick := range sorted[1:] {
		if tick.Value == sorted[i].Value {
			return nil
		}
		linear = min(linear, (tick.Value-sorted[i].Value)/(high-low))
		logarithmic = min(logarithmic, math.Log(tick.Value/sorted[i].Value)/math.Log(high/low))
	}
	return &report.Axis{Label: label, Ticks: ticks, Log: low > 0 && high >= 4*low && logarithmic > linear}
}

func rising(ticks []report.Tick) []report.Tick {
	return slices.SortedFunc(slices.Values(ticks), func(a, b report.Tick) int { return cmp.Compare(a.Value, b.Value) })
}
