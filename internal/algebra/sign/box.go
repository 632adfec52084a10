package sign

import (
	"maps"
	"math/big"
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// An End bounds an [Interval]. The zero End is infinite.
type End struct {
	At     sym.Expr // may mention other symbols
	Finite bool
	Closed bool // whether At belongs to the interval
}

// Open returns the finite end x that is not part of its interval.
func Open(x sym.Expr) End { return End{At: x, Finite: true} }

// Closed returns the finite end x that is part of its interval.
func Closed(x sym.Expr) End { return End{At: x, Finite: true, Closed: true} }

// inside returns the signs of the distance of a point within e.
func (e End) inside() Set {
	if e.Closed {
		return NonNegative
	}
	return Positive
}

// An Interval is the range of a symbol. The zero Interval is the real line.
type Interval struct {
	Lo, Hi End
	Whole  bool // the symbol takes whole values only
}

// conditions returns what it means for x to be in r.
func (r Interval) conditions(x sym.Expr) []Condition {
	var c []Condition
	if r.Lo.Finite {
		c = append(c, Condition{x.Sub(r.Lo.At), r.Lo.inside()})
	}
	if r.Hi.Finite {
		c = append(c, Condition{r.Hi.At.Sub(x), r.Hi.inside()})
	}
	return c
}

// end returns the end from which the points of r lie on the given side.
func (r Interval) end(side Set) End {
	if side == Positive {
		return r.Lo
	}
	return r.Hi
}

func (r Interval) withEnd(side Set, e End) Interval {
	if side == Positive {
		r.Lo = e
	} else {
		r.Hi = e
	}
	return r.rounded()
}

// middle returns a point within r. Repeated cuts there reach any size soon.
func (r Interval) middle() sym.Expr {
	step := func(from sym.Expr) sym.Expr {
		if x, ok := from.Rat(); ok && x.Sign() != 0 {
			return sym.Rat(new(big.Rat).Abs(x))
		}
		return sym.Int(1)
	}
	switch {
	case r.Lo.Finite && r.Hi.Finite:
		return r.Lo.At.Add(r.Hi.At).Quo(sym.Int(2))
	case r.Lo.Finite:
		return r.Lo.At.Add(step(r.Lo.At))
	case r.Hi.Finite:
		return r.Hi.At.Sub(step(r.Hi.At))
	}
	return sym.Expr{}
}

func (r Interval) symbols() []string { return slices.Concat(r.Lo.At.Symbols(), r.Hi.At.Symbols()) }

// A Box gives the ranges of symbols. A symbol that it lacks is any real number.
type Box map[string]Interval

// A Point gives constant values to symbols.
type Point = map[string]sym.Expr

// with returns a copy of b in which x has the range r.
func (b Box) with(x string, r Interval) Box {
	c := make(Box, len(b)+1)
	maps.Copy(c, b)
	c[x] = r
	return c
}

// Order returns the given symbols and those that their ranges depend on, each
// after the ones in its own range unless these form a cycle.
func (b Box) Order(symbols []string) []string {
	var order []string
	seen := map[string]bool{}
	var visit func(symbols []string)
	visit = func(symbols []string) {
		for _, x := range symbols {
			if !seen[x] {
				seen[x] = true
				visit(b[x].symbols())
				order = append(order, x)
			}
		}
	}
	visit(symbols)
	return order
}
