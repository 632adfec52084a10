package poly

import (
	"cmp"
	"strconv"
	"strings"
)

// A Monomial holds the exponent of each variable. Those past its end are zero.
type Monomial []int

// Degree returns the sum of the exponents.
func (m Monomial) Degree() int {
	sum := 0
	for _, e := range m {
		sum += e
	}
	return sum
}

// Compare returns -1, 0 or +1 as m comes before, with or after o in graded
// lexicographic order: 1, x, y, x^2, x*y, y^2, x^3, ...
func (m Monomial) Compare(o Monomial) int {
	if c := cmp.Compare(m.Degree(), o.Degree()); c != 0 {
		return c
	}
	for i := range max(len(m), len(o)) {
		if c := cmp.Compare(o.at(i), m.at(i)); c != 0 {
			return c
		}
	}
	return 0
}

// Format returns m in the form "1", "x" or "x^2*y". Variables past the end of
// names are called x1, x2, ... by their position.
func (m Monomial) Format(names []string) string {
	var parts []string
	for i, e := range m {
		if e == 0 {
			continue
		}
		part := "x" + strconv.Itoa(i+1)
		if i < len(names) {
			part = names[i]
		}
		if e != 1 {
			part += "^" + strconv.Itoa(e)
		}
		parts = append(parts, part)
	}
	return cmp.Or(strings.Join(parts, "*"), "1")
}

func (m Monomial) at(i int) int {
	if i < len(m) {
		return m[i]
	}
	return 0
}

// padded returns a copy of m with n exponents, where n >= len(m).
func (m Monomial) padded(n int) Monomial {
	out := make(Monomial, n)
	copy(out, m)
	return out
}

func (m Monomial) mul(o Monomial) Monomial {
	out := m.padded(max(len(m), len(o)))
	for i, e := range o {
		out[i] += e
	}
	return out
}
