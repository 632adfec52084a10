package montecarlo

import (
	"math"
	"slices"
)

// A Law is the distribution of a mark. A model with the zero Law, or with one
// whose arguments are out of range, is refused.
type Law struct {
	draw func(*stream) float64
}

func lawIf(valid bool, draw func(*stream) float64) Law {
	if !valid {
		return Law{}
	}
	return Law{draw}
}

// Normal returns the normal law with this mean and standard deviation.
func Normal(mean, sd float64) Law {
	return lawIf(finite(mean, sd) && sd >= 0, func(s *stream) float64 { return mean + sd*s.normal() })
}

// LogNormal returns the law of e^z, where z is Normal(mean, sd).
func LogNormal(mean, sd float64) Law {
	z := Normal(mean, sd)
	return lawIf(z.draw != nil, func(s *stream) float64 { return math.Exp(z.draw(s)) })
}

// Exponential returns the exponential law with this mean.
func Exponential(mean float64) Law { return DoubleExponential(1, mean, 0) }

// DoubleExponential returns the law that is exponential with mean up, with
// probability p, and otherwise minus an exponential with mean down.
func DoubleExponential(p, up, down float64) Law {
	return lawIf(finite(up, down) && min(p, 1-p, up, down) >= 0, func(s *stream) float64 {
		// By inversion, so that a draw is continuous in p.
		u := s.uniform()
		if u < p {
			return -up * math.Log(u/p)
		}
		return down * math.Log((1-u)/(1-p))
	})
}

// Uniform returns the uniform law on (a, b).
func Uniform(a, b float64) Law {
	return lawIf(finite(a, b) && a <= b, func(s *stream) float64 { return a + (b-a)*s.uniform() })
}

// Gamma returns the gamma law, whose mean is shape·scale.
func Gamma(shape, scale float64) Law {
	return lawIf(finite(shape, scale) && shape > 0 && scale >= 0, func(s *stream) float64 {
		// Gamma(a) is U^(1/a)·Gamma(a + 1), and the latter is a cubed normal
		// variate thinned by rejection: Marsaglia and Tsang's method.
		size := scale * math.Pow(s.uniform(), 1/shape)
		d := shape + 2.0/3
		for {
			z := s.normal()
			v := 1 + z/math.Sqrt(9*d)
			if v *= v * v; v > 0 && math.Log(s.uniform()) < z*z/2+d*(1-v+math.Log(v)) {
				return size * d * v
			}
		}
	})
}

// Discrete returns the law that takes each value with its probability.
func Discrete(values, probabilities []float64) Law {
	values = slices.Clone(values)
	cumulative, total := make([]float64, len(probabilities)), 0.0
	valid := len(values) == len(probabilities) && finite(values...)
	for i, p := range probabilities {
		total += p
		cumulative[i], valid = total, valid && p >= 0
	}
	return lawIf(valid && math.Abs(total-1) < 1e-9, func(s *stream) float64 {
		i, _ := slices.BinarySearch(cumulative, total*s.uniform())
		return values[i]
	})
}
