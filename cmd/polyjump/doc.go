// Polyjump computes moments, prices and proofs for polynomial jump-diffusions
// that are written in model files. Run "polyjump help" for its commands.
package main
