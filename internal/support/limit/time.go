package limit

// Pieces bounds the values of a piecewise function of time.
const Pieces = 10_000

// EvolutionWork bounds the multiply-adds, in numbers of so many bits, of one differential
// equation whose matrix varies. They take a few minutes.
func EvolutionWork(bits uint) float64 {
	const work, wordCost = 1e10, 10
	if bits <= 128 {
		return work
	}
	return work / (wordCost * float64(bits) / 64)
}
