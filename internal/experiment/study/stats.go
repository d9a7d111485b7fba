package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spillway-te/spillway/internal/page/report"
)

// Estimate is a value with its 95% interval.
type Estimate struct {
	Mean float64 `json:"mean"`
	// Margin is half the width of the interval, and means nothing if N is 1.
	Margin float64 `json:"ci95"`
	// N counts the values behind it.
	N int `json:"n"`
}

func (e Estimate) span() report.Span {
	return report.Span{Low: e.Mean - e.Margin, High: e.Mean + e.Margin}
}

// critical is Student's t for a two-sided 95% interval.
func critical(freedom int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(0.975)
}

func estimate(values []float64) Estimate {
	n := len(values)
	// Summing equal values leaves a rounding error, which would pass for a spread.
	if slices.Min(values) == slices.Max(values) {
		return Estimate{Mean: values[0], N: n}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return Estimate{mean, critical(n-1) * deviation / math.Sqrt(float64(n)), n}
}

// fewestSizes leaves a fit one degree of freedom for its interval.
const fewestSizes = 3

// fitPower fits value = factor × size^exponent by least squares on the logarithms.
// It needs values above zero, at three or more distinct sizes.
func fitPower(sizes, values []float64) (factor float64, exponent Estimate, ok bool) {
	if len(slices.Compact(slices.Sorted(slices.Values(sizes)))) < fewestSizes || slices.Min(values) <= 0 {
		return 0, Estimate{}, false
	}
	n := len(sizes)
	xs, ys := make([]float64, n), make([]float64, n)
	for i := range n {
		xs[i], ys[i] = math.Log(sizes[i]), math.Log(values[i])
	}
	intercept, slope := stat.LinearRegression(xs, ys, nil, false)
	residuals := 0.0
	for i := range n {
		residual := ys[i] - intercept - slope*xs[i]
		residuals += residual * residual
	}
	spread := stat.Variance(xs, nil) * float64(n-1)
	return math.Exp(intercept), Estimate{slope, critical(n-2) * math.Sqrt(residuals/float64(n-2)/spread), n}, true
}
