package stationary

import (
	"math"
	"slices"

	"github.com/polyjump/polyjump/internal/numeric/ball"
	"github.com/polyjump/polyjump/internal/stochastic/grid/quadrature"
	"github.com/polyjump/polyjump/internal/stochastic/growth"
)

// A family is a density in a standard variable y, up to a constant.
type family struct {
	lower, upper  float64
	centre, width float64
	tails         [2]growth.Order
	// terms returns two terms of the logarithm of the density. Both vanish at the centre.
	terms func(p point) (float64, float64)
}

// A point is a value of y, with logarithms that stay accurate where y itself has run
// into an end of its range.
type point struct {
	y float64
	// log is log(|y|/centre), and logRest is log((1 - y)/(1 - centre)). They are set only
	// for the families that use them.
	log, logRest float64
}

// logRatio returns log(a/b), given also a - b.
func logRatio(a, b, difference float64) float64 {
	if math.Abs(difference) < b/2 {
		return math.Log1p(difference / b)
	}
	return math.Log(a / b)
}

// gamma is y^(shape - 1) exp(-y).
func gamma(shape float64) family {
	c := shape + 1
	return family{
		upper: math.Inf(1), centre: c, width: math.Sqrt(c),
		tails: [2]growth.Order{{Degree: -shape}, {Degree: shape, Rate: -1, Power: 1}},
		terms: func(p point) (float64, float64) { return (shape - 1) * p.log, c - p.y },
	}
}

// beta is y^(a - 1) (1 - y)^(b - 1).
func beta(a, b float64) family {
	c := (a + 1) / (a + b + 2)
	return family{
		upper: 1, centre: c, width: math.Sqrt(c * (1 - c) / (a + b + 3)),
		tails: [2]growth.Order{{Degree: -a}, {Degree: -b}},
		terms: func(p point) (float64, float64) { return (a - 1) * p.log, (b - 1) * p.logRest },
	}
}

// betaPrime is y^(a - 1) (1 + y)^(-a - tail).
func betaPrime(a, tail float64) family {
	c := (a + 1) / (tail + 1)
	return family{
		upper: math.Inf(1), centre: c, width: c * math.Sqrt(1/(a+1)+1/(tail+1)),
		tails: [2]growth.Order{{Degree: -a}, {Degree: -tail}},
		terms: func(p point) (float64, float64) {
			// The logarithms of y/(1 + y) and of 1 + y, relative to the centre.
			switch {
			case p.log > 100:
				return (a - 1) * math.Log1p(1/c), -(tail + 1) * (p.log - math.Log1p(1/c))
			case p.log < -100:
				return (a - 1) * (p.log + math.Log1p(c)), (tail + 1) * math.Log1p(c)
			}
			return (a - 1) * logRatio(p.y*(1+c), c*(1+p.y), p.y-c), -(tail + 1) * logRatio(1+p.y, 1+c, p.y-c)
		},
	}
}

// inverseGamma is y^(-tail - 1) exp(-1/y).
func inverseGamma(tail float64) family {
	c := 1 / (tail + 1)
	return family{
		upper: math.Inf(1), centre: c, width: c * math.Sqrt(c),
		tails: [2]growth.Order{{Degree: tail, Rate: -1, Power: 1}, {Degree: -tail}},
		terms: func(p point) (float64, float64) { return -(tail + 1) * p.log, -math.Expm1(-p.log) / c },
	}
}

// skewT is (1 + y²)^(-(tail + 1)/2) exp(skew atan y).
func skewT(tail, skew float64) family {
	c := skew / (tail + 1)
	return family{
		lower: math.Inf(-1), upper: math.Inf(1), centre: c, width: math.Sqrt((1 + c*c) / (tail + 1)),
		tails: [2]growth.Order{{Degree: -tail}, {Degree: -tail}},
		terms: func(p point) (float64, float64) {
			if math.Abs(p.y) > 1e100 {
				side := math.Copysign(1, p.y)
				return -(tail + 1) * (p.log - math.Log1p(c*c)/2), skew * math.Atan2(side, side*c)
			}
			return -(tail + 1) / 2 * logRatio(1+p.y*p.y, 1+c*c, (p.y-c)*(p.y+c)), skew * math.Atan2(p.y-c, 1+p.y*c)
		},
	}
}

// unit is what a point's log is relative to.
func (f family) unit() float64 {
	if f.lower == 0 {
		return f.centre
	}
	return 1
}

func (f family) at(y float64) point {
	p := point{y: y}
	if f.lower == 0 {
		p.log = logRatio(y, f.centre, y-f.centre)
	}
	if f.upper == 1 {
		p.logRest = logRatio(1-y, 1-f.centre, f.centre-y)
	}
	return p
}

// near returns the point toward an end at which the end's variable t has a logarithm.
func (f family) near(end, logT float64) point {
	switch end {
	case 0:
		p := f.at(math.Exp(-logT))
		if p.y < f.centre/2 {
			p.log = -logT - math.Log(f.centre)
		}
		return p
	case 1:
		p := f.at(-math.Expm1(-logT))
		if 1-p.y < (1-f.centre)/2 {
			p.logRest = -logT - math.Log1p(-f.centre)
		}
		return p
	}
	p := f.at(math.Copysign(math.Exp(logT), end))
	if math.Abs(p.y) > 1e100 {
		p.log = logT - math.Log(f.unit())
	}
	return p
}

// law returns the density divided by exp(logMass). The family's parameters have a
// relative error of accuracy.
func (f family) law(logMass, accuracy float64) *quadrature.Law {
	logDensity := func(p point) (log, err float64) {
		a, b := f.terms(p)
		return a + b - logMass, (accuracy + 4*ball.Unit) * (math.Abs(a) + math.Abs(b) + math.Abs(logMass))
	}
	l := &quadrature.Law{
		Lower: f.lower, Upper: f.upper, Centre: f.centre, Width: f.width, Breaks: []float64{f.centre},
		LogDensity: func(y float64) (log, err float64) { return logDensity(f.at(y)) },
	}
	for i, end := range []float64{f.lower, f.upper} {
		stretch := -1.0 // the power of t in dy/d(log t)
		if math.IsInf(end, 0) {
			stretch = 1
		}
		l.Ends[i] = quadrature.End{Tail: f.tails[i], LogWeight: func(logT float64) (log, err float64) {
			log, err = logDensity(f.near(end, logT))
			return log + stretch*logT, err
		}}

		// Breaks go outward until the density is gone or has become a plain power.
		side := float64(2*i - 1)
		for distance := 3 * f.width; distance < 0.9*math.Abs(end-f.centre); distance *= 3 {
			y := f.centre + side*distance
			l.Breaks = append(l.Breaks, y)
			log, _ := l.LogDensity(y)
			power := f.tails[i].Rate == 0 && distance > 8*max(f.width, math.Abs(f.centre), 1)
			if (power || !(log > -800)) && (side*y > 0 || !math.IsInf(end, 0)) {
				break
			}
		}
	}
	slices.Sort(l.Breaks)
	return l
}
