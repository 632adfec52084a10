package fitting

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/polyjump/polyjump/calibrate"
	"github.com/polyjump/polyjump/internal/language/compile"
	"github.com/polyjump/polyjump/internal/language/syntax"
	"github.com/polyjump/polyjump/internal/support/progress"
	"github.com/polyjump/polyjump/process"
)

// An option whose order is left to the program can cost a hundred times as much
// as one from a few moments, and a fit values it thousands of times. So the search
// runs on a draft: the same file with a fixed, low order. To each quote of the
// draft is added its gap to the model, measured at the last solution, and the
// search is repeated until the gaps stay as they are. This is defect correction.
// The errors are then the model's own, and only the derivatives are the draft's.
// If the gaps are so wide that those cannot be trusted, a higher order takes over,
// and in the end the model itself.
const (
	firstOrder  = 4 // only brings the search near
	draftRounds = 5
	trustedGap  = 1e-3 // relative to the quotes, in root mean square
)

// A search is the stages of a fit, each starting where the last ended.
type search struct {
	model    calibrate.Problem
	settings calibrate.Settings
	last     *calibrate.Result // the best that a stage has found, or nil

	iterations, evaluations int
}

// Fit fits the job. The results are those of [calibrate.Fit].
func (j *Job) Fit(ctx context.Context, settings calibrate.Settings) (*calibrate.Result, error) {
	model, noise, err := j.problem(ctx)
	if err != nil {
		return nil, err
	}
	settings.Accuracy = noise
	s := &search{model: model, settings: settings}
	if noise == adaptiveNoise {
		// A draft that fails costs only time.
		if first, ok := j.draft(ctx, firstOrder); ok {
			_, _ = s.stage(ctx, first)
		}
		for _, order := range []int{8, 12} {
			if draft, ok := j.draft(ctx, order); ok && s.correct(ctx, draft) {
				return s.last, nil
			}
		}
	}
	if ctx.Err() != nil && s.last != nil {
		s.last.Stop = calibrate.Interrupted
		return s.last, ctx.Err()
	}
	return s.stage(ctx, model.NewEvaluator)
}

type newEvaluator = func() (calibrate.Evaluator, error)

// draft returns the model with a fixed order for each result that leaves it open.
func (j *Job) draft(ctx context.Context, order int) (newEvaluator, bool) {
	var b strings.Builder
	text, done := j.Unit.Source.Text, 0
	for _, stmt := range j.Unit.File.Stmts {
		s, ok := stmt.(*syntax.Show)
		if !ok {
			continue
		}
		if show, err := j.Unit.Show(s.Name.Text); err != nil || show.Options.Moments > 0 || show.Options.Method == process.MonteCarlo {
			continue
		}
		joint := ","
		if len(s.Options) == 0 {
			joint = " with"
		}
		fmt.Fprintf(&b, "%s%s moments = %d", text[done:s.End], joint, order)
		done = s.End
	}
	u, err := compile.Load(ctx, j.Unit.Source.Name, []byte(b.String()+text[done:]), compile.Options{Set: j.Set, Monomials: j.Unit.Monomials})
	if done == 0 || err != nil {
		return nil, false
	}
	same := func(inputs []compile.Input) (own []compile.Input) {
		for _, in := range inputs {
			own = append(own, u.Inputs[slices.Index(j.Unit.Inputs, in)])
		}
		return own
	}
	draft := *j
	draft.Unit, draft.Free, draft.Latent = u, same(j.Free), same(j.Latent)
	p, _, err := draft.problem(ctx)
	return p.NewEvaluator, err == nil
}

// stage fits a version of the model. The stages share the limit on iterations.
func (s *search) stage(ctx context.Context, version newEvaluator) (*calibrate.Result, error) {
	p, settings := s.model, s.settings
	p.NewEvaluator = version
	if s.last != nil {
		p.Parameters, p.Guesses = slices.Clone(p.Parameters), make([][]float64, len(p.Quotes))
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
		truth, err := s.modelQuotes(ctx, r)
		if err != nil {
			return false
		}
		if settled, trusted := s.measure(gaps, truth, r); settled || !trusted {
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
			size, miss = math.Hypot(size, truth[d][i]), math.Hypot(miss, truth[d][i]-s.model.Quotes[d][i])
			gap, moved = math.Hypot(gap, gaps[d][i]), math.Hypot(moved, change)
		}
		settled = settled && moved <= 10*adaptiveNoise*size+1e-4*miss
		trusted = trusted && gap <= trustedGap*size
	}
	return settled, trusted
}

// modelQuotes values the model itself wherever r has a quote.
func (s *search) modelQuotes(ctx context.Context, r *calibrate.Result) ([][]float64, error) {
	var (
		next  atomic.Int64
		group errgroup.Group
	)
	quotes, parameters := make([][]float64, len(r.Dates)), values(r.Parameters)
	for range max(min(s.settings.Workers, len(r.Dates)), 1) {
		group.Go(func() error {
			evaluate, err := s.model.NewEvaluator()
			for d := int(next.Add(1)) - 1; d < len(r.Dates) && err == nil; d = int(next.Add(1)) - 1 {
				progress.Report(ctx, "pricing at full order", float64(d)/float64(len(r.Dates)))
				p := calibrate.Point{Date: d, Parameters: parameters, States: values(r.Dates[d].States)}
				for _, q := range r.Dates[d].Fitted {
					p.Wanted = append(p.Wanted, !math.IsNaN(q))
				}
				if quotes[d] = make([]float64, len(p.Wanted)); p.Wanted != nil {
					err = evaluate(ctx, p, quotes[d])
				}
			}
			return err
		})
	}
	return quotes, group.Wait()
}
