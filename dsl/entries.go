package dsl

import (
	"strings"

	"github.com/polyjump/polyjump/internal/language/sweep"
)

// SetVector returns the assignment of a whole vector, each entry taken as it prints. One
// entry is set by its name, as in Set("theta[2]", 1).
func SetVector(name string, entries []float64) Assignment {
	texts := make([]string, len(entries))
	for i, v := range entries {
		texts[i] = Set("", v).Value
	}
	return Assignment{name, "[" + strings.Join(texts, ", ") + "]"}
}

// SetMatrix is like [SetVector] for the rows of a matrix.
func SetMatrix(name string, rows [][]float64) Assignment {
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = SetVector("", row).Value
	}
	return Assignment{name, "[" + strings.Join(texts, ", ") + "]"}
}

// ErrAbsent is the error of a value in a [Row] that is an entry which its result does not
// have at the row's sizes, as m[3] where d = 2. It is no failure.
var ErrAbsent = sweep.ErrAbsent
