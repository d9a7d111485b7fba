// Package phrase words the parts of notes and errors. Names and counts go in, and short text comes out.
package phrase
