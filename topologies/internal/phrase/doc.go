// Package phrase words the parts of notes and errors. Names and counts go in; short text comes out, or the
// name that a misspelt one probably meant.
package phrase
