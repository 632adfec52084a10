package syntax

// The limits of the language that the parser enforces.
const (
	MaxBytes   = 4 << 20   // in a text
	MaxNesting = 200       // brackets, signs, powers and calls within each other
	MaxBits    = 1_000_000 // in the numerator or the denominator of a number
)
