// Package bridge converts between the public expression types and the graph
// nodes that they hide.
package bridge
