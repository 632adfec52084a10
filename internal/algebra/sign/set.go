package sign

// A Set is a set of signs. As a result it holds every sign that a formula may
// have, and in a [Condition] every sign that it is allowed.
type Set uint8

// The sets of signs.
const (
	Negative Set = 1 << iota
	Zero
	Positive

	NonPositive = Negative | Zero
	NonZero     = Negative | Positive
	NonNegative = Zero | Positive
	Unknown     = Negative | Zero | Positive
)

// single returns the set of the sign -1, 0 or 1.
func single(sign int) Set { return 1 << (sign + 1) }

// String returns the comparison with zero that s stands for, such as ">=".
func (s Set) String() string {
	return [...]string{"none", "<", "==", "<=", ">", "!=", ">=", "?"}[s&Unknown]
}

func (s Set) within(t Set) bool { return s&^t == 0 }

func (s Set) neg() Set { return s&Zero | s&Negative<<2 | s&Positive>>2 }

func (s Set) mul(t Set) Set {
	product := (s | t) & Zero
	if t&Positive != 0 {
		product |= s
	}
	if t&Negative != 0 {
		product |= s.neg()
	}
	return product
}

func (s Set) add(t Set) Set {
	if signs := (s | t) & NonZero; signs != NonZero {
		return signs | s&t&Zero
	}
	if s == Zero || t == Zero {
		return (s|t)&NonZero | s&t
	}
	return Unknown
}

// pow returns the signs of the nth power, where that is defined.
func (s Set) pow(n int) Set {
	if n == 0 {
		return Positive
	}
	if n < 0 {
		s &= NonZero
	}
	if n%2 == 0 && s&Negative != 0 {
		return s&Zero | Positive
	}
	return s
}
