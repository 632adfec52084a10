// Package decimal writes a value and its absolute error in decimal, so that
// the true value lies within the printed error of the printed value.
//
// The printed error is the given one plus the distance from the value to its
// printed form, rounded up to two digits. The time taken depends on the number
// of digits, and hardly on the exponent.
package decimal
