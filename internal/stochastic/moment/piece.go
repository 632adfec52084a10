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
		return &timedMatrix{subspace: v, x: x, steps: v.model.StepsIn(v.Coefs...), pieces: map[int]entries{}}
	})
}

type scheduleKey struct {
	model *model.Model
	steps string
}

// order finds the schedule, which the matrices with the same steps share.
func (m *timedMatrix) order() (err error) {
	known := dag.Shared(m.x, scheduleKey{m.model, strings.Join(m.steps, ";")}, func() **model.Schedule { return new(*model.Schedule) })
	if *known == nil {
		*known, err = m.model.Schedule(m.steps, m.x.Side)
	}
	m.schedule = *known
	return err
}

// between returns the pieces from one date to a later one, which may be infinite.
func (m *timedMatrix) between(from, to *dag.Node) ([]piece, error) {
	if !m.values.Has(dag.Unbound) {
		return []piece{{m.x, from, to, entries{m.terms, m.checks, m.values}}}, nil
	}
	if err := m.order(); err != nil {
		return nil, err
	}
	dates := m.schedule.Dates
	first, err := dag.CountReached(len(dates), func(k int) (int, error) { return Compare(m.x, from, dates[k]) })
	if err != nil {
		return nil, err
	}
	// The last piece is the one before the breaks that are at or after the end.
	after, err := dag.CountReached(len(dates)-first, func(k int) (int, error) { return Compare(m.x, dates[len(dates)-1-k], to) })
	if err != nil {
		return nil, err
	}
	last := len(dates) - after
	// Where equal dates come apart, the order of their steps matters.
	for k := max(first-1, 0); k < min(last+1, len(dates)); k++ {
		for _, tie := range m.schedule.Ties[k] {
			if _, err := Compare(m.x, tie, dates[k]); err != nil {
				return nil, err
			}
		}
	}
	ends := slices.Concat([]*dag.Node{from}, dates[first:last], []*dag.Node{to})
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
