// Package planted holds the tests that prove that the checks can fail. Each switches on
// one real bug in Spillway's source, and demands that chaos, a transcript or an exhaustive search finds it.
package planted
