package limit

// TimePieces bounds the pieces into which a pricing method cuts the time, at the breaks of the
// coefficients and wherever a smooth one changes much.
const TimePieces = 4096
