package pricing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/polyjump/polyjump/density"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/internal/graph/bridge"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/internal/numeric/ball"
)

// BlackVol returns the lognormal volatility at which a call on a forward, expiring
// at T, has a price. df is the bond price, or the annuity for a swaption. The
// volatility is solved for in float64, and its error includes those of the arguments.
// In the money it comes from the time value, by put-call parity where the mean of the
// underlying is exact. A result warns if the time value is lost in the price's error.
func BlackVol(price, forward, strike, T, df expr.Expr) expr.Expr {
	return implied{lognormal: true}.of(price, forward, strike, T, df)
}

// NormalVol is like [BlackVol] for Bachelier's model.
func NormalVol(price, forward, strike, T, df expr.Expr) expr.Expr {
	return implied{}.of(price, forward, strike, T, df)
}

// BlackPutVol is like [BlackVol] for a put.
func BlackPutVol(price, forward, strike, T, df expr.Expr) expr.Expr {
	return implied{lognormal: true, put: true}.of(price, forward, strike, T, df)
}

// NormalPutVol is like [NormalVol] for a put.
func NormalPutVol(price, forward, strike, T, df expr.Expr) expr.Expr {
	return implied{put: true}.of(price, forward, strike, T, df)
}

// implied is the native of an implied volatility.
type implied struct{ lognormal, put bool }

func (v implied) of(args ...expr.Expr) expr.Expr {
	name := "normal"
	if v.lognormal {
		name = "black"
	}
	if v.put {
		name += "_put"
	}
	return bridge.Expr(dag.Defer(func(x *dag.Expander, args []*dag.Node) (*dag.Node, error) {
		if err := dag.Deterministic(dag.Pack(args...), "an argument of an implied volatility"); err != nil {
			return nil, err
		}
		return v.node(x, args), nil
	}, bridge.Nodes(args...)...).Printed(name + "_vol($0, $1, $2, $3, $4)"))
}

// argumentGoal is the accuracy of the arguments of a function solved in float64.
var argumentGoal = dag.Goal{Bits: 42, Floor: 1e-40, Seconds: 0.05}

// leastPrice is the floor for a price, whose digits matter however small it is.
const leastPrice = 1e-290

// The positions of the arguments.
const (
	priceArg = iota
	forwardArg
	strikeArg
	expiryArg
	discountArg
)

// Estimate implements [dag.Native].
//
// The volatility does not depend on the units of money, of discounting and of time,
// except through a known factor. So arguments of extreme sizes are taken in units that
// make them about 1.
func (v implied) Estimate(ctx context.Context, at dag.Point, args []*dag.Node) (dag.Estimate, error) {
	var mid, rad [5]float64
	for i, a := range args {
		goal := argumentGoal
		if i == priceArg {
			goal.Floor = leastPrice
		}
		e, err := at.Enclose(ctx, a, goal)
		if err != nil {
			return dag.Estimate{}, err
		}
		mid[i], rad[i] = e.Approx(0)
	}
	isExtreme := func(i int) bool {
		size := math.Abs(mid[i]) + rad[i]
		return size > 1e30 || 0 < size && size < 1e-30
	}
	money := forwardArg
	if mid[forwardArg] == 0 && rad[forwardArg] == 0 {
		money = priceArg
	}
	if isExtreme(money) || isExtreme(expiryArg) || isExtreme(discountArg) {
		return v.solveInUnits(ctx, at, args)
	}
	return v.solve(mid, rad)
}

// solveInUnits is Estimate in units that are powers of two.
func (v implied) solveInUnits(ctx context.Context, at dag.Point, args []*dag.Node) (dag.Estimate, error) {
	goal := argumentGoal
	goal.Floor = 0
	var values, radii [5]*big.Float
	for i, a := range args {
		e, err := at.Enclose(ctx, a, goal)
		if err != nil {
			return dag.Estimate{}, err
		}
		values[i], radii[i] = e.Big(0)
	}
	discount := values[discountArg].MantExp(nil)
	rootOfTime := values[expiryArg].MantExp(nil) / 2
	money := values[priceArg].MantExp(nil) - discount
	if forward := values[forwardArg]; forward.Sign() != 0 {
		money = forward.MantExp(nil)
	}
	var mid, rad [5]float64
	for i, unit := range [...]int{money + discount, money, money, 2 * rootOfTime, discount} {
		var ar ball.Float64
		mid[i], rad[i] = ar.Approx(ar.FromBig(values[i].SetMantExp(values[i], -unit), radii[i].SetMantExp(radii[i], -unit)))
	}
	e, err := v.solve(mid, rad)
	if err != nil {
		return e, fmt.Errorf("%w (in units that make the arguments about 1)", err)
	}
	unit := -rootOfTime
	if !v.lognormal {
		unit += money
	}
	isZero := e.Value == 0 && e.Error == 0
	e.Value = math.Ldexp(e.Value, unit)
	e.Error = math.Ldexp(e.Error, unit)
	if largest := e.Value + e.Error; math.IsInf(largest, 0) || largest < 1e-290 && !isZero {
		return e, errors.New("the implied volatility is beyond the range of float64, in which it is solved for")
	}
	return e, nil
}

// solve returns the volatility for arguments with these midpoints and radii.
func (v implied) solve(mid, rad [5]float64) (dag.Estimate, error) {
	price := mid[priceArg]
	call := density.Call{Forward: mid[forwardArg], Strike: mid[strikeArg], Expiry: mid[expiryArg], Discount: mid[discountArg]}
	solve := v.solver(call)
	if v.put {
		call.Forward, call.Strike = call.Strike, call.Forward // which has the put's price
	}
	// All errors but that of the expiry are turned into slack in the price.
	intrinsic := call.Discount * max(call.Forward-call.Strike, 0)
	slack := rad[priceArg] + math.Abs(price)*(rad[discountArg]/call.Discount+4e-15)
	vol, err := solve(price)
	if errors.Is(err, density.ErrArbitrage) && price < intrinsic && price+slack+call.Discount*(rad[forwardArg]+rad[strikeArg]) >= intrinsic {
		price = intrinsic
		vol = 0
		err = nil
	}
	if err != nil {
		return dag.Estimate{}, err
	}
	slack += call.Discount * (rad[forwardArg] + rad[strikeArg]) * v.slope(call, vol)
	high, err := solve(price + slack)
	if err != nil {
		return dag.Estimate{}, errors.New("the price is too uncertain to bound its implied volatility")
	}
	low, err := solve(price - slack)
	if err != nil {
		low = 0
	}
	e := dag.Estimate{Value: vol, Error: max(high-vol, vol-low) + vol*(rad[expiryArg]/call.Expiry+1e-14)}
	if low == 0 && high > 0 {
		e.Warning = "the time value is lost in the error of the price, so the volatility is only bounded from above"
	}
	return e, nil
}

// solver returns the function from prices to volatilities, for an option with a call's terms.
func (v implied) solver(c density.Call) func(price float64) (float64, error) {
	switch {
	case v.put && v.lognormal:
		return density.Put(c).BlackVol
	case v.put:
		return density.Put(c).NormalVol
	case v.lognormal:
		return c.BlackVol
	}
	return c.NormalVol
}

// slope bounds the undiscounted price's derivatives in the forward and the strike.
func (v implied) slope(c density.Call, vol float64) float64 {
	s := vol * math.Sqrt(c.Expiry)
	d := (c.Forward - c.Strike) / s
	if v.lognormal {
		d = math.Log(c.Forward/c.Strike)/s + s/2
	}
	if !(d < 0) {
		return 1
	}
	return math.Erfc(-d / math.Sqrt2) // twice Φ(d), to allow for its own change
}

// Derive implements [dag.Native], by the implicit function theorem.
func (v implied) Derive(d *dag.Deriver, vol *dag.Node) (*dag.Node, error) {
	price, forward, strike, T, df := vol.Args[0], vol.Args[1], vol.Args[2], vol.Args[3], vol.Args[4]
	if v.put {
		forward, strike = strike, forward
	}
	s := dag.Mul(vol, dag.Sqrt(T))
	d1 := dag.Quo(dag.Sub(forward, strike), s)
	d2, scale := d1, dag.Int(1)
	if v.lognormal {
		d1 = dag.Add(dag.Quo(dag.Log(dag.Quo(forward, strike)), s), dag.Quo(s, dag.Int(2)))
		d2 = dag.Sub(d1, s)
		scale = forward
	}
	unexplained := dag.Add(
		d.Of(dag.Quo(price, df)),
		dag.Neg(dag.Mul(dag.NormalCDF(d1), d.Of(forward))),
		dag.Mul(dag.NormalCDF(d2), d.Of(strike)),
	)
	vega := dag.Mul(scale, dag.NormalDensity(d1), dag.Sqrt(T))
	return dag.Sub(dag.Quo(unexplained, vega), dag.Quo(dag.Mul(vol, d.Of(T)), dag.Mul(dag.Int(2), T))), nil
}
