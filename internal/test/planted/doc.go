// Package planted holds the tests that prove that the checks can fail. Each builds
// Spillway with one real bug in its source, and demands that chaos, a transcript or an exhaustive search finds it.
package planted
