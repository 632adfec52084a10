package sign

import (
	"context"
	"maps"
	"slices"

	"github.com/polyjump/polyjump/sym"
)

const (
	proofSteps = 60_000 // terms looked at in one proof
	maxSplits  = 14     // nested bisections
	maxDepth   = 60     // nested subgoals
)

// Prove reports whether it can show that c holds at every point of the box
// where the known conditions hold and c.Expr is defined. [Defined] gives the
// conditions for the last. It gives up when ctx ends.
func Prove(ctx context.Context, c Condition, box Box, known []Condition) bool {
	return prove(ctx, c, box, known, proofSteps+20*c.Expr.Size())
}

// Evident is [Prove] with little effort, for tidying lists of conditions.
func Evident(ctx context.Context, c Condition, box Box, known []Condition) bool {
	return prove(ctx, c, box, known, proofSteps/40)
}

func prove(ctx context.Context, c Condition, box Box, known []Condition, steps int) bool {
	if c.Expr.Err() != nil {
		return false
	}
	if isComplex(c.Expr) {
		holds, err := c.Holds(nil)
		return err == nil && holds
	}
	p := &prover{ctx: ctx, steps: steps}
	r := newRegion(box, known)
	r.strict = c.Relation&Zero == 0
	if r.whole && c.Relation == Zero && p.vanishes(c.Expr, r) {
		return true
	}
	if r.whole && c.Relation == NonZero {
		return p.avoidsZero(c.Expr, r)
	}
	if r.whole {
		return p.signsAtPoles(c.Expr, r, 0).within(c.Relation)
	}
	return p.signs(c.Expr, r).within(c.Relation)
}

// A prover bounds the signs of formulas. Each of its methods returns a set that
// holds every sign taken in a region, so their results may be intersected.
type prover struct {
	ctx   context.Context
	steps int // left to take
	fresh int // symbols made up so far
}

// A region is a set of points, with the state of the search that led to it.
type region struct {
	box    Box
	known  []Condition
	strict bool // whether it is worth excluding zero
	depth  int
	splits int
	slopes int

	whole       bool     // whether a symbol is
	halved      []string // the whole symbols whose even and odd values have been taken apart
	inductions  int
	wholeSplits int
}

// newRegion moves bounds on single symbols into the box, and adds the knowledge
// that the ranges are not empty.
func newRegion(box Box, known []Condition) region {
	r := region{box: box}
	if len(known) > 0 {
		r.box = make(Box, len(box))
		maps.Copy(r.box, box)
	}
	for _, c := range known {
		if c.Expr.Err() == nil && !isComplex(c.Expr) && !r.tighten(c) {
			r.known = append(r.known, c)
		}
	}
	var moving []string // the symbols with two ends, of which one depends on others
	for x, i := range box {
		r.whole = r.whole || i.Whole
		if i.Lo.Finite && i.Hi.Finite && len(i.symbols()) > 0 {
			moving = append(moving, x)
		}
	}
	slices.Sort(moving)
	for _, x := range moving {
		i := box[x]
		r.known = append(r.known, Condition{i.Hi.At.Sub(i.Lo.At), Positive | i.Lo.inside()&i.Hi.inside()})
	}
	return r
}

// tighten absorbs a constant bound on one symbol, and reports whether it did. It
// changes the box in place.
func (r *region) tighten(c Condition) bool {
	symbols := c.Expr.Symbols()
	if len(symbols) != 1 {
		return false
	}
	x := symbols[0]
	line, ok := coefficients(c.Expr, x)
	if !ok || len(line) != 2 {
		return false
	}
	end, side, ok := bound(line, constantSign(line[1]), c.Relation)
	if !ok {
		return false
	}
	if old := r.box[x].end(side); old.Finite {
		switch constantSign(end.At.Sub(old.At)).mul(side) {
		case Unknown:
			return false
		case Negative:
			return true
		case Zero:
			end.Closed = end.Closed && old.Closed
		}
	}
	r.box[x] = r.box[x].withEnd(side, end)
	return true
}

// bound solves the inequality that line[0] + line[1] x has the given signs. The
// side is that of x, seen from the end.
func bound(line []sym.Expr, slope, relation Set) (end End, side Set, ok bool) {
	side = relation.mul(slope) & NonZero
	if slope != Positive && slope != Negative || side != Positive && side != Negative {
		return End{}, 0, false
	}
	return End{At: line[0].Quo(line[1]).Neg(), Finite: true, Closed: relation&Zero != 0}, side, true
}

// settled reports whether s is as small as r asks for.
func (r region) settled(s Set) bool {
	return s&NonZero != NonZero && (!r.strict || s&Zero == 0 || s == Zero)
}

func (p *prover) exhausted() bool { return p.steps <= 0 || p.ctx.Err() != nil }

// signs bounds the signs of e in r, factor by factor.
func (p *prover) signs(e sym.Expr, r region) Set {
	if x, ok := e.Rat(); ok {
		return single(x.Sign())
	}
	r.depth++
	p.steps -= e.Size()
	if p.exhausted() || r.depth > maxDepth || e.Err() != nil {
		return Unknown
	}
	if s := constantSign(e); s != Unknown {
		return s
	}
	if e.Size() >= longSum && len(Denominators(e)) == 0 {
		if s := p.byTerms(e, r); r.settled(s) || r.isAffineOnBox(e) {
			return s
		}
	}
	constant, powers := factors(e)
	if len(powers) == 1 && powers[0].Exp == 1 {
		return constant.mul(p.search(powers[0].Base, r, p.methods(powers[0].Base, r)...))
	}
	// Factors such as n - 1 and n - 2 change their signs together, so they leave steps for the whole.
	reserve, counted := 0, len(r.counts(e)) > 0
	if counted {
		reserve = p.steps / 2
	}
	p.steps -= reserve
	s := constant
	for _, f := range powers {
		if f.Exp%2 == 0 && (f.Exp < 0 || !r.strict) {
			s = s.mul(Unknown.pow(f.Exp))
		} else {
			s = s.mul(p.signs(f.Base, r).pow(f.Exp))
		}
	}
	p.steps += reserve
	if !r.settled(s) && counted {
		s &= p.search(e, r, p.byRatio, p.bySturm, p.byInduction, p.byParity, p.byWholeBisection)
	}
	if r.settled(s) || len(r.known) == 0 {
		return s
	}
	return s & p.search(e, r, p.byRatio, p.byMultiples, p.byBounds)
}

// A method is one way to bound the signs of a formula.
type method func(e sym.Expr, r region) Set

// methods lists what to try on a formula that has no factors, cheapest first.
func (p *prover) methods(e sym.Expr, r region) []method {
	if len(Denominators(e)) > 0 {
		return nil
	}
	list := []method{p.byRatio, p.bySturm, p.byBernstein, p.byDiscriminant, p.byMultiples, p.byBounds, p.byBisection}
	if len(functions(e)) > 0 {
		list = []method{p.byRatio, p.byRanges, p.bySquaring, p.byMultiples, p.byEnclosure, p.bySlope, p.byBounds, p.byBisection}
	}
	if len(r.counts(e)) > 0 {
		list = slices.Insert(list, 3, p.byInduction, p.byParity, p.byWholeBisection)
	}
	return list
}

// search tries methods until the signs are settled. It skips those after the
// first two if a few points show that the signs never will be.
func (p *prover) search(e sym.Expr, r region, methods ...method) Set {
	s := Unknown
	for i, m := range methods {
		if i == 2 {
			seen := p.sample(e, r)
			if seen&NonZero == NonZero {
				return s
			}
			r.strict = r.strict && seen&Zero == 0
		}
		if r.settled(s) || p.exhausted() {
			break
		}
		// Near the top, no method may use up the steps of those after it.
		reserve := 0
		if r.depth <= 3 && i < len(methods)-1 {
			reserve = p.steps / 2
		}
		p.steps -= reserve
		s &= m(e, r)
		p.steps = max(p.steps, 0) + reserve
	}
	return s
}

// sample returns the signs of e at some points of r.
func (p *prover) sample(e sym.Expr, r region) (seen Set) {
	s := newPointSource(r.box, e.Symbols(), r.known)
	for draws, admitted := 0, 0; draws < 30 && admitted < 6; draws++ {
		if at := s.draw(len(magnitudes) / 2); s.admits(at) {
			admitted++
			if sign, err := of(e.Substitute(at), quickBits); err == nil && sign != Unknown {
				seen |= sign
			}
		}
		p.steps -= 1 + len(s.given) + e.Size()/4
		if seen&NonZero == NonZero {
			break
		}
	}
	return seen
}

// byBisection cuts the range of one symbol in two. Both enclosures and
// Bernstein coefficients tend to the values as the pieces shrink.
func (p *prover) byBisection(e sym.Expr, r region) Set {
	symbols := slices.DeleteFunc(e.Symbols(), func(x string) bool { return r.box[x].Whole })
	if r.splits >= maxSplits || len(symbols) == 0 {
		return Unknown
	}
	x := symbols[r.splits%len(symbols)]
	r.splits++
	i := r.box[x]
	middle, s := Closed(i.middle()), Set(0)
	for _, half := range []Interval{{Lo: i.Lo, Hi: middle}, {Lo: middle, Hi: i.Hi}} {
		part := r
		part.box = r.box.with(x, half)
		s |= p.signs(e, part)
		if s&NonZero == NonZero {
			return Unknown
		}
	}
	return s
}
