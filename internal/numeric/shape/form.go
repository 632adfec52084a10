package shape

import (
	"math"

	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// A Term is Coef u^Power exp(Rate u), where u is the variable less its mean.
type Term struct {
	Coef, Rate float64
	Power      int
}

// Beyond these sizes a form is not expanded, and is evaluated as written.
const (
	maxTerms = 48
	maxPower = 32
)

// A form is what is known of a function on an interval where it is smooth.
type form struct {
	// Terms sum to the function, unless General is set. Zero has none.
	Terms   []Term
	General bool
	fault   fault
}

var general = form{General: true}

// constant returns the value of a form that is constant.
func (f form) constant() (float64, bool) {
	switch {
	case f.General:
		return 0, false
	case len(f.Terms) == 0:
		return 0, true
	}
	t := f.Terms[0]
	return t.Coef, len(f.Terms) == 1 && t.Power == 0 && t.Rate == 0
}

// affine returns c0 and c1 if the form is c0 + c1 u.
func (f form) affine() (c0, c1 float64, ok bool) {
	for _, t := range f.Terms {
		switch {
		case t.Rate != 0 || t.Power > 1:
			return 0, 0, false
		case t.Power == 0:
			c0 = t.Coef
		default:
			c1 = t.Coef
		}
	}
	return c0, c1, !f.General
}

// exponential returns the form's term if it is c exp(r u).
func (f form) exponential() (Term, bool) {
	if len(f.Terms) != 1 {
		return Term{}, false
	}
	return f.Terms[0], f.Terms[0].Power == 0
}

// collect adds t to the terms of the form being built, which start at start.
func (s *Shape) collect(start int, t Term) {
	for i := start; i < len(s.terms); i++ {
		if u := &s.terms[i]; u.Power == t.Power && u.Rate == t.Rate {
			u.Coef += t.Coef
			return
		}
	}
	s.terms = append(s.terms, t)
}

// finish ends the form being built.
func (s *Shape) finish(start int) form {
	end := start
	for _, t := range s.terms[start:] {
		if !ball.Finite(t.Coef) || !ball.Finite(t.Rate) || t.Power > maxPower || end-start == maxTerms {
			s.terms = s.terms[:start]
			return general
		}
		if t.Coef != 0 {
			s.terms[end] = t
			end++
		}
	}
	s.terms = s.terms[:end]
	return form{Terms: s.terms[start:end:end]}
}

func (s *Shape) form(terms ...Term) form {
	start := len(s.terms)
	s.terms = append(s.terms, terms...)
	return s.finish(start)
}

// sum returns a + sign b.
func (s *Shape) sum(a, b form, sign float64) form {
	if a.General || b.General {
		return general
	}
	start := len(s.terms)
	s.terms = append(s.terms, a.Terms...)
	for _, t := range b.Terms {
		t.Coef *= sign
		s.collect(start, t)
	}
	return s.finish(start)
}

func (s *Shape) product(a, b form) form {
	if a.General || b.General {
		return general
	}
	start := len(s.terms)
	for _, t := range a.Terms {
		for _, u := range b.Terms {
			s.collect(start, Term{t.Coef * u.Coef, t.Rate + u.Rate, t.Power + u.Power})
		}
	}
	return s.finish(start)
}

func (s *Shape) power(a form, p float64) form {
	if t, ok := a.exponential(); ok {
		return s.scaled(math.Pow(t.Coef, p), t.Rate*p)
	}
	if c, ok := a.constant(); ok {
		return s.form(Term{Coef: math.Pow(c, p)})
	}
	if p != math.Trunc(p) || p < 0 || p > maxPower {
		return general
	}
	f := s.form(Term{Coef: 1})
	for range int(p) {
		f = s.product(f, a)
	}
	return f
}

func (s *Shape) exp(a form) form {
	if c0, c1, ok := a.affine(); ok {
		return s.scaled(math.Exp(c0), c1)
	}
	return general
}

// scaled returns c exp(rate u) for a c that is zero only by underflow.
func (s *Shape) scaled(c, rate float64) form {
	if c == 0 && rate != 0 {
		return general
	}
	return s.form(Term{Coef: c, Rate: rate})
}

func (s *Shape) log(a form) form {
	if t, ok := a.exponential(); ok {
		return s.form(Term{Coef: math.Log(t.Coef)}, Term{Coef: t.Rate, Power: 1})
	}
	return general
}

// smooth returns the form of a function that is smooth everywhere, and has terms only
// where its argument is constant.
func (s *Shape) smooth(op Op, a form) form {
	c, ok := a.constant()
	if !ok {
		return general
	}
	value, _ := (&Node{Op: op, A: &Node{C: c}}).At(0)
	return s.form(Term{Coef: value})
}
