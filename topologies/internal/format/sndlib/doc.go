// Package sndlib reads SNDlib's native and XML syntaxes. A network or a demand matrix goes in; routers,
// links and demands come out, the same from either syntax.
package sndlib
