package limit

// Limits on the backward equation.
const (
	GridAxes     = 3       // random factors, and a remembered number
	GridFactors  = 64      // with those that are not random
	GridNodes    = 1 << 20 // in one grid
	GridEntries  = 1 << 23 // in the matrix of one source of jumps
	GridDates    = 1000
	GridKinks    = 64   // at one date
	GridBarriers = 4    // levels that extremes are compared with
	GridJumps    = 2000 // that a path can expect
)
