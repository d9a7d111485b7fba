// Package bound certifies how low the peak utilization of a network and its traffic can be.
//
// A valid network and its traffic go in, and are never changed. The bound depends only on them,
// never on the clock or on the number of processors, unless the context is cancelled first.
package bound
