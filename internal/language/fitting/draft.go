package fitting

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/process"
)

// An option whose order is left to the program can cost a hundred times as much
// as one from a few moments, and a fit values it thousands of times. So the search
// runs on a draft: the same model with a fixed, low order. To each quote of the
// draft is added its gap to the model, measured at the last solution, and the
// search is repeated until the gaps stay as they are. This is defect correction.
// The errors are then the model's own, and only the derivatives are the draft's.
// If the gaps are so wide that those cannot be trusted, a higher order takes over,
// and in the end the model itself. A transform is cheaper than any draft, and needs none.
const (
	firstOrder  = 4 // only brings the search near
	draftRounds = 5
	trustedGap  = 1e-3 // relative to the quotes, in root mean square
)

// A search is the stages of a fit, each starting where the last ended.
type search struct {
	model    *problem
	settings calibrate.Settings
	last     *calibrate.Result // the best that a stage has found, or nil
	valued   valuation

	iterations, evaluations int
}

// Fit fits the job. As with [calibrate.Fit], an interrupted fit has both a result
// and an error.
func (j *Job) Fit(ctx context.Context, settings calibrate.Settings) (*Result, error) {
	model, err := j.problem(ctx)
	if err != nil {
		return nil, err
	}
	settings.Accuracy = cmp.Or(settings.Accuracy, model.noise)
	settings.Workers = cmp.Or(settings.Workers, runtime.GOMAXPROCS(0))
	s := &search{model: model, settings: settings}
	r, err := s.solve(ctx)
	if r == nil {
		return nil, err
	}
	result := &Result{Result: r}
	if err == nil {
		result.Remarks, err = s.review(ctx, r)
	}
	return result, err
}

// solve runs the stages.
func (s *search) solve(ctx context.Context) (*calibrate.Result, error) {
	if s.model.costly {
		// A draft that fails costs only time.
		if first, ok := s.model.job.draft(ctx, firstOrder); ok {
			_, _ = s.stage(ctx, first)
		}
		for _, order := range []int{8, 12} {
			if draft, ok := s.model.job.draft(ctx, order); ok && s.correct(ctx, draft) {
				return s.last, nil
			}
		}
	}
	if ctx.Err() != nil && s.last != nil {
		s.last.Stop = calibrate.Interrupted
		return s.last, ctx.Err()
	}
	return s.stage(ctx, s.model.NewEvaluator)
}

type newEvaluator = func() (calibrate.Evaluator, error)

// draft returns the model with a fixed order for each expectation that leaves it open.
func (j *Job) draft(ctx context.Context, order int) (newEvaluator, bool) {
	open := func(s compile.Show) bool {
		return s.Options.Moments == 0 && slices.Contains([]process.Method{process.Auto, process.MaxEnt, process.Fourier}, s.Options.Method)
	}
	if !slices.ContainsFunc(j.Unit.Shows, open) {
		return nil, false
	}
	o := j.Unit.Options
	o.Moments = order
	u, err := j.Unit.Recompile(ctx, o)
	if err != nil {
		return nil, false
	}
	same := func(inputs []compile.Input) (own []compile.Input) {
		for _, in := range inputs {
			own = append(own, u.Inputs[slices.Index(j.Unit.Inputs, in)])
		}
		return own
	}
	draft := *j
	draft.Unit = u
	draft.Free, draft.Latent = same(j.Free), same(j.Latent)
	p, err := draft.problem(ctx)
	if err != nil {
		return nil, false
	}
	return p.NewEvaluator, true
}

// stage fits a version of the model. The stages share the limit on iterations.
func (s *search) stage(ctx context.Context, version newEvaluator) (*calibrate.Result, error) {
	p := s.model.Problem
	settings := s.settings
	p.NewEvaluator = version
	if s.last != nil {
		p.Parameters = slices.Clone(p.Parameters)
		p.Guesses = make([][]float64, len(p.Quotes))
		for i, e := range s.last.Parameters {
			p.Parameters[i].Start = e.Value
		}
		for d, date := range s.last.Dates {
			p.Guesses[d] = values(date.States)
		}
		if s.last.Stop == calibrate.IterationLimit {
			settings.MaxIterations = 1
		}
	}
	if report := settings.Progress; report != nil {
		settings.Progress = func(p calibrate.Progress) {
			p.Iterations += s.iterations
			report(p)
		}
	}
	r, err := calibrate.Fit(ctx, p, settings)
	if r != nil {
		r.Iterations += s.iterations
		r.Evaluations += s.evaluations
		s.iterations, s.evaluations = r.Iterations, r.Evaluations
		if r.Stop != calibrate.Blocked && (r.Stop != calibrate.Interrupted || s.last == nil) {
			s.last = r
		}
	}
	return r, err
}

func values(estimates []calibrate.Estimate) (x []float64) {
	for _, e := range estimates {
		x = append(x, e.Value)
	}
	return x
}

// correct fits the corrected draft, and reports whether s.last is then a fit of the model.
func (s *search) correct(ctx context.Context, draft newEvaluator) bool {
	gaps := make([][]float64, len(s.model.Quotes))
	corrected := func() (calibrate.Evaluator, error) {
		evaluate, err := draft()
		return func(ctx context.Context, p calibrate.Point, quotes []float64) error {
			err := evaluate(ctx, p, quotes)
			for i, gap := range gaps[p.Date] {
				quotes[i] += gap
			}
			return err
		}, err
	}
	for range draftRounds {
		r, err := s.stage(ctx, corrected)
		if err != nil || r.Stop != calibrate.Converged {
			return false
		}
		truth, err := s.value(ctx, r)
		if err != nil {
			return false
		}
		if settled, trusted := s.measure(gaps, truth.quotes, r); settled || !trusted {
			return trusted
		}
	}
	return false
}

// measure brings the gaps up to date. They have settled if, for each instrument,
// they moved by no more than the model's noise and a ten-thousandth of its errors.
func (s *search) measure(gaps, truth [][]float64, r *calibrate.Result) (settled, trusted bool) {
	settled, trusted = true, true
	for i := range s.model.Instruments {
		var size, miss, gap, moved float64
		for d, date := range r.Dates {
			if date.Fitted == nil || math.IsNaN(date.Fitted[i]) {
				continue
			}
			if gaps[d] == nil {
				gaps[d] = make([]float64, len(date.Fitted))
			}
			change := truth[d][i] - date.Fitted[i]
			gaps[d][i] += change
			size = math.Hypot(size, truth[d][i])
			miss = math.Hypot(miss, truth[d][i]-s.model.Quotes[d][i])
			gap = math.Hypot(gap, gaps[d][i])
			moved = math.Hypot(moved, change)
		}
		settled = settled && moved <= 10*adaptiveNoise*size+1e-4*miss
		trusted = trusted && gap <= trustedGap*size
	}
	return settled, trusted
}
