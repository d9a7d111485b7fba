// Package check holds the assertions that the tests under topologies share.
package check
