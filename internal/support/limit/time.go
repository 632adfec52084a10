package limit

// Pieces bounds the values of a piecewise function of time.
const Pieces = 10_000
