package mark

import (
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// A Term is Scale times the product over the marks z_i of z_i^Powers[i] exp(Rates[i] z_i).
type Term struct {
	Scale  sym.Expr
	Powers []int
	Rates  []sym.Expr
}

// Terms writes a function of the marks as a sum.
func (s *Set) Terms(a sym.Expr) ([]Term, error) {
	split, err := sym.Split(a, s.vars)
	if err != nil {
		return nil, notPolynomial(a)
	}
	terms := make([]Term, len(split))
	for i, term := range split {
		terms[i], err = s.read(term)
		if err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func (s *Set) read(term sym.Term) (Term, error) {
	t := Term{Scale: term.Coef, Powers: make([]int, len(s.Marks)), Rates: make([]sym.Expr, len(s.Marks))}
	for _, p := range term.Powers {
		if name, ok := p.Base.Name(); ok {
			t.Powers[slices.Index(s.vars, name)] += p.Exp
			continue
		}
		var exponent sym.Expr
		switch f, args, _ := p.Base.Call(); f {
		case sym.FuncExp:
			exponent = args[0]
		case sym.FuncPow:
			exponent = args[1].Mul(sym.Log(args[0]))
		default:
			return t, notPolynomial(p.Base)
		}
		affine, err := sym.Collect(exponent.Mul(sym.Int(int64(p.Exp))), s.vars)
		if err != nil || affine.Degree() > 1 {
			return t, notPolynomial(p.Base)
		}
		for power, c := range affine.Terms() {
			if i := slices.Index(power, 1); i >= 0 {
				t.Rates[i] = t.Rates[i].Add(c)
			} else {
				t.Scale = t.Scale.Mul(sym.Exp(c))
			}
		}
	}
	return t, nil
}

func notPolynomial(part sym.Expr) error {
	return fmt.Errorf("%v is not a polynomial in the marks and in exp of affine forms in them", part)
}
