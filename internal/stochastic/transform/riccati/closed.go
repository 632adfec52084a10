package riccati

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/numeric/cplx"
)

// advanceScalar moves the state on by some time, in closed form, with the functions of time
// as in a state. It keeps a bound on the error of each ψ, and adds that of φ to the law's.
func (l *law) advanceScalar(t float64, state []float64) error {
	n := len(l.variables)
	for p, row := range l.rows[:n] {
		if len(row) == 0 {
			l.integrals[p] = cplx.Scale(t, l.psi[p])
			continue
		}
		var e scalarEquation
		for k := range row {
			switch term := &row[k]; {
			case term.i == none:
				e.c += cplx.Scale(term.at(state), l.jumpValues[term.j])
				e.cErr += math.Abs(term.at(state)) * l.jumpErrs[term.j]
			case term.i == p && term.j == p:
				e.a += term.at(state)
			case term.i == p || term.j == p:
				part := cplx.Scale(term.at(state), l.other(term, p))
				e.b += part
				e.bErr += ball.Unit * cplx.Norm(part)
			default:
				part := cplx.Scale(term.at(state), l.psi[term.i]*l.other(term, term.i))
				e.c += part
				e.cErr += 2 * ball.Unit * cplx.Norm(part)
			}
		}
		e.pErr = l.psiErrs[p]
		s, err := e.solve(l.psi[p], t)
		if err != nil {
			return err
		}
		l.psi[p], l.psiErrs[p] = s.psi, s.psiErr
		l.integrals[p], l.integralErrs[p] = s.integral, s.integralErr
	}
	for k := range l.rows[n] {
		term := &l.rows[n][k]
		if term.i == none {
			l.psi[n] += cplx.Scale(t*term.at(state), l.jumpValues[term.j])
			l.psiErrs[n] += t * math.Abs(term.at(state)) * (l.jumpErrs[term.j] + 2*ball.Unit*cplx.Norm(l.jumpValues[term.j]))
			continue
		}
		p := term.i
		if l.moves(term.j) {
			p = term.j
		}
		factor := cplx.Scale(term.at(state), l.other(term, p))
		l.psi[n] += factor * l.integrals[p]
		l.psiErrs[n] += cplx.Norm(factor) * (l.integralErrs[p] + 4*ball.Unit*cplx.Norm(l.integrals[p]))
	}
	return nil
}

// other returns what multiplies ψ_p in an entry that has it.
func (l *law) other(e *entry, p int) complex128 {
	switch {
	case e.j == none:
		return 1
	case e.i == p:
		return l.psi[e.j]
	}
	return l.psi[e.i]
}
