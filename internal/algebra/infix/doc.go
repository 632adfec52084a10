// Package infix parses one arithmetic formula into a tree, for packages poly
// and sym. It follows the model language: numbers are exact, and ^ (or **)
// binds tighter than unary minus and to the right.
package infix
