package montecarlo

import "slices"

// Work is counted and not timed, so that results do not depend on the machine. Its
// unit is a nanosecond of an ordinary core, for each path of a batch.
const (
	vectorWork = 0.4 // a pass of vector instructions
	scalarWork = 1.5 // a pass of plain arithmetic
	callWork   = 14  // a logarithm or the like

	sobolWork  = 11 // a normal variate from a Sobol point
	randomWork = 3  // one from a stream
	clockWork  = 3  // running a clock through a step
	jumpWork   = 220
)

// work returns what one run of a program takes.
func (p *program) work() float64 {
	work := vectorWork * float64(len(p.outputs))
	for _, in := range p.code {
		switch in.op {
		case opConst, opSum, opMul:
			work += vectorWork * float64(max(1, len(in.operands)-1))
		case opEdge:
			work += 15 * callWork
		case opPow:
			work += 3 * callWork
		case opLog, opSin, opCos, opGrowth:
			work += callWork
		case opMartingale:
			work += 1.5 * callWork
			if !in.args[2].isZero() {
				work += 6 * callWork // between two edges
			}
		default:
			work += scalarWork
		}
	}
	return work
}

// countWork returns what one path of a plan takes, but for its jumps and variates.
func (p *plan) countWork() float64 {
	sources := float64(len(p.model.Jumps))
	work := 2*callWork*sources + float64(len(p.legs))*p.release.work()
	for _, span := range slices.Concat(p.legs...) {
		st := p.programs[rounded(span.h)]
		each := st.whole.work()
		if span.edges {
			each += st.half.work() + st.edges.work()
		}
		for _, stage := range st.middle {
			if stage.program == nil {
				each += clockWork*sources + p.jumps.intensities.work()
			} else {
				each += stage.work() + 2*vectorWork*float64(len(stage.pivots))
			}
		}
		work += float64(span.count)*each + st.half.work()
	}
	return work
}
