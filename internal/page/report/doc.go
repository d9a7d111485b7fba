// Package report gives Spillway's figures and pages one look.
//
// A Page of tables and figures goes in. One HTML file that works offline comes out, and each
// figure as SVG and PDF beside it, as wide as a journal's column. Text is never taken for markup,
// and a figure with no data is left out.
package report
