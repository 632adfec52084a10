package dd

import "github.com/polyjump/polyjump/internal/numeric/ball"

// Unit bounds the relative error of one operation.
const Unit = 0x1p-102

// A Float is the number Hi + Lo, where Hi is that number rounded to float64.
type Float struct{ Hi, Lo float64 }

// Sum returns a + b.
func Sum(a, b float64) Float {
	hi, lo := ball.TwoSum(a, b)
	return Float{hi, lo}
}

// join returns hi + lo for a lo that is the smaller.
func join(hi, lo float64) Float {
	s := hi + lo
	return Float{s, lo - (s - hi)}
}

// Add returns a + b, with an error relative to |a| + |b|.
func (a Float) Add(b Float) Float {
	hi, lo := ball.TwoSum(a.Hi, b.Hi)
	return join(hi, lo+(a.Lo+b.Lo))
}

// Sub returns a - b, with an error relative to |a| + |b|.
func (a Float) Sub(b Float) Float {
	hi, lo := ball.TwoSum(a.Hi, -b.Hi)
	return join(hi, lo+(a.Lo-b.Lo))
}

// Mul returns a b.
func (a Float) Mul(b Float) Float {
	hi, lo := ball.TwoProduct(a.Hi, b.Hi)
	return join(hi, lo+(a.Hi*b.Lo+a.Lo*b.Hi))
}

// Scale returns a x.
func (a Float) Scale(x float64) Float {
	hi, lo := ball.TwoProduct(a.Hi, x)
	return join(hi, lo+a.Lo*x)
}

// Quo returns a / b.
func (a Float) Quo(b Float) Float {
	q := a.Hi / b.Hi
	return join(q, a.Sub(b.Scale(q)).Hi/b.Hi)
}
