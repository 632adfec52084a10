#!/usr/bin/env python3
"""Time polyjump against NumPy and SciPy on the same jobs, and compare the values.

    python3 bench/compare.py PATH/TO/polyjump [JOB...]

polyjump is timed as a whole process. SciPy is timed without its imports, and its
option jobs keep their index tables between points. Each time is the best of several.
"""
import functools
import itertools
import json
import math
import os
import pathlib
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TypeVar

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # read when NumPy is imported

import numpy as np
import scipy.sparse as sp
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray
from scipy.linalg import expm
from scipy.signal import convolve
from scipy.sparse.linalg import expm_multiply

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Value = TypeVar("Value")

OPTIONS = str(pathlib.Path(__file__).with_name("options.pj"))
POINTS = 300


class Monomials:
    """All exponent vectors of degree up to n in d variables, in lexicographic order."""

    def __init__(self, d: int, n: int) -> None:
        bars = itertools.chain.from_iterable(itertools.combinations(range(n + d), d))
        self.powers = np.diff(np.fromiter(bars, np.int64).reshape(-1, d), axis=1, prepend=-1) - 1
        self.place = (n + 1) ** np.arange(d)[::-1]
        self.codes = self.powers @ self.place

    def find(self, codes: Ints) -> Ints:
        return np.searchsorted(self.codes, codes).clip(max=len(self.codes) - 1)

    @functools.cache
    def trade(self, i: int, j: int) -> tuple[Ints, Ints]:
        """Rows with a power of x_i, and where they go when one x_i becomes x_j (or 1, for j < 0)."""
        rows = self.powers[:, i].nonzero()[0]
        return rows, self.find(self.codes[rows] - self.place[i] + (self.place[j] if j >= 0 else 0))

    def generator(self, level: Floats, slope: Floats, cov: Floats) -> sp.csr_array:
        """G for dX = (level + slope X) dt + noise with covariation X_i X_j cov_ij."""
        a, every = self.powers, np.arange(len(self.codes))
        rows, cols = [every], [every]
        values = [a @ (slope.diagonal() - cov.diagonal() / 2) + np.einsum("ki,ki->k", a @ cov, a) / 2]
        pulls = np.c_[slope - np.diag(slope.diagonal()), level]
        for i, j in zip(*pulls.nonzero()):
            r, c = self.trade(i, j if j < len(level) else -1)
            rows.append(r)
            cols.append(c)
            values.append(pulls[i, j] * a[r, i])
        return sp.csr_array((np.hstack(values), (np.hstack(rows), np.hstack(cols))))


monomials = functools.cache(Monomials)
GAUSS = legendre.leggauss(80)


def call_on(raw: list[float], width: float = 12) -> float:
    """E[max(g, 0)] under the density of maximal entropy with the raw moments of g."""
    n, mean = len(raw) - 1, raw[1]
    reach = width * math.sqrt(raw[2] - mean**2)
    scaled = [
        np.dot([math.comb(k, j) * (-mean) ** (k - j) for j in range(k + 1)], raw[:k + 1]) / reach**k
        for k in range(n + 1)
    ]
    target = np.array([chebyshev.cheb2poly(row) @ scaled[:k + 1] for k, row in enumerate(np.eye(n + 1))])
    ends = np.array([-1, -mean / reach, 1])
    halves = np.diff(ends)[:, None] / 2
    x, w = (ends[:2, None] + halves * (1 + GAUSS[0])).ravel(), (halves * GAUSS[1]).ravel()
    basis = chebyshev.chebvander(x, n)
    c = np.pad(chebyshev.poly2cheb([math.log(width / math.sqrt(2 * math.pi)), 0, -(width**2) / 2]), (0, n - 2))

    def dual(c: Floats) -> tuple[float, Floats]:
        mass = w * np.exp((basis @ c).clip(max=500))
        return mass.sum() - c @ target, mass

    height, mass = dual(c)
    while np.abs(miss := mass @ basis - target).max() > 1e-11:
        step = np.linalg.solve(basis.T @ (basis * mass[:, None]), miss)
        while (trial := dual(c - step))[0] > height + 1e-13:
            step /= 2
        c, (height, mass) = c - step, trial
    return float(reach * mass @ (x - ends[1]).clip(min=0))


class Paper:
    """options.pj in the factors (Z, Y, C, D), each divided by a typical size."""

    gamma, beta, rate = 0.053, 0.0045, 112.5

    def __init__(self, sigma: float) -> None:
        self.start = np.array([1, 0.88, 1 / self.rate, 1])
        self.level = np.array([0, 0.17, 0, 0.018 * 0.0013 / 25000])
        self.slope = np.array([
            [-3.1e-4, 3.1e-4 / 0.00513, 0, 0],
            [0, -0.17, 0, 0],
            [0, 0, -self.beta, 1],
            [0, 0, 0, -0.018],
        ])
        vol = np.array([0, sigma, 0, 0.12])
        self.cov = np.outer(vol, vol) * np.where(np.eye(4), 1, 0.97)

    def on(self, keep: list[int], n: int) -> tuple[Monomials, sp.csr_array, Floats]:
        """The monomials of some factors, their generator, and their values today."""
        m, both = monomials(len(keep), n), np.ix_(keep, keep)
        G = m.generator(self.level[keep], self.slope[both], self.cov[both])
        return m, G, np.prod(self.start[keep] ** m.powers, axis=1)

    def call(self, keep: list[int], m: Monomials, g: Floats, n: int, T: float) -> float:
        """The discounted call on the polynomial with the coordinates g on the monomials m."""
        used = m.powers[g != 0]
        dense = np.zeros(used.max(0) + 1)
        dense[tuple(used.T)] = g[g != 0]
        big, G, h = self.on(keep, n * used.sum(1).max())
        h, power, raw = expm_multiply(T * G, h), np.ones([1] * len(keep)), [1.0]
        for _ in range(n):
            power = convolve(power, dense, method="direct")
            at = np.argwhere(power)
            raw.append(power[tuple(at.T)] @ h[big.find(at @ big.place)])
        return math.exp(-self.gamma * T) * call_on(raw)

    def swaption(self, n: int) -> float:
        m, G, h = self.on([0, 1], 1)
        G = G.toarray() - self.gamma * np.eye(3)
        year, bonds = expm(G), [m.powers[:, 0] * 1.0]
        for _ in range(10):
            bonds.append(bonds[-1] @ year)
        floating, annuity, h = bonds[0] - bonds[10], sum(bonds[1:]), expm(G / 4) @ h
        return self.call([0, 1], m, floating - annuity * (floating @ h) / (annuity @ h), n, 0.25)

    def stock(self, n: int) -> float:
        m, G, h = self.on([0, 1, 3], 2)
        G, unit = G.toarray(), np.eye(len(h))
        paid, zeta = unit[m.find([1, 0, 1] @ m.place)], unit[m.find([1, 0, 0] @ m.place)]
        w = np.linalg.solve((self.gamma - self.beta) * unit - G.T, paid) * self.rate * math.exp(self.beta / 4)
        h = expm(G / 4) @ h
        return self.call([0, 1, 3], m, w - zeta * (w @ h) / (zeta @ h), n, 0.25)

    def dividend(self, n: int) -> float:
        m, G, h = self.on([0, 1, 2, 3], 2 * n)
        h, z, c = expm_multiply(G, h), m.place[0], m.place[2]
        # Column i: the moments at date 2, weighted by C(1)^i.
        known = m.powers.sum(1)[:, None] + np.arange(n + 1) <= 2 * n
        joint = expm_multiply(G, h[m.find(m.codes[:, None] + c * np.arange(n + 1))] * known)
        early, late = -math.exp(self.beta), math.exp(2 * self.beta)
        weights = [
            np.array([math.comb(j, i) * early**i * late ** (j - i) for i in range(j + 1)]) for j in range(n + 1)
        ]

        def paid(k: int, j: int) -> float:
            i = np.arange(j + 1)
            return float(weights[j] @ joint[m.find(k * z + (j - i) * c), i])

        strike = paid(1, 1) / paid(1, 0)
        raw = [sum(math.comb(k, j) * (-strike) ** (k - j) * paid(k, j) for j in range(k + 1)) for k in range(n + 1)]
        return self.rate * math.exp(-2 * self.gamma) * call_on(raw)

    def simulated(self, paths: int = 100_000, h: float = 1 / 52) -> float:
        """The dividend option by Euler steps, updated in place."""
        rng, (Z, Y, C, D) = np.random.default_rng(1), np.repeat(self.start[:, None], paths, 1)
        load, noise = np.linalg.cholesky(self.cov[1::2, 1::2] * h), np.empty((2, paths))
        for step in range(104):
            if step == 52:
                before = C.copy()
            dY, dD = load @ rng.standard_normal(out=noise)
            Z += h * (self.slope[0, 0] * Z + self.slope[0, 1] * Y)
            C += h * (D - self.beta * C)
            Y += Y * (dY + h * self.slope[1, 1]) + h * self.level[1]
            D += D * (dD + h * self.slope[3, 3]) + h * self.level[3]
        paid = self.rate * (math.exp(2 * self.beta) * C - math.exp(self.beta) * before)
        return math.exp(-2 * self.gamma) * float(np.mean(Z * (paid - Z @ paid / Z.sum()).clip(min=0)))


def basket(d: int, n: int) -> tuple[str, Callable[[], float]]:
    """A moment of the mean of d factors: the model file, and a function that computes it."""
    i = np.arange(d)
    level, decay, vol = (4 + i) / 10, (5 + i) / 10, (20 + i) / 100
    lines = ["brownian M"]
    for k in i:
        pull = "".join(f" + X{j}/20" for j in (k - 1, k + 1) if 0 <= j < d)
        drift, noise = f"{level[k]} - {decay[k]}*X{k}{pull}", f"{vol[k]}*X{k}*(dM + sqrt(3) dB{k})/2"
        lines += [f"factor X{k} = 1", f"brownian B{k}", f"dX{k} = ({drift}) dt + {noise}"]
    lines.append(f"show moment = E[(({' + '.join(f'X{k}(2)' for k in i)})/{d})^{n}]")

    def compute() -> float:
        m = Monomials(d, n)
        slope = (abs(i[:, None] - i) == 1) / 20 - np.diag(decay)
        G = m.generator(level, slope, np.outer(vol, vol) * np.where(np.eye(d), 1, 0.25))
        top = m.powers.sum(1) == n
        ways = np.cumprod([1.0, *range(1, n + 1)])
        return float(expm_multiply(2 * G, np.ones(len(top)))[top] @ (ways[n] / ways[m.powers[top]].prod(1)) / d**n)

    return "\n".join(lines), compute


def best(f: Callable[[], Value]) -> tuple[Value, float]:
    """The value of f and its shortest time, in at least three calls and about two seconds."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < 2:
        began = time.perf_counter()
        value = f()
        times.append(time.perf_counter() - began)
    return value, min(times)


def compare(binary: str, job: str) -> tuple[float, float, float, float]:
    """The values of a job by polyjump and by SciPy, and then their times."""

    def polyjump(*args: str, text: str | None = None) -> tuple[str, float]:
        command = [binary, *args, "--format", "json"]
        return best(lambda: subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout)

    kind, *sizes = job.split("-")
    if kind == "basket":
        text, compute = basket(*map(int, sizes))
        (out, ours), (want, theirs) = polyjump("run", "-", text=text), best(compute)
    elif sizes == ["mc"]:
        (out, ours), (want, theirs) = polyjump("run", OPTIONS, "--show", job), best(Paper(0.34).simulated)
    else:
        out, ours = polyjump("sweep", OPTIONS, "--show", job, "--vary", f"sigmaI=0.34:0.38:{POINTS}", "--jobs", "1")
        price = {"swaption": Paper.swaption, "stock": Paper.stock, "dividend": Paper.dividend}[kind]
        want, theirs = best(lambda: price(Paper(0.34), int(sizes[0])))
        return json.loads(out)["rows"][0][job], want, ours / POINTS, theirs
    return json.loads(out)["results"][0]["value"], want, ours, theirs


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    everything = [f"{kind}-{n}" for kind in ("swaption", "stock", "dividend") for n in (4, 6)]
    everything += ["basket-20-5", "basket-10-10", "dividend-mc"]
    print(f"{'job':14}{'polyjump ms':>12}{'SciPy ms':>12}{'ratio':>8}{'values differ by':>18}")
    for job in sys.argv[2:] or everything:
        got, want, ours, theirs = compare(sys.argv[1], job)
        difference = abs(got / want - 1)
        print(f"{job:14}{1e3 * ours:12.3f}{1e3 * theirs:12.3f}{theirs / ours:8.1f}{difference:18.0e}", flush=True)
