package grid

import (
	"math"
	"testing"

	"github.com/polyjump/polyjump/internal/stochastic/mark"
)

// An accuracy below rounding must not make the panels multiply.
func TestAMarkRuleFindsTheMean(t *testing.T) {
	for _, shape := range []float64{0.1, 1.53, 40} {
		law, err := mark.NewDistribution(mark.Gamma, []float64{shape, 0.25})
		if err != nil {
			t.Fatal(err)
		}
		rule, mean := newMarkRule(law, 1e-20), 0.0
		for _, p := range rule.panels {
			mean += p.mean[0].Value * p.mean[0].Probability
		}
		if math.Abs(mean/(shape/4)-1) > 1e-11 || len(rule.panels) >= mostPanels {
			t.Errorf("%d panels give the shape %v the mean %v", len(rule.panels), shape, mean)
		}
	}
}
