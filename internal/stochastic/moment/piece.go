package moment

import (
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/stochastic/model"
)

// A timedMatrix is the matrix of a subspace, whose terms may hold steps and the time, in one
// expansion.
type timedMatrix struct {
	*subspace
	x        *dag.Expander
	steps    []string
	schedule *model.Schedule
	pieces   map[int]entries
}

// entries are the terms of a matrix, and the same as a vector behind its checks.
type entries struct {
	terms, checks []*dag.Node
	values        *dag.Node
}

// moves reports whether the entries hold the time.
func (e entries) moves() bool { return e.values.Has(dag.Unbound) }

// A piece is a span of time in which a matrix has no break.
type piece struct {
	x        *dag.Expander
	from, to *dag.Node
	entries
}

// timed returns the matrix of a subspace.
func (v *subspace) timed(x *dag.Expander) *timedMatrix {
	if !v.values.Has(dag.Unbound) {
		return &timedMatrix{subspace: v, x: x}
	}
	return dag.Shared(x, v, func() *timedMatrix {
		steps := slices.Concat(v.model.StepsIn(v.Coefs...), v.model.StepsUnder(v.checks...))
		slices.Sort(steps)
		return &timedMatrix{subspace: v, x: x, steps: slices.Compact(steps), pieces: map[int]entries{}}
	})
}

type scheduleKey struct {
	model *model.Model
	steps string
}

// sharedSchedule returns the schedule of some steps, which an expansion makes once.
func sharedSchedule(x *dag.Expander, m *model.Model, steps []string) (s *model.Schedule, err error) {
	known := dag.Shared(x, scheduleKey{m, strings.Join(steps, ";")}, func() **model.Schedule { return new(*model.Schedule) })
	if *known == nil {
		*known, err = m.Schedule(steps, x.Side)
	}
	return *known, err
}

// locate returns the pieces of a schedule in which a span of time begins and ends.
func locate(x *dag.Expander, s *model.Schedule, from, to *dag.Node) (first, last int, err error) {
	dates := s.Dates
	first, err = dag.CountReached(len(dates), func(k int) (int, error) { return Compare(x, from, dates[k]) })
	if err != nil {
		return 0, 0, err
	}
	// The last piece is the one before the breaks that are at or after the end.
	after, err := dag.CountReached(len(dates)-first, func(k int) (int, error) { return Compare(x, dates[len(dates)-1-k], to) })
	if err != nil {
		return 0, 0, err
	}
	last = len(dates) - after
	// Where equal dates come apart, the order of their steps matters.
	for k := max(first-1, 0); k < min(last+1, len(dates)); k++ {
		for _, tie := range s.Ties[k] {
			if _, err := Compare(x, tie, dates[k]); err != nil {
				return 0, 0, err
			}
		}
	}
	return first, last, nil
}

// PlaceSteps makes the expansion depend on how the dates of the named steps lie among the
// timeline's. An expectation has a kink where two of them meet, so no derivative may part them.
func (l *Timeline) PlaceSteps(steps []string) error {
	if len(steps) == 0 {
		return nil
	}
	s, err := sharedSchedule(l.x, l.model, steps)
	for k := 1; k < len(l.Dates) && err == nil; k++ {
		_, _, err = locate(l.x, s, l.Dates[k-1], l.Dates[k])
	}
	return err
}

// between returns the pieces from one date to a later one, which may be infinite.
func (m *timedMatrix) between(from, to *dag.Node) ([]piece, error) {
	if !m.values.Has(dag.Unbound) {
		return []piece{{m.x, from, to, entries{m.terms, m.checks, m.values}}}, nil
	}
	var err error
	m.schedule, err = sharedSchedule(m.x, m.model, m.steps)
	if err != nil {
		return nil, err
	}
	first, last, err := locate(m.x, m.schedule, from, to)
	if err != nil {
		return nil, err
	}
	ends := slices.Concat([]*dag.Node{from}, m.schedule.Dates[first:last], []*dag.Node{to})
	pieces := make([]piece, len(ends)-1)
	for k := range pieces {
		e, err := m.entriesOn(first + k)
		if err != nil {
			return nil, err
		}
		pieces[k] = piece{m.x, ends[k], ends[k+1], e}
	}
	return pieces, nil
}

func (m *timedMatrix) entriesOn(piece int) (entries, error) {
	if e, ok := m.pieces[piece]; ok {
		return e, nil
	}
	values, err := m.schedule.Values(m.x.Context(), piece)
	if err != nil {
		return entries{}, err
	}
	coefs := make([]*dag.Node, len(m.Coefs))
	for i, c := range m.Coefs {
		coefs[i] = collected(m.model.Names, c.Substitute(values))
	}
	var e entries
	for _, t := range m.Terms {
		e.terms = append(e.terms, dag.Mul(dag.Const(t.Multiplier), coefs[t.Coef]))
	}
	for _, check := range m.checks {
		e.checks = append(e.checks, m.schedule.Node(piece, check))
	}
	e.values = dag.After(dag.Pack(e.terms...), e.checks...)
	m.pieces[piece] = e
	return e, nil
}
