// Package study runs every combination of some networks, settings and seeds, and summarizes them.
//
// A Design goes in, from flags or from a scenario file. Tables, plots and a page come out, in a
// directory. Nothing runs until every run is known to be valid. Each run is stored whole or not
// at all, so a study resumes however it was stopped, and the order of its rows does not depend on
// the order in which runs end.
//
// Two values of a setting are compared only between runs that share their network, their seed and
// every other setting.
//
// The package knows flags only as names with values. The caller turns them into a configuration.
package study
