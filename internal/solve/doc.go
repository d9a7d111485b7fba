// Package solve computes, with a central view, the yardsticks that a distributed run is judged by.
//
// A valid network and its traffic go in, and are never changed. What comes out depends only on
// them, never on the clock or on the number of processors, unless the context is cancelled first.
package solve
