// Package nodelink reads and writes node-link JSON, which NetworkX's node_link_data gives and TopoHub
// publishes. A JSON object goes in; routers, links and any demands come out.
package nodelink
