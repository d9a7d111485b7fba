// Package transcript tests the protocol with stories. It runs real routers, coordinators and the
// store in virtual time, and knows them only as state machines.
//
// A transcript is a file of steps. Each has commands, a line of four dashes, and what must follow:
//
//	# A's grant is held up on its way.
//	hold grant to=A
//	bid A dest=D via=C
//	----
//	A bids to move 50 for D onto A-C-D
//	coord1 issues grant 1: A may reach D via C
//
// After the commands of a step a moment passes: enough for flooding, repeats and heartbeats, and
// far less than a lease. What happens several times in a step is told once. A bid is told when it
// arrives, and marked if the step ends with no grant for it.
//
// # Commands
//
// The machines are the routers, coord1, coord2 and store.
//
//	network A-B B-C=50   boot these duplex links, of capacity 100 unless given; ties go to the router named first
//	traffic A-C=40 ...   replace all traffic: here 40 from A to C
//	bid A dest=D via=C   have A bid for this move, whenever its view allows, until it is granted
//	wait lease           let a lease end
//	wait dead            let the dead interval pass, which is also a standby's patience
//	pause A, resume A    stop a machine, and keep its messages for it
//	crash A, restart A   lose a machine's state; restart also boots it again
//	cut A-B              lose all that crosses a link
//	path A D             tell where the tables take A's traffic for D
//
// Other commands select messages by a kind, as [protocol.Kind] names it, or "all", and then by from=
// and to= if given:
//
//	hold grant to=A      keep such messages back
//	drop grant to=A      lose them
//	deliver grant to=A   end that hold or drop, and deliver what was kept
//	repeat grant to=A    deliver again all that have been delivered
//	watch grant to=A     tell of their arrival
//
// The story chooses the moves, so that it does not depend on the search. Calls are lost while no
// router has a bid to make, or the coordinator would find nothing to do and rest. Settings on the
// network's line change the defaults:
//
//	coordinators=2       add a standby
//	algorithm=descent    judge bids as descent does: by the peak, and without waiting for every router.
//	                     By default a move need only keep off the links of open grants
//	bids=own             let the routers search for themselves
//	flood=broadcast      flood as --flood does
//
// # Writing one
//
// Put the commands in a file in agent/testdata or coordinator/testdata, with nothing under the dashes.
// This fills in what happens, which you must then read as critically as code:
//
//	go test ./coordinator -run Transcripts/NAME -rewrite
//
// If the story is about a guard, add the guard's removal to internal/test/planted/guards_test.go, which
// demands that the transcript then fails. Guards overlap, so a story often has to hold the others off.
package transcript
