// Package compile turns a model file into a process, a market, and the graphs of
// its results and claims. It resolves names and calls the public packages; no
// numerical method lives here.
//
// Every expression becomes a graph by the same translation, whether it stands in
// the dynamics or in a result. Lets are inlined. Nodes are labeled with their
// place in the text, so that an error which shows only when a graph is evaluated
// can still be pointed at; see [Unit.Diagnose].
package compile
