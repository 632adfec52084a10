package density_test

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	. "github.com/polyjump/polyjump/density"
)

// integrated returns a call's time value as the integral of its vega over the
// volatility, in which nothing cancels.
func integrated(vega func(s float64) float64, vol float64) (sum float64) {
	for hi := 1e-18 * vol; hi < vol; {
		lo := hi
		hi = min(vol, lo*(1.01+min(1, 1e-3*vol/lo)))
		var panel float64
		for i, y := range nodes {
			panel += weights[i] * vega(lo+(hi-lo)*y)
		}
		sum += (hi - lo) * panel
	}
	return sum
}

func TestCallPricesFarFromTheMoney(t *testing.T) {
	pdf := func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }
	for _, vol := range []float64{1e-6, 0.02, 0.9, 1.1, 6} {
		for _, distance := range []float64{0, 0.3, 1.4, 1.7, 5, 20} {
			c := Call{Forward: 1, Strike: math.Exp(distance * vol), Expiry: 4, Discount: 0.5}
			limit := 1e-14 * (2 + distance*distance/4)
			black, err := c.Black(vol / 2)
			want := integrated(func(s float64) float64 { return pdf(s/2 - math.Log(c.Strike)/s) }, vol) / 2
			if err != nil || math.Abs(black/want-1) > limit {
				t.Errorf("Black %+v at %g: %v, %v; want %v", c, vol, black, err, want)
			}
			c.Strike = 1 + distance*vol
			normal, err := c.Normal(vol / 2)
			want = integrated(func(s float64) float64 { return pdf((c.Strike - 1) / s) }, vol) / 2
			if err != nil || math.Abs(normal/want-1) > limit {
				t.Errorf("normal %+v at %g: %v, %v; want %v", c, vol, normal, err, want)
			}
		}
	}
}

func TestImpliedVolatilityInverts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		vol := math.Exp(rapid.Float64Range(-14, 1).Draw(t, "log vol"))
		distance := rapid.Float64Range(-1, 30).Draw(t, "distance")
		forward := math.Exp(rapid.Float64Range(-20, 20).Draw(t, "log forward"))
		c := Call{Forward: forward, Strike: forward * math.Exp(distance*vol), Expiry: 1, Discount: 0.97}
		price, _ := c.Black(vol)
		if got, err := c.BlackVol(price); err != nil || math.Abs(got/vol-1) > 1e-14 {
			t.Errorf("Black %+v: %v, %v; want %v", c, got, err, vol)
		}
		c.Forward, c.Strike = -forward, distance*vol-forward
		price, _ = c.Normal(vol)
		if got, err := c.NormalVol(price); err != nil || math.Abs(got/vol-1) > 1e-14 {
			t.Errorf("normal %+v: %v, %v; want %v", c, got, err, vol)
		}
	})
}

func TestImpliedVolatilityAtTheBounds(t *testing.T) {
	c := Call{Forward: 100, Strike: 90, Expiry: 1, Discount: 0.9}
	for _, price := range []float64{-1, 8.99, 90, 1e3} {
		if vol, err := c.BlackVol(price); !errors.Is(err, ErrArbitrage) {
			t.Errorf("price %g: %v, %v", price, vol, err)
		}
	}
	if vol, err := c.NormalVol(9); vol != 0 || err != nil {
		t.Errorf("intrinsic value: %v, %v", vol, err)
	}
	vol, err := c.BlackVol(90 - 1e-9)
	if price, _ := c.Black(vol); err != nil || math.Abs(price-(90-1e-9)) > 1e-13 {
		t.Errorf("near the forward: %v, %v gives %v", vol, err, price)
	}
	for _, c := range []Call{{-1, 1, 1, 1}, {1, 0, 1, 1}, {1, 1, 0, 1}, {1, 1, 1, -1}, {math.NaN(), 1, 1, 1}} {
		if vol, err := c.BlackVol(0.1); err == nil {
			t.Errorf("%+v: %v", c, vol)
		}
	}
}

func TestPutsObeyParity(t *testing.T) {
	for _, strike := range []float64{70, 100, 125} {
		c := Call{Forward: 100, Strike: strike, Expiry: 2, Discount: 0.9}
		for _, m := range []struct {
			vol               float64
			call, put, invert func(float64) (float64, error)
		}{{0.3, c.Black, Put(c).Black, Put(c).BlackVol}, {25, c.Normal, Put(c).Normal, Put(c).NormalVol}} {
			call, callErr := m.call(m.vol)
			put, putErr := m.put(m.vol)
			vol, err := m.invert(put)
			if errors.Join(callErr, putErr, err) != nil || math.Abs(call-put-0.9*(100-strike)) > 1e-13 || math.Abs(vol/m.vol-1) > 1e-13 {
				t.Errorf("at %g the call is %v, the put %v and its volatility %v", strike, call, put, vol)
			}
		}
	}
}
