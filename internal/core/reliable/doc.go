// Package reliable delivers batches once each and in order, over a transport that loses, repeats
// and reorders them. Its memory stays bounded however long a peer is silent.
package reliable
