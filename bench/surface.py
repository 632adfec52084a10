#!/usr/bin/env python3
"""Time a surface of 10,020 Heston calls against QuantLib, on one core, and compare the values.

    python3 bench/surface.py PATH/TO/polyjump

polyjump is timed as a whole process that writes JSON. QuantLib is timed without its import, with
its exponential fitting engine; the values are compared with its adaptive quadrature.
"""
import json
import pathlib
import subprocess
import sys

import QuantLib as ql

from compare import best

MODEL = pathlib.Path(__file__).with_name("surface.pj")
TODAY = ql.Date(1, 1, 2025)

# With 360 days a year, these are the points of the sweep.
POINTS = [(90 * quarter, 70 + 0.12 * step) for quarter in range(1, 21) for step in range(501)]


def heston() -> ql.HestonModel:
    """The model of surface.pj."""
    ql.Settings.instance().evaluationDate = TODAY
    rate, dividends = (ql.YieldTermStructureHandle(ql.FlatForward(TODAY, r, ql.Actual360())) for r in (0.02, 0.0))
    spot = ql.QuoteHandle(ql.SimpleQuote(100.0))
    return ql.HestonModel(ql.HestonProcess(rate, dividends, spot, 0.04, 0.5, 0.04, 1.0, -0.9))


def calls(engine: ql.PricingEngine) -> list[float]:
    prices = []
    for days, strike in POINTS:
        call = ql.EuropeanOption(ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(TODAY + days))
        call.setPricingEngine(engine)
        prices.append(call.NPV())
    return prices


def main(binary: str) -> None:
    command = [binary, "sweep", str(MODEL), "--vary", "T=0.25:5:20", "--vary", "K=70:130:501", "--format", "json"]
    out, ours = best(lambda: subprocess.run(command, env={"GOMAXPROCS": "1"}, capture_output=True, check=True).stdout)
    _, theirs = best(lambda: calls(ql.ExponentialFittingHestonEngine(heston())))
    reference = calls(ql.AnalyticHestonEngine(heston(), 1e-11, 1_000_000))
    miss = max(abs(row["call"] - want) for row, want in zip(json.loads(out)["rows"], reference))
    print(f"polyjump {1e3 * ours:.0f} ms, QuantLib {1e3 * theirs:.0f} ms, ratio {theirs / ours:.1f}")
    print(f"the values differ by at most {miss:.0e}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
