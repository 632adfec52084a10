// Package exact translates between expression graphs and symbolic normal forms.
//
// An [Evaluator] runs a graph with symbols for numbers. Flows and integrals
// become closed forms, and what the graph requires of its inputs becomes a list
// of assumptions. [Names] goes the other way, so that coefficients which were
// simplified exactly can be evaluated in any precision.
//
// A normal form forgets where its makings were defined: a/a is 1. So each division,
// root and logarithm records its domain as it is evaluated, and a form means "equal to
// the graph wherever the recorded conditions hold". A normal form is also often far
// longer than the graph, and [Evaluator.Shorten] finds an equal formula to read.
package exact
