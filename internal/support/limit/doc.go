// Package limit is the home of every limit that the manual states, and of the
// refusals that several packages share.
//
// A limit keeps a short input from taking unbounded time, memory or stack. Past
// it comes an error with the word "limit", at once and before the work starts
// where the size can be foreseen. What only steers one algorithm, such as the
// depth at which a search gives up and says "undecided", stays beside that algorithm.
package limit
