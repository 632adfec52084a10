package expect

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/graph/dag"
)

// Lines implements [dag.Account]: what was done, and what became of the other methods.
func (s *search) Lines() []string {
	verdict := "it is the cheapest that meets the tolerance"
	if !s.goal.MetBy(s.best.Result) {
		verdict = "none meets the tolerance in the time allowed, and this comes closest"
	}
	lines := []string{"taken because " + verdict}
	if !s.insistent && s.terms[0].followsPath() {
		lines = append(lines, fmt.Sprintf("the tolerance is %g, since the value depends on the whole path", s.goal.Tolerance))
	}
	if s.best.How != "" {
		lines = slices.Insert(lines, 0, "by "+s.best.How)
	}
	for _, name := range s.names() {
		if text := s.fate(name); text != "" {
			lines = append(lines, "not "+name+": "+text)
		}
	}
	return lines
}

// names returns the methods that were considered, each once.
func (s *search) names() (names []string) {
	for _, a := range s.attempts {
		if !slices.Contains(names, a.name) {
			names = append(names, a.name)
		}
	}
	return names
}

// fate says why a method was not taken, or nothing if it was. A method may have several
// candidates, and then the one that got furthest speaks for it.
func (s *search) fate(name string) string {
	if s.found && (name == s.best.method || name == byMoments && s.best.moments > 0) {
		return ""
	}
	var reasons []string
	costly := false
	for _, a := range s.attempts {
		switch {
		case a.name != name:
		case a.err == nil && a.result.Warning != "":
			return a.result.Warning
		case a.err == nil:
			return fmt.Sprintf("its error was %.2g", a.result.Error)
		case errors.Is(a.err, errCostly):
			costly = true
		case !slices.Contains(reasons, a.err.Error()):
			reasons = append(reasons, a.err.Error())
		}
	}
	if costly && (name != byMoments || reasons == nil) {
		return errCostly.Error()
	}
	if len(reasons) > 1 && s.terms[0].followsPath() {
		return reasons[len(reasons)-1] // the earlier candidates know nothing of paths
	}
	return strings.Join(reasons, "; ")
}

// refusal says why no candidate has a result.
func (s *search) refusal(asked Method) error {
	if asked != Auto {
		err := fmt.Errorf("the method %v cannot value this payoff: %s", asked, s.fate(asked.String()))
		if t := s.terms[0]; t.Expectation != nil && t.Model.General {
			return dag.Hint(err, "the model is not polynomial, so the methods for it are mc, qmc and grid")
		}
		return dag.Hint(err, "leave `method` out, and one that applies is chosen")
	}
	var reasons []string
	for _, name := range s.names() {
		reasons = append(reasons, "For "+name+", "+s.fate(name))
	}
	return errors.New("no method can value this payoff. " + strings.Join(reasons, ". "))
}
