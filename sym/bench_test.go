package sym_test

import (
	"fmt"
	"testing"

	"github.com/polyjump/polyjump/sym"
)

// A closed form has thousands of terms over a few exponentials.
const closedForm = "(theta*T + (v0 - theta)*(1 - exp(-kappa*T))/kappa + rho*sigma/(2*kappa^2) + r - q)^8"

func BenchmarkPower(b *testing.B) {
	for b.Loop() {
		parse(b, closedForm)
	}
}

func BenchmarkString(b *testing.B) {
	a := parse(b, closedForm)
	for b.Loop() {
		_ = a.String()
	}
}

func BenchmarkPartialFractions(b *testing.B) {
	var terms []sym.Expr
	for i := 1; i <= 12; i++ {
		terms = append(terms, parse(b, fmt.Sprintf("exp(-%d*a*T)/((%d*a + b)*(a + %d*c))", i, i, i%3+1)))
	}
	for b.Loop() {
		sym.Sum(terms...)
	}
}

// BenchmarkCovariance multiplies out and collects the covariations of twenty
// factors that load on a common Brownian motion and on their own.
func BenchmarkCovariance(b *testing.B) {
	var factors []string
	var common, own []sym.Expr
	for i := range 20 {
		factors = append(factors, fmt.Sprint("X", i))
		common = append(common, parse(b, fmt.Sprintf("sigma%d*X%d*rho", i, i)))
		own = append(own, parse(b, fmt.Sprintf("sigma%d*X%d*sqrt(1 - rho^2)", i, i)))
	}
	for b.Loop() {
		for i := range factors {
			for j := range i + 1 {
				c := common[i].Mul(common[j])
				if i == j {
					c = c.Add(own[i].Mul(own[i]))
				}
				if _, err := sym.Collect(c, factors); err != nil {
					b.Fatal(err)
				}
			}
		}
	}
}
