// Package admit judges whether a model is admissible at its parameters' values:
// whether the process stays in its state space, the discount factor is positive
// and the dividends are not negative.
//
// Each condition comes down to signs of polynomials on the box of the factors'
// ranges or on its faces. It holds if package sign proves them all, and fails
// only on an exactly verified counterexample. Parameters without a value range
// over their declared intervals. A counterexample outside what the user declared
// must also be shown to be reached; reach.go explains how.
//
// A variance or an intensity that moves with the time may turn negative for sure, and
// the model then does not exist. [Values.Lasts] judges that up to a date, as dates.go
// explains, and a [DateCheck] refuses the expectations that reach too far.
package admit
