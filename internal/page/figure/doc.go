// Package figure draws a run for a paper: a map of the links' utilization, and a chart of the peak.
//
// Plain numbers and names go in, and SVG and PDF come out, one journal column wide. The same
// figure always gives the same bytes. No label covers another, or leaves the figure.
package figure
