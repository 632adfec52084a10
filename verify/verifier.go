package verify

import (
	"errors"

	"github.com/polyjump/polyjump/internal/stochastic/expect"
	"github.com/polyjump/polyjump/internal/stochastic/model"
	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/process"
)

// A Verifier answers questions about one process. It holds no state, so
// goroutines may share it.
type Verifier struct {
	// Process is the process that expressions are about. It gives the ranges of
	// the factors and the parameter values at which there is a process at all. It
	// may be nil for expressions in parameters alone.
	Process *process.Process
	// Monomials is the limit on the size of a matrix. Zero means five million.
	Monomials int
}

var errNoProcess = errors.New("there is no process, and so no generator")

// model returns nil if there is no process.
func (v Verifier) model() *model.Model {
	if v.Process == nil {
		return nil
	}
	return expect.Operator(*v.Process).Model()
}

func (v Verifier) limit() int {
	if v.Monomials > 0 {
		return v.Monomials
	}
	return limit.Monomials
}
