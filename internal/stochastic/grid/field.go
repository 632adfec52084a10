package grid

import (
	"math"
	"slices"
)

// A field evaluates polynomials in the factors on a mesh of the random coordinates, at any
// time.
type field struct {
	*problem
	*mesh
	depends []axisSet // for each factor, the axes that it depends on
	varies  []bool    // whether its value at a node depends on time
	// drifting says that some value changes even where the functions of time are constant.
	drifting bool

	frame    []float64 // what is added to a node to get its coordinates
	velocity []float64 // of the frame
	x        []float64 // the factors that depend on no axis
	// The others at each node: without the frame, and with it where that is up to date.
	plain, framed [][]float64
	current       []bool
	product       []float64
}

func newField(p *problem, m *mesh) *field {
	s := p.system
	n := len(s.factors)
	f := &field{
		problem: p, mesh: m, depends: make([]axisSet, n),
		frame: make([]float64, n), velocity: make([]float64, n), x: make([]float64, n),
		plain: make([][]float64, n), framed: make([][]float64, n), current: make([]bool, n),
	}
	moves := make([]bool, n)
	for i := range moves {
		moves[i] = len(s.factors[i].drift) > 0
	}
	for k, i := range s.random {
		moves[i] = m.lines[k].moving
		for j, depends := range s.affected(s.only(i)) {
			if depends {
				f.depends[j] |= 1 << k
			}
		}
	}
	f.drifting = slices.Contains(moves, true)
	for i := range moves {
		moves[i] = moves[i] || s.factors[i].given
	}
	f.varies = s.affected(moves)
	return f
}

// axesOf returns the axes that some polynomials depend on.
func (f *field) axesOf(polynomials ...polynomial) (axes axisSet) {
	for i, depends := range f.depends {
		if slices.ContainsFunc(polynomials, func(p polynomial) bool { return p.reads(i) }) {
			axes |= depends
		}
	}
	return axes
}

func (f *field) setTime(t float64) {
	f.skeleton.at(f.frame, t)
	f.skeleton.velocity(f.velocity, f.frame)
	f.work.add(f.skeleton.jumpCost())
	for k, i := range f.system.random {
		if !f.lines[k].moving {
			f.frame[i] = 0
			f.velocity[i] = 0
		}
	}
	f.system.state(f.x, f.frame)
	for i, varies := range f.varies {
		f.current[i] = f.current[i] && !varies
	}
}

// coordinates puts those of a point into y.
func (f *field) coordinates(y []float64, p point) {
	copy(y, f.frame)
	for k, i := range f.system.random {
		y[i] += f.lines[k].at(p[k])
	}
}

// factor returns the values at all nodes of a factor that depends on some axis.
func (f *field) factor(i int) []float64 {
	if f.current[i] {
		return f.framed[i]
	}
	if f.system.factors[i].formula != nil {
		return f.formula(i)
	}
	if f.plain[i] == nil {
		f.plain[i] = f.withoutFrame(i)
		f.framed[i] = make([]float64, f.size)
	}
	f.current[i] = true
	out, shift := f.framed[i], f.system.unsheared(i, f.frame)
	if factor := &f.system.factors[i]; factor.logarithmic {
		scale := math.Exp(shift)
		for node, x := range f.plain[i] {
			out[node] = x * scale
		}
	} else {
		for node, x := range f.plain[i] {
			out[node] = clamp(x+shift, factor.edges)
		}
	}
	return out
}

// formula brings the values of a formula at all nodes up to date.
func (f *field) formula(i int) []float64 {
	if f.framed[i] == nil {
		f.framed[i] = make([]float64, f.size)
	}
	f.current[i] = true
	formula, x := f.system.factors[i].formula, slices.Clone(f.x)
	nodes, rest := f.face(f.depends[i]), f.face(^f.depends[i])
	for _, node := range nodes {
		for _, j := range formula.reads {
			if f.depends[j] != 0 {
				x[j] = f.factor(j)[node]
			}
		}
		value := formula.at(x)
		for _, offset := range rest {
			f.framed[i][node+offset] = value
		}
	}
	f.work.add(float64(len(nodes) * 15 * len(formula.Steps)))
	return f.framed[i]
}

func (f *field) withoutFrame(i int) []float64 {
	values := make([]float64, f.size)
	y := make([]float64, len(f.x))
	rest := f.face(^f.depends[i])
	for _, node := range f.face(f.depends[i]) {
		for k, j := range f.system.random {
			y[j] = f.lines[k].nodes[f.indexOn(k, node)].y
		}
		x := f.system.unsheared(i, y)
		if f.system.factors[i].logarithmic {
			x = math.Exp(x)
		}
		for _, offset := range rest {
			values[node+offset] = x
		}
	}
	return values
}

// evaluate fills out with the values of a polynomial at nodes that lie a stride apart.
func (f *field) evaluate(out []float64, p polynomial, start, stride int) {
	clear(out)
	f.product = slices.Grow(f.product[:0], len(out))[:len(out)]
	product := f.product
	for _, t := range p {
		coef := t.coef
		for i, power := range t.powers {
			if f.depends[i] == 0 {
				coef = timesPower(coef, f.x[i], power)
			}
		}
		for j := range product {
			product[j] = coef
		}
		for i, power := range t.powers {
			if power == 0 || f.depends[i] == 0 {
				continue
			}
			x := f.factor(i)[start:]
			for j := range product {
				product[j] = timesPower(product[j], x[j*stride], power)
			}
		}
		for j, value := range product {
			out[j] += value
		}
	}
}

// semidefinite reports whether the covariation is so at all nodes.
func (f *field) semidefinite() bool {
	x, y := make([]float64, len(f.x)), make([]float64, len(f.x))
	var axes axisSet
	for _, i := range f.system.random {
		axes |= f.axesOf(f.system.covariation[i]...)
	}
	for _, node := range f.face(axes) {
		f.coordinates(y, f.pointOf(node))
		f.system.state(x, y)
		if _, ok := f.system.choleskyAt(x); !ok {
			return false
		}
	}
	return true
}
