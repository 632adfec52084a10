package dag

import (
	"hash/fnv"
	"math/big"
	"math/bits"
)

// Fingerprints
//
// To learn whether two graphs are the same function, one could multiply both out, at a
// cost that grows exponentially with their depth. It is enough to evaluate them at one
// random point. If they differ, the numerator of their difference is a polynomial that
// is not zero, and one of degree n vanishes at no more than the fraction n/p of the
// points of a field of p elements (Schwartz, "Fast probabilistic algorithms for
// verification of polynomial identities", 1980; Zippel, "Probabilistic algorithms for
// sparse polynomials", 1979). In a prime field that evaluation is exact, and takes a
// few multiplications of words for each node. A rational constant is its numerator
// times the inverse of its denominator, and the inverse of f is f^(p-2) by Fermat's
// little theorem.
//
// Any other operation is a new variable, whose value is a hash of its name and of its
// arguments' fingerprints. So exp(a + b) and exp(b + a) agree, but exp(a) exp(b) is
// something else: fingerprints may miss an identity between functions, which costs only
// a simplification. The hashes are fixed, so that runs repeat.

// A Fingerprint is the value of a node in a prime field, with parameters,
// factors and everything that is not arithmetic taken as random elements.
// Nodes that are equal as rational functions have equal fingerprints, however
// they are written; two that differ, of degree n, collide with a chance of
// about n/2^63.
//
// Fingerprints recognise structure: a discount factor in a denominator, two
// multiples of one polynomial. Proofs do not rest on them.
type Fingerprint uint64

// prime has no special form, so that no natural constant is a multiple of it.
const prime = 0x7a3c59e1b4d286df

// Plus returns f + g.
func (f Fingerprint) Plus(g Fingerprint) Fingerprint { return (f + g) % prime }

// Times returns f*g.
func (f Fingerprint) Times(g Fingerprint) Fingerprint {
	hi, lo := bits.Mul64(uint64(f), uint64(g))
	return Fingerprint(bits.Rem64(hi, lo, prime))
}

// Pow returns f^k.
func (f Fingerprint) Pow(k int) Fingerprint {
	e := int64(k)
	if e < 0 {
		e += prime - 1
	}
	r := Fingerprint(1)
	for ; e > 0; e, f = e>>1, f.Times(f) {
		if e&1 == 1 {
			r = r.Times(f)
		}
	}
	return r
}

// mix stirs a word into a hash, with the finaliser of SplitMix64.
func mix(h Fingerprint, word uint64) Fingerprint {
	z := (uint64(h)+0x9e3779b97f4a7c15)*0xd1342543de82ef95 ^ word
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return Fingerprint((z ^ z>>31) % prime)
}

func hashName(name string) Fingerprint {
	h := fnv.New64a()
	h.Write([]byte(name))
	return Fingerprint(h.Sum64() % prime)
}

func residue(k *big.Int) Fingerprint {
	return Fingerprint(new(big.Int).Mod(k, big.NewInt(prime)).Uint64())
}

// Fingerprint returns the fingerprint of an expanded node.
func (x *Expander) Fingerprint(n *Node) Fingerprint {
	f, ok := x.prints[n]
	if ok {
		return f
	}
	switch n.Op {
	case OpConst:
		f = residue(n.Rat.Num())
		if !n.Rat.IsInt() {
			f = f.Times(residue(n.Rat.Denom()).Pow(-1))
		}
	case OpAfter, OpPositive:
		f = x.Fingerprint(n.Args[0])
	case OpAdd:
		for _, a := range n.Args {
			f = f.Plus(x.Fingerprint(a))
		}
	case OpMul:
		f = 1
		for _, a := range n.Args {
			f = f.Times(x.Fingerprint(a))
		}
	case OpPowInt:
		f = x.Fingerprint(n.Args[0])
		if f == 0 && n.K < 0 {
			f = mix(0, 0) // 1/0 must not pass for 0
		}
		f = f.Pow(n.K)
	default:
		f = mix(mix(hashName(n.Op.String()), uint64(n.K)), x.identity(n))
		for _, a := range n.Args {
			f = mix(f, uint64(x.Fingerprint(a)))
		}
	}
	x.prints[n] = f
	return f
}

// identity tells apart operations that differ in their detail alone.
func (x *Expander) identity(n *Node) uint64 {
	serial := func() uint64 { return uint64(len(x.shared)) + 1 }
	switch {
	case n.Detail == nil:
		return 0
	case n.Op == OpVar:
		return uint64(hashName(n.Name))
	case n.Input != nil:
		return Shared(x, n.Input, serial)
	case n.Pattern != nil:
		return Shared(x, n.Pattern, serial)
	}
	if key, ok := n.Layout(); ok {
		return Shared(x, key, serial)
	}
	return Shared(x, n.Detail, serial)
}

// A Layout is the index of a vector operation, in comparable form.
type Layout string

// Layout returns the node's index, if it has one and that is short enough to
// be worth comparing by content.
func (d *Detail) Layout() (Layout, bool) {
	size := 0
	for _, index := range d.Index {
		size += 1 + len(index)
	}
	if d.Index == nil || size > 1<<12 {
		return "", false
	}
	key := make([]byte, 0, 4*size)
	word := func(k int32) { key = append(key, byte(k), byte(k>>8), byte(k>>16), byte(k>>24)) }
	for _, index := range d.Index {
		word(int32(-1 - len(index)))
		for _, k := range index {
			word(k)
		}
	}
	return Layout(key), true
}
