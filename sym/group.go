package sym

import "slices"

// A group is key times rest: the terms of a polynomial that share the part key.
type group struct {
	key  term
	rest polynomial
}

// groupBy collects p by the atoms that pass a test, in descending order of the keys.
func (p polynomial) groupBy(test func(*atom) bool) []group {
	var (
		keys   []term  // as they first occur
		sorted []int32 // their numbers, in descending order
		sizes  []int
		powers arena
		last   int32 = -1
	)
	rests, member := make(polynomial, len(p)), make([]int32, len(p))
	scratch := make(monomial, 0, 8)
	for i, t := range p {
		key := unit
		scratch = scratch[:0]
		for _, f := range t.mono {
			if test(f.atom) {
				scratch = append(scratch, f)
			}
		}
		key.mono = scratch
		t.mono = powers.without(t.mono, scratch, len(p)-i)
		if t.exp != nil && test(t.exp) {
			key.exp, t.exp = t.exp, nil
		}
		if last < 0 || keys[last].compare(&key) != 0 {
			at, found := slices.BinarySearchFunc(sorted, &key, func(k int32, key *term) int { return key.compare(&keys[k]) })
			if !found {
				key.mono = append(powers.reserve(len(scratch), 1), scratch...)
				sorted = slices.Insert(sorted, at, int32(len(keys)))
				keys = append(keys, key)
				sizes = append(sizes, 0)
			}
			last = sorted[at]
		}
		rests[i], member[i] = t, last
		sizes[last]++
	}

	// Each group takes a stretch of one slice, which is rests itself if that is in order.
	inOrder, stretches := slices.IsSorted(member), rests
	if !inOrder {
		stretches = make(polynomial, len(p))
	}
	starts := make([]int, len(keys))
	for k := 1; k < len(keys); k++ {
		starts[k] = starts[k-1] + sizes[k-1]
	}
	groups := make([]group, len(keys))
	for g, k := range sorted {
		groups[g] = group{keys[k], slices.Clip(stretches[starts[k]:][:sizes[k]])}
	}
	if !inOrder {
		for i, k := range member {
			stretches[starts[k]] = rests[i]
			starts[k]++
		}
	}
	return groups
}

// An arena hands out monomials from a few large allocations.
type arena struct{ free monomial }

// reserve returns an empty monomial with room for n powers. The caller expects to
// ask for so many like it.
func (a *arena) reserve(n, expected int) monomial {
	const longest = 1024
	if len(a.free) < n {
		a.free = make(monomial, max(n, min(n*expected, longest)))
	}
	m := a.free[:0:n]
	a.free = a.free[n:]
	return m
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
	case m[len(some)-1] == some[len(some)-1]:
		return m[len(some):]
	case m[left] == some[0]:
		return m[:left:left]
	}
	rest := a.reserve(left, expected)
	for _, f := range m {
		if len(some) > 0 && f == some[0] {
			some = some[1:]
		} else {
			rest = append(rest, f)
		}
	}
	return rest
}
