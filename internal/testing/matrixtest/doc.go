// Package matrixtest builds matrices of formulas for tests.
package matrixtest
