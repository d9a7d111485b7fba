// Package ospfdb reads an OSPF database as routers print it.
//
// The router LSAs of "show ip ospf database router" go in, as FRR's or Cisco's text or as FRR's JSON, and
// perhaps FRR's traffic-engineering database or a list of links for the capacities and delays. Routers
// named by their IDs come out, and links on which shortest paths take the next hops that OSPF does within an area.
package ospfdb
