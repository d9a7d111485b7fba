// Package input is what every reader starts from. A path goes in, and a [File] of UTF-8 text comes out,
// which can be scanned and which names its path and line in an error.
package input
