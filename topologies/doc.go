// Package topologies supplies the networks and the traffic that an emulation runs on.
//
// A spec goes in: the path of a file, or the name of a built-in network, of a generator or of a traffic
// model. A [Network] or a [Traffic] comes out, or an error that names the file, the line, the
// cause and the way out.
//
// Whatever is loaded passes its Validate method and is in one canonical form: routers in file
// order under unique names; links and demands sorted, one for each ordered pair, and none from a
// router to itself. Every liberty taken to reach that form is stated in the value's Notes. The
// same spec and seed always give the same value.
//
// Files may be in UTF-8, UTF-16 or UTF-32, with any line ending. [Options] give another encoding, and whatever
// else a file cannot say.
//
// The work is done under internal: format has a package for each kind of file; builtin, generator and
// model make what needs no file; and network holds the values that they all fill.
package topologies
