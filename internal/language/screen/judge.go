package screen

import (
	"context"
	"slices"

	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/stochastic/admit"
	"github.com/polyjump/polyjump/process"
)

// A judge is a private copy of the model. Conditions are judged at the inputs' own
// values, so it changes those, which no shared unit allows. The model's normal
// forms keep every input as a symbol, and so stay valid.
type judge struct {
	unit   *compile.Unit
	inputs []*dag.Input // the copies of the screen's
}

// symbol names the input's value where that ranges over a box.
func (in Input) symbol() string { return "the value of " + in.Name }

// judgeBox returns the conditions on a box, or none if ctx has ended, and what the
// judge has noted about the inequalities that it met.
func (s *Screen) judgeBox(ctx context.Context, b box) (conditions []process.Condition, survey admit.Survey) {
	if len(s.inputs) == 0 {
		return s.unit.Premises(ctx), survey
	}
	j, err := s.borrow(ctx)
	if err != nil {
		return nil, survey
	}
	defer s.release(j)
	// The model's names tell package admit the ranges of the symbols.
	names := j.unit.Model().Names
	for i, in := range s.inputs {
		low, high := in.Bounds(b[in.Axis].from, b[in.Axis].to)
		if low.Cmp(high) == 0 {
			j.inputs[i].Value = dag.Const(low)
			continue
		}
		symbol := dag.Param(&dag.Input{Name: in.symbol(), Range: dag.Interval{
			Lower: dag.End{At: dag.Const(low), Closed: true},
			Upper: dag.End{At: dag.Const(high), Closed: true},
		}})
		j.inputs[i].Value = symbol
		survey.Symbols = append(survey.Symbols, symbol.Name)
		names[symbol.Name] = symbol
		defer delete(names, symbol.Name)
	}
	conditions = j.unit.Premises(admit.WithSurvey(ctx, &survey))
	return conditions, survey
}

// borrow returns a judge that no other goroutine uses. The file has compiled
// before, so it fails only if ctx has ended.
func (s *Screen) borrow(ctx context.Context) (*judge, error) {
	if j := s.takeIdle(); j != nil {
		return j, nil
	}
	o := s.unit.Options
	o.ModelOnly = true
	u, err := s.unit.Recompile(ctx, o)
	if err != nil {
		return nil, err
	}
	j := &judge{unit: u}
	for _, in := range s.inputs {
		j.inputs = append(j.inputs, u.Inputs[slices.Index(s.unit.Inputs, in.Input)].Input)
	}
	return j, nil
}

func (s *Screen) takeIdle() *judge {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.idle) == 0 {
		return nil
	}
	j := s.idle[0]
	s.idle = s.idle[1:]
	return j
}

func (s *Screen) release(j *judge) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.idle = append(s.idle, j)
}
