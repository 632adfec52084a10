// Package dsl compiles model files for Go programs. The language is described in
// docs/language.md of the module.
//
// A [Model] hands out the same values that a program could build by hand: a
// process, a market, and expressions for its parameters and results. Evaluate
// them with package expr, and prove things about them with package verify.
package dsl
