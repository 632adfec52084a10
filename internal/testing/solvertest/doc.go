// Package solvertest compares what an [sde.Solver] says with known values.
package solvertest
