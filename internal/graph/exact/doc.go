// Package exact translates between expression graphs and symbolic normal forms.
//
// An [Evaluator] runs a graph with symbols for numbers. Flows and integrals
// become closed forms, and what the graph requires of its inputs becomes a list
// of assumptions. [Names] goes the other way, so that coefficients which were
// simplified exactly can be evaluated in any precision.
package exact
