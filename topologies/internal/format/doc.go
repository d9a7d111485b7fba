// Package format chooses among the file formats, which are the packages below it. A file goes in, is
// recognized by its content, and comes out as a network or as traffic in canonical form. A directory of
// files comes out as a time series.
//
// To add a format, write a package with Recognizes and Read, and with ReadTraffic and Write if it has a
// use for them. Then give it a row in the table in format.go.
package format
