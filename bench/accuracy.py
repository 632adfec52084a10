#!/usr/bin/env python3
"""Compares polyjump's prices and their errors with values known in other ways.

    python3 bench/accuracy.py ./polyjump [--draws 4] [--seed 1] [--method auto] [FAMILY...]

Each family draws a model and some payoffs whose means follow from a known law, by SciPy.
None of them was used to set a constant of any method. A value is

    sharp   if its error holds and is at most 1e-4 of the value, or 1e-9;
    wide    if its error holds but is larger, or if it is refused;
    wrong   otherwise.
"""
import argparse
import json
import math
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np
from scipy import integrate, linalg, special, stats

Case = tuple[str, str, float]  # a model with "; " for line breaks, a result and its value
Function = Callable[[float], float]

# The relative accuracy of the references.
REFERENCE = 1e-9


class Dice(random.Random):
    """Draws parameters with three digits, so that the model file holds them exactly."""

    def between(self, low: float, high: float) -> float:
        return float(f"{self.uniform(low, high):.3g}")

    def scale(self, low: float, high: float) -> float:
        return float(f"{low * (high / low) ** self.random():.3g}")


def short(x: float) -> float:
    return float(f"{x:.4g}")


def quad(f: Function, *points: float) -> float:
    parts = [integrate.quad(f, a, b, epsabs=1e-14, epsrel=1e-11, limit=400)[0] for a, b in zip(points, points[1:])]
    return math.fsum(parts)


def black(forward: float, strike: float, sd: float) -> float:
    d = math.log(forward / strike) / sd + sd / 2
    return float(forward * special.ndtr(d) - strike * special.ndtr(d - sd))


def gamma_call(shape: float, scale: float, strike: float) -> float:
    x = strike / scale
    return float(shape * scale * special.gammaincc(shape + 1, x) - strike * special.gammaincc(shape, x))


def branching(d: Dice) -> Iterator[Case]:
    """A branching diffusion is a Poisson number of exponential clans."""
    b, s, T = d.between(-1, 1), d.scale(0.3, 2), d.scale(0.1, 5)
    model = f"factor v = 1 in [0, inf); brownian W; dv = {b}*v dt + {s}*sqrt(v) dW"
    size = s * s * math.expm1(b * T) / (2 * b)
    clans = stats.poisson(math.exp(b * T) / size)
    n = np.arange(1, 3000)
    k = short(math.exp(b * T) * d.scale(0.5, 2))
    yield model, f"E[max(v({T}) - {k}, 0)]", sum(p * gamma_call(i, size, k) for i, p in zip(n, clans.pmf(n)))
    yield model, f"E[sqrt(v({T}))]", math.sqrt(size) * clans.pmf(n) @ special.poch(n, 0.5)
    yield model, f"P[v({T}) < {k}]", clans.pmf(0) + clans.pmf(n) @ special.gammainc(n, k / size)


def shot_noise(d: Dice) -> Iterator[Case]:
    """Decaying exponential shots add up to a negative binomial mixture of gamma laws."""
    decay, rate, mean, T = d.scale(0.3, 3), d.scale(0.2, 10), d.scale(0.01, 3), d.scale(0.05, 1.5)
    model = f"factor Y = 0 in [0, inf); poisson N rate {rate}; mark z ~ exponential({mean}); dY = -{decay}*Y dt + z dN"
    left, n = math.exp(-decay * T), np.arange(1, 6000)
    weights = stats.nbinom(rate / decay, left).pmf(n)
    k = short(mean * (rate * (1 - left) / decay + d.between(0.1, 3)))
    yield model, f"E[max(Y({T}) - {k}, 0)]", sum(p * gamma_call(i, mean * left, k) for i, p in zip(n, weights))
    yield model, f"P[Y({T}) > {k}]", weights @ special.gammaincc(n, k / mean / left)
    yield model, f"E[max(Y(inf) - {k}, 0)]", gamma_call(rate / decay, mean, k)


def ticks(d: Dice) -> Iterator[Case]:
    """A price that moves by ticks has Skellam's law."""
    up, down, T = d.scale(0.5, 200), d.scale(0.5, 200), d.scale(0.05, 2)
    model = f"factor X = 10; poisson U rate {up}; poisson D rate {down}; dX = 0.01*(dU - dD)"
    law = stats.skellam(up * T, down * T)
    k = round(law.mean() + d.between(-2, 3) * law.std())
    n = np.arange(-1500, 1500)
    yield model, f"P[X({T}) >= 10 + 0.01*({k})]", law.sf(k - 1)
    yield model, f"E[abs(X({T}) - 10 - 0.01*({k}))]", 0.01 * law.pmf(n) @ np.abs(n - k)


def urn(d: Dice) -> Iterator[Case]:
    """In Ehrenfest's urn each ball changes sides by itself."""
    n, a, b, T = d.randint(3, 80), d.scale(0.1, 3), d.scale(0.1, 3), d.scale(0.05, 3)
    model = f"factor X = 0 in [0, {n}]; poisson A rate {a}*({n} - X); poisson B rate {b}*X; dX = dA - dB"
    law, i = stats.binom(n, -a / (a + b) * math.expm1(-(a + b) * T)), np.arange(n + 1)
    k = int(law.ppf(d.random()))
    yield model, f"P[X({T}) <= {k}]", law.cdf(k)
    yield model, f"E[log(1 + X({T}))]", law.pmf(i) @ np.log1p(i)


def exchange(d: Dice) -> Iterator[Case]:
    """Margrabe's formula holds given the number of jumps of one asset."""
    s1, s2, rho, T = d.scale(0.1, 0.6), d.scale(0.1, 0.6), d.between(-0.9, 0.9), d.scale(0.02, 5)
    rate, m, s, b = d.scale(0.05, 3), d.between(-0.3, 0.1), d.scale(0.05, 0.3), d.between(80, 120)
    model = (f"factor A = 100 in (0, inf), B = {b} in (0, inf); brownian V, W; corr(V, W) = {rho}; "
             f"poisson N rate {rate}; mark z ~ normal({m}, {s}); "
             f"dA = {s1}*A dV + compensated(A*(exp(z) - 1) dN); dB = {s2}*B dW")
    gain, variance = math.exp(m + s * s / 2), (s1 * s1 + s2 * s2 - 2 * rho * s1 * s2) * T
    forward = 100 * math.exp(rate * T * (1 - gain))  # without a jump
    prices = [black(forward * gain**n, b, math.sqrt(variance + n * s * s)) for n in range(90)]
    yield model, f"E[max(A({T}) - B({T}), 0)]", stats.poisson.pmf(range(90), rate * T) @ prices


def regimes(d: Dice) -> Iterator[Case]:
    """With two regimes of variance the transform is a matrix exponential; Lewis's integral inverts it."""
    a, b, calm, more, T = d.scale(0.2, 4), d.scale(0.5, 8), d.scale(0.01, 0.04), d.scale(0.02, 0.3), d.scale(0.1, 3)
    model = (f"factor R = 0 in [0, 1], X = 0; brownian W; poisson A rate {a}*(1 - R); poisson B rate {b}*R; "
             f"let v = {calm} + {more}*R; dR = dA - dB; dX = -v/2 dt + sqrt(v) dW")
    k = d.between(0.8, 1.25)

    def integrand(u: float) -> float:
        square = u * u + 0.25
        rates, vectors = linalg.eig(np.array([[-a, a], [b, -b]]) - square / 2 * np.diag([calm, calm + more]))
        transform = vectors[0] @ (np.exp(T * rates) * linalg.solve(vectors, np.ones(2)))
        return float(transform.real * math.cos(u * math.log(k)) / square)

    yield model, f"E[max(exp(X({T})) - {k}, 0)]", 1 - math.sqrt(k) / math.pi * quad(integrand, 0, 5, 50, 400)


def short_rate(d: Dice) -> Iterator[Case]:
    """Vasicek's rate and its integral are jointly normal."""
    a, s, T, k = d.scale(0.05, 2), d.scale(0.003, 0.03), d.scale(0.2, 30), d.between(0.02, 0.04)
    model = f"factor r = 0.03, I = 0; brownian W; dr = {a}*(0.03 - r) dt + {s} dW; dI = r dt"
    B = -math.expm1(-a * T) / a
    sd = s * math.sqrt(-math.expm1(-2 * a * T) / (2 * a))
    bond = math.exp(-0.03 * T + s * s / (2 * a * a) * (T - B - a * B * B / 2))
    x = (0.03 - s * s * B * B / 2 - k) / sd
    yield model, f"E[exp(-I({T}))*max(r({T}) - {k}, 0)]", bond * sd * (x * stats.norm.cdf(x) + stats.norm.pdf(x))


def fisher(d: Dice) -> Iterator[Case]:
    """The Fisher-Snedecor diffusion settles to a beta prime law, with a power tail."""
    p, q = d.scale(0.4, 8), d.scale(1.3, 12)
    model = f"factor X = 1 in [0, inf); brownian W; dX = ({p} - ({q} - 1)*X) dt + sqrt(2*X*(1 + X)) dW"
    law = stats.betaprime(p, q)
    k = short(law.isf(d.scale(1e-5, 0.5)))
    yield model, f"P[X(inf) > {k}]", special.betainc(q, p, 1 / (1 + k))
    yield model, "E[log(X(inf))]", special.digamma(p) - special.digamma(q)


def quantity(d: Dice) -> Iterator[Case]:
    """A lognormal price times an independent square-root volume."""
    vol, a, s, T, k = d.scale(0.1, 0.5), d.scale(0.3, 3), d.scale(0.2, 0.7), d.scale(0.1, 3), d.between(0.7, 1.4)
    model = (f"factor S = 1 in (0, inf), v = 1 in [0, inf); brownian V, W; dS = {vol}*S dV; "
             f"dv = {a}*(1 - v) dt + {s}*sqrt(v) dW")
    unit = -s * s * math.expm1(-a * T) / (4 * a)
    law = stats.ncx2(4 * a / s**2, math.exp(-a * T) / unit, scale=unit)
    value = quad(lambda v: float(law.pdf(v)) * black(v, k, vol * math.sqrt(T)), 0, 0.5, 1, 2, 40)
    yield model, f"E[max(S({T})*v({T}) - {k}, 0)]", value


def best_of(d: Dice) -> Iterator[Case]:
    """The largest of independent assets has the product of their distribution functions."""
    vols, T, k = [d.scale(0.1, 0.5) for _ in range(d.randint(3, 7))], d.scale(0.1, 3), d.between(0.9, 1.4)
    assets = [f"factor S{i} = 1 in (0, inf); brownian W{i}; dS{i} = {s}*S{i} dW{i}" for i, s in enumerate(vols)]
    model = "; ".join(assets)
    sd = np.array(vols) * math.sqrt(T)
    best = ", ".join(f"S{i}({T})" for i in range(len(vols)))
    yield model, f"E[max(max({best}) - {k}, 0)]", quad(
        lambda x: -math.exp(x) * math.expm1(special.log_ndtr(x / sd + sd / 2).sum()), math.log(k), 1, 12)


def walk(d: Dice) -> Iterator[Case]:
    """Spitzer's identity gives the mean of the highest point of a random walk."""
    n, s, rate, jump = d.randint(4, 12), d.scale(0.1, 1), d.scale(0.2, 3), d.scale(0.1, 1)
    model = f"factor X = 0; brownian W; poisson N rate {rate}; mark z ~ normal(0, {jump}); dX = {s} dW + z dN"
    highest, j = ", ".join(f"X({i}/{n})" for i in range(1, n + 1)), np.arange(60)
    yield model, f"E[max(0, {highest})]", sum(
        stats.poisson.pmf(j, rate * i / n) @ np.sqrt((s * s * i / n + j * jump * jump) / (2 * math.pi)) / i
        for i in range(1, n + 1))


def squares(d: Dice) -> Iterator[Case]:
    """Cameron and Martin's formula, and a ratio of normal variables, which has Cauchy's law."""
    u, T, k = d.scale(0.05, 5), d.scale(0.2, 3), d.scale(0.1, 1000)
    model = "factor X = 0, Y = 0, I = 0 in [0, inf); brownian V, W; dX = dV; dY = dW; dI = X^2 dt"
    yield model, f"E[exp(-{u}*I({T}))]", math.cosh(T * math.sqrt(2 * u)) ** -0.5
    yield model, f"P[X({T})/Y({T}) > {k}]", math.atan(1 / k) / math.pi


def alleles(d: Dice) -> Iterator[Case]:
    """Three alleles settle to Dirichlet's law. Only moments reach a sum of two of them."""
    a, b, c, k = d.scale(0.5, 5), d.scale(0.5, 5), d.scale(0.5, 5), d.between(0.3, 0.8)
    model = (f"factor X = 0.3 in [0, 1], Y = 0.3 in [0, 1]; let all = {a} + {b} + {c}; "
             f"dX = ({a} - all*X)/2 dt; dY = ({b} - all*Y)/2 dt; "
             "d[X, X] = X*(1 - X) dt; d[Y, Y] = Y*(1 - Y) dt; d[X, Y] = -X*Y dt")
    yield model, f"E[max(X(inf) + Y(inf) - {k}, 0)]", quad(stats.beta(a + b, c).sf, k, 1)


FAMILIES = [
    branching, shot_noise, ticks, urn, exchange, regimes, short_rate, fisher, quantity, best_of, walk, squares, alleles,
]


def judge(binary: str, case: Case, method: str) -> tuple[str, float, str]:
    """Returns the verdict on a case, its true error over the stated one, and the method taken."""
    model, result, truth = case
    text = f"{model}; show x = {result} with method = {method}; ".replace("; ", "\n")
    done = subprocess.run([binary, "run", "-", "--format", "json"], input=text, capture_output=True, text=True)
    results = json.loads(done.stdout or "{}").get("results")
    if not results:
        print(f"refused: {text}{done.stderr}", file=sys.stderr)
        return "wide", 0, "refused"
    value, error = results[0]["value"], results[0]["error"]
    ratio = abs(value - truth) / (error + REFERENCE * abs(truth) + 1e-14)
    verdict = "wrong" if not ratio <= 1 else "sharp" if error <= max(1e-4 * abs(truth), 1e-9) else "wide"
    if verdict != "sharp" or done.stderr:
        print(f"{verdict}: {text}{value} ± {error}, against {truth}\n{done.stderr}", file=sys.stderr)
    return verdict, ratio, results[0]["method"]


def main() -> None:
    np.seterr(divide="ignore")  # SciPy's negative binomial law divides by zero where it underflows
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("families", nargs="*")
    parser.add_argument("--draws", type=int, default=4)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--method", default="auto")
    options = parser.parse_intermixed_args()
    total: Counter[str] = Counter()
    print("| Family | Sharp | Wide | Wrong | Worst ratio | Longest | Methods |\n" + "| --- " * 7 + "|")
    for family in FAMILIES:
        if options.families and family.__name__ not in options.families:
            continue
        dice = Dice(f"{options.seed} {family.__name__}")
        counts: Counter[str] = Counter()
        worst, longest, methods = 0.0, 0.0, set()
        for case in [case for _ in range(options.draws) for case in family(dice)]:
            start = time.perf_counter()
            verdict, ratio, method = judge(options.binary, case, options.method)
            longest = max(longest, time.perf_counter() - start)
            worst = max(worst, ratio)
            counts[verdict] += 1
            methods.add(method)
        total += counts
        print(f"| {family.__name__} | {counts['sharp']} | {counts['wide']} | {counts['wrong']} | "
              f"{worst:.2g} | {longest:.2f} s | {', '.join(sorted(methods))} |", flush=True)
    print(f"| all | {total['sharp']} | {total['wide']} | {total['wrong']} | | | |")
    sys.exit(total["wrong"] > 0)


if __name__ == "__main__":
    main()
