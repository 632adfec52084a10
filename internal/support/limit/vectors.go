package limit

// Limits on eigenpolynomials.
const (
	VectorRows = 5000       // of the matrix
	VectorWork = 10_000_000 // products of terms for all of them, which take some seconds
)
