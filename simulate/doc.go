// Package simulate draws Monte Carlo paths of a process.
//
// Paths stay in the declared state space, several jumps may fall in one step,
// and intensities may depend on the state. A factor that often touches an edge,
// such as a variance without Feller's condition, has its true law there too.
// A path depends only on the seed, the grid and its own number: not on how many are
// drawn, nor on the number of cores.
//
// To average a payoff over paths, with control variates and an error, take its
// expectation with the method [process.MonteCarlo] instead.
package simulate
