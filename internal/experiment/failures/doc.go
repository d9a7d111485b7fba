// Package failures answers "what if this fails?" for each link, router or shared-risk group of a network.
//
// A run's configuration and a list of failures go in. A case for each comes out, worst first, and
// can be saved as a table and a page.
//
// A case is an ordinary run with a fault script: the routers balance the intact network, the failure
// strikes when they rest, and they balance what is left. Its figures are the auditor's, so a run
// with the same script repeats them. In virtual time, all cases fail the very same balanced state.
package failures
