// Package csvtable reads delimited text as spreadsheets save it, whatever the delimiter and the order of
// columns. A table goes in; links, demands, requests for LSPs or weights come out. It also writes a list
// of links.
package csvtable
