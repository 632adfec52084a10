package montecarlo

// lanes is the number of paths in a batch. A few dozen vectors of this length
// fit in the first-level cache, and dispatch costs little beside a loop over one.
const lanes = 256

// A program computes several expressions on a batch of paths, with one loop
// over the paths for each operation. It is read-only once compiled.
type program struct {
	inputs    []variable
	code      []instruction
	outputs   []int // the register of each result; -1 for none
	registers int
}

// A variable is a leaf of an expression.
type variable struct {
	op    op
	index int
	date  float64
}

type instruction struct {
	*Expr
	target   int
	operands []int // a register r, or an input ^r
}

// compile returns the program that computes the results, of which nil ones are
// skipped. A register is used again as soon as its value is dead.
func compile(results []*Expr) *program {
	var order []*Expr
	uses := map[*Expr]int{}
	visit := fold(func(e *Expr, _ []bool) bool {
		order = append(order, e)
		for _, a := range e.args {
			uses[a]++
		}
		return true
	})
	roots := make([]*Expr, len(results))
	for i, e := range results {
		if e == nil {
			continue
		}
		if e.op.isVariable() { // copy it, in case an earlier result overwrites it
			e = &Expr{op: opSum, args: []*Expr{e}, weights: []float64{1}}
		}
		visit(e)
		uses[e]++
		roots[i] = e
	}

	p := new(program)
	location, bound := map[*Expr]int{nil: -1}, map[variable]int{}
	var free []int
	for _, e := range order {
		if e.op.isVariable() {
			v := variable{e.op, e.index, e.value}
			if _, ok := bound[v]; !ok {
				bound[v] = ^len(p.inputs)
				p.inputs = append(p.inputs, v)
			}
			location[e] = bound[v]
			continue
		}
		if len(free) == 0 {
			free = append(free, p.registers)
			p.registers++
		}
		in := instruction{Expr: e, target: free[len(free)-1]}
		free = free[:len(free)-1]
		for _, a := range e.args {
			in.operands = append(in.operands, location[a])
			uses[a]--
			if uses[a] == 0 && location[a] >= 0 {
				free = append(free, location[a])
			}
		}
		location[e] = in.target
		p.code = append(p.code, in)
	}
	for _, e := range roots {
		p.outputs = append(p.outputs, location[e])
	}
	return p
}

// A machine holds the registers on which one goroutine runs programs.
type machine struct {
	registers, inputs, operands [][]float64
}

// run computes p on the first n paths. read gives the values of a variable, and
// may give a vector that is also among the results.
func (m *machine) run(p *program, n int, read func(variable) []float64, results [][]float64) {
	for len(m.registers) < p.registers {
		m.registers = append(m.registers, make([]float64, lanes))
	}
	m.inputs = m.inputs[:0]
	for _, v := range p.inputs {
		m.inputs = append(m.inputs, read(v))
	}
	for _, in := range p.code {
		m.operands = m.operands[:0]
		for _, r := range in.operands {
			if r < 0 {
				m.operands = append(m.operands, m.inputs[^r])
			} else {
				m.operands = append(m.operands, m.registers[r])
			}
		}
		in.evaluate(m.registers[in.target][:n], m.operands)
	}
	for i, r := range p.outputs {
		if r >= 0 {
			copy(results[i], m.registers[r][:n])
		}
	}
}

// vectors returns n vectors with an entry for each path of a batch.
func vectors(n int) [][]float64 {
	all, v := make([]float64, n*lanes), make([][]float64, n)
	for i := range v {
		v[i] = all[i*lanes : (i+1)*lanes]
	}
	return v
}
