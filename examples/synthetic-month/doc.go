// Synthetic-month makes the quotes of examples/synthetic-month.pj. It simulates
// the factors at known parameters, values the model's results on each weekday, and
// multiplies each by a random error. With -dates it makes a longer table, of one
// independent month after another.
package main
