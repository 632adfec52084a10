// Moments builds a model in Go, without the model language. It prints moments
// and an option price, and then rebinds a parameter without compiling again.
package main
