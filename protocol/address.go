package protocol

import (
	"fmt"
	"strconv"
	"strings"
)

// RouterID numbers a router from zero, in the order of the network's file.
type RouterID = int32

// NoRouter is the next hop toward a destination that cannot be reached.
const NoRouter RouterID = -1

// Address names a party to the protocol. A router's address is its RouterID;
// the others are negative.
type Address = int32

const (
	// Observer starts a run, injects its faults and watches for its end.
	Observer Address = -1
	// Store keeps the token's record.
	Store Address = -2
	// Broadcast reaches every router but the sender.
	Broadcast Address = -3
	// MaxCoordinators bounds the active coordinator and its standbys together.
	MaxCoordinators = 8
	// LowestAddress is that of the last coordinator.
	LowestAddress = Broadcast - MaxCoordinators
)

// Coordinator returns the address of the coordinator with the given index.
func Coordinator(index int) Address { return Broadcast - 1 - Address(index) }

// CoordinatorIndex is the inverse of Coordinator.
func CoordinatorIndex(address Address) int { return int(Broadcast - 1 - address) }

// IsCoordinator reports whether the address is a coordinator's.
func IsCoordinator(address Address) bool { return address < Broadcast && address >= LowestAddress }

// Subject returns the NATS subject on which an address receives in a run. It
// holds numbers only, because names may contain NATS wildcards.
func Subject(run string, to Address) string {
	return "spillway." + run + ".to." + strconv.Itoa(int(to))
}

// Everyone returns the wildcard that matches every Subject of a run.
func Everyone(run string) string { return "spillway." + run + ".to.*" }

// Recipient is the inverse of Subject.
func Recipient(subject string) (Address, error) {
	to, err := strconv.ParseInt(subject[strings.LastIndexByte(subject, '.')+1:], 10, 32)
	if err != nil {
		return 0, fmt.Errorf("subject %q names no recipient", subject)
	}
	return Address(to), nil
}
