// Package speed has a benchmark that runs this tree's program and the first release's in turn, on the
// same networks. Machines differ and are noisy, so what it reports is the ratios between the two.
package speed
