package study

import (
	"math"
	"testing"
)

func near(got, want float64) bool { return math.Abs(got-want) < 5e-4 }

func TestCriticalValuesAreThoseOfTheTables(t *testing.T) {
	for freedom, want := range map[int]float64{1: 12.706, 2: 4.303, 4: 2.776, 29: 2.045, 1000: 1.962} {
		if got := critical(freedom); !near(got, want) {
			t.Errorf("%d degrees of freedom: got %v, want %v", freedom, got, want)
		}
	}
}

func TestEstimate(t *testing.T) {
	for want, values := range map[string][]float64{
		// The standard error is √(2.5 / 5).
		"3.000 ± 1.963":   {1, 2, 3, 4, 5},
		"2,000 ± 12,706":  {1000, 3000},
		"0.1000 ± 0.0000": {0.1, 0.1, 0.1},
		"0 ± 0":           {0, 0},
		"7":               {7},
	} {
		if got := estimate(values).String(); got != want {
			t.Errorf("%v: got %s, want %s", values, got, want)
		}
	}
}

// Anscombe's first data set has the line 3 + 0.5001 x, with a standard error of 0.1179 on the slope.
func TestFitAgreesWithAnscombe(t *testing.T) {
	sizes := []float64{10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5}
	values := []float64{8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68}
	for i := range sizes {
		sizes[i], values[i] = math.Exp(sizes[i]), math.Exp(values[i])
	}
	factor, exponent, ok := fitPower(sizes, values)
	if !ok || !near(math.Log(factor), 3) || !near(exponent.Mean, 0.5001) || !near(exponent.Margin, 2.262*0.1179) {
		t.Errorf("got %v × size^%+v", factor, exponent)
	}
}

func TestNoFitWithoutThreeSizesAndPositiveValues(t *testing.T) {
	for _, c := range [][2][]float64{{}, {{10, 20, 20}, {1, 2, 3}}, {{10, 20, 40}, {0, 2, 3}}} {
		if _, exponent, ok := fitPower(c[0], c[1]); ok {
			t.Errorf("%v: got %v", c, exponent)
		}
	}
}
