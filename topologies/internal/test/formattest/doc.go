// Package formattest holds what the tests of the formats share. A file's content goes in as a string, and
// what a user would get from that file comes out.
package formattest
