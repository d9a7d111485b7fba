// Package csvtable reads delimited text as spreadsheets and scripts save it: with any delimiter and order of
// columns, with a header or without, alone or in sections. A table goes in; links, demands, requests for LSPs
// or weights come out. It also writes a list of links.
package csvtable
