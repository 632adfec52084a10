// Package bench holds the benchmarks of whole jobs, and compare.py, which times
// the command against SciPy. docs/performance.md gives the figures.
package bench
