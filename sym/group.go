package sym

import (
	"slices"
	"sort"
)

// A group is key times rest: the terms of a polynomial that share the part key.
type group struct {
	key  term
	rest polynomial
}

// groupBy collects p by the atoms that pass a test, in descending order of the keys.
func (p polynomial) groupBy(test func(*atom) bool) []group {
	keys := make([]term, 0, 8)    // as they first occur
	sorted := make([]int32, 0, 8) // their numbers, in descending order
	member := make([]int32, 0, 64)
	scratch := make(monomial, 0, 8)
	var powers arena
	for i := range p {
		scratch = scratch[:0]
		for _, f := range p[i].mono {
			if test(f.atom) {
				scratch = append(scratch, f)
			}
		}
		key := term{mono: scratch}
		if exp := p[i].exp; exp != nil && test(exp) {
			key.exp = exp
		}
		if i > 0 && keys[member[i-1]].compare(&key) == 0 {
			member = append(member, member[i-1])
			continue
		}
		at, found := sort.Find(len(sorted), func(j int) int { return keys[sorted[j]].compare(&key) })
		if !found {
			sorted = slices.Insert(sorted, at, int32(len(keys)))
			keys = append(keys, term{one, append(powers.reserve(len(scratch), 2), scratch...), key.exp})
		}
		member = append(member, sorted[at])
	}
	parts := p.distribute(member, len(keys))
	groups := make([]group, len(keys))
	left := len(p)
	for g, k := range sorted {
		groups[g] = group{keys[k], parts[k]}
		for i := range parts[k] {
			t := &parts[k][i]
			t.mono = powers.without(t.mono, keys[k].mono, left)
			if keys[k].exp != nil {
				t.exp = nil
			}
			left--
		}
	}
	return groups
}

// distribute copies term i of p into part member[i] of so many.
func (p polynomial) distribute(member []int32, count int) []polynomial {
	sizes := make([]int32, count)
	for _, k := range member {
		sizes[k]++
	}
	parts, free := make([]polynomial, count), make(polynomial, len(p))
	for k, size := range sizes {
		parts[k], free = free[:0:size], free[size:]
	}
	for i, k := range member {
		parts[k] = append(parts[k], p[i])
	}
	return parts
}

// components returns the shortest parts of p that share no atom, in the order of their
// first terms. It returns nil unless two of them hold atoms. It ignores exponentials.
func (p polynomial) components(c census) []polynomial {
	// The atoms of a component form a tree. A constant term has the last place to itself.
	parent := make([]int32, len(c)+1)
	for i := range parent {
		parent[i] = int32(i)
	}
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	member, apart := make([]int32, len(p)), len(c)
	for i := range p {
		member[i] = int32(len(c))
		at := 0
		for k, f := range p[i].mono {
			at, _ = c.search(f.atom, at)
			if r := root(int32(at)); k == 0 {
				member[i] = r
			} else if r != member[i] {
				parent[r] = member[i]
				apart--
			}
			at++
		}
		if apart == 1 {
			return nil
		}
	}
	number, count := make([]int32, len(parent)), int32(0) // from 1
	for i, k := range member {
		r := root(k)
		if number[r] == 0 {
			count++
			number[r] = count
		}
		member[i] = number[r] - 1
	}
	return p.distribute(member, int(count))
}

// An arena hands out monomials from a few large allocations.
type arena struct{ free monomial }

// ensure makes room for n powers. The caller expects to need that so many times.
func (a *arena) ensure(n, expected int) {
	const longest = 1024
	if len(a.free) < n {
		a.free = make(monomial, max(n, min(n*expected, longest)))
	}
}

// reserve returns an empty monomial with room for n powers.
func (a *arena) reserve(n, expected int) monomial {
	a.ensure(n, expected)
	m := a.free[:0:n]
	a.free = a.free[n:]
	return m
}

// product returns m o.
func (a *arena) product(m, o monomial, expected int) monomial {
	if len(m) == 0 || len(o) == 0 {
		return m.mul(o)
	}
	a.ensure(len(m)+len(o), expected)
	product := appendProduct(a.free[:0], m, o)
	a.free = a.free[len(product):]
	return slices.Clip(product)
}

// without returns m less some of its own powers. It shares the memory of m if they
// stand at one end.
func (a *arena) without(m, some monomial, expected int) monomial {
	left := len(m) - len(some)
	switch {
	case len(some) == 0:
		return m
	case left == 0:
		return nil
	case m[len(some)-1].atom.compare(some[len(some)-1].atom) == 0:
		return m[len(some):]
	case m[left].atom.compare(some[0].atom) == 0:
		return m[:left:left]
	}
	rest := a.reserve(left, expected)
	for _, f := range m {
		if len(some) > 0 && f.atom.compare(some[0].atom) == 0 {
			some = some[1:]
		} else {
			rest = append(rest, f)
		}
	}
	return rest
}
