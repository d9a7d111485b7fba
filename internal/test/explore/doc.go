// Package explore holds tests that search the orders of events over the real state machines, on networks of four routers.
//
// One takes the token's messages, drops and expiries. Another takes link failures, restarts, a grant, and the
// flooding and announcements that follow them. A third takes competing probes of the path token, their timers and a failure.
package explore
