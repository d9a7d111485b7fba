// Package coordinator keeps the token: it decides which routers may change which
// entries, and when. It never searches for moves.
//
// A coordinator is a state machine. Routers' reports and bids, the store's
// replies and time go in; calls, grants and writes to the store come out.
//
// Whatever is lost, late or repeated:
//   - a grant is in the store before it is sent, and only the newest coordinator can write there;
//   - a destination takes no move while an earlier one is open, however long ago its lease ended;
//   - a move is checked against the coordinator's own record of the destination's tree;
//   - after a change of topology or coordinator, nothing is granted until every
//     router concerned has fenced off older grants, and its table has come to rest.
package coordinator
