// Package chaos describes faults and injects them.
//
// A [Script] comes from a fault file ([Parse]) or from a profile and a seed
// ([Draw]), and prints as a fault file that replays it. An [Injector] carries a
// script out through a transport's controls, and knows the physical conditions that
// the routers have to discover.
package chaos
