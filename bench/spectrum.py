#!/usr/bin/env python3
"""Time symbolic spectra against SymPy, on one core, and compare the formulas.

    python3 bench/spectrum.py PATH/TO/polyjump

The model is the linear jump-diffusion of Proposition 4.3, with a symbol for every coefficient.
polyjump is timed as a whole process that reads the model and writes JSON. SymPy is timed without
its import, in its sparse polynomial rings, and is told where the diagonal blocks of G_n are. Both
write their results as text. The results are then compared exactly, at a random integer point.
"""
import collections
import itertools
import json
import math
import random
import re
import subprocess
import sys
from fractions import Fraction

from sympy import QQ, ring
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement

from compare import best

Powers = tuple[int, ...]
Point = dict[str, int]

# The factors, the degree, and whether kappa is triangular.
JOBS = [(10, 4, True), (20, 2, True), (3, 2, False)]


class Model:
    def __init__(self, d: int, degree: int, triangular: bool) -> None:
        self.factors, self.triangular = range(d), triangular
        self.lower = [(i, j) for i in range(d) for j in range(i + 1)]
        self.pulls = self.lower if triangular else [(i, j) for i in range(d) for j in range(d)]
        self.degrees = [
            [tuple(map(chosen.count, range(d))) for chosen in itertools.combinations_with_replacement(range(d), n)]
            for n in range(degree + 1)
        ]
        self.parameters = [f"k{i}_{j}" for i, j in self.pulls] + [f"s{i}_{j}" for i, j in self.lower]
        self.symbols = ["xi", *self.parameters, *(moment(a) for powers in self.degrees[2:] for a in powers)]

    def text(self) -> str:
        lines = ["param xi in [0, inf)", "poisson N rate xi", "param " + ", ".join(self.parameters)]
        for i in self.factors:
            drift = " + ".join(f"k{i}_{j}*(th{j} - X{j})" for row, j in self.pulls if row == i)
            noise = " + ".join(f"s{i}_{j} dB{j}" for j in range(i + 1))
            lines += [f"param th{i}", f"factor X{i}", f"brownian B{i}", f"mark z{i}"]
            lines.append(f"dX{i} = ({drift}) dt + X{i}*({noise}) + compensated(X{i}*z{i} dN)")
        return "\n".join(lines) + "\n"


def moment(a: Powers) -> str:
    """A name for E[z^a] that Python can read."""
    return "E_" + "_".join(sorted(f"z{i}" + (f"p{n}" if n > 1 else "") for i, n in enumerate(a) if n))


def with_sympy(model: Model) -> list[list[str]]:
    """The coefficients of each block's characteristic polynomial, the leading one first."""
    polynomials, *generators = ring(model.symbols, QQ)
    x = dict(zip(model.symbols, generators))
    zero: PolyElement = polynomials.zero
    covariance = {(i, j): sum(x[f"s{i}_{k}"] * x[f"s{j}_{k}"] for k in range(j + 1)) for i, j in model.lower}

    def diagonal(a: Powers) -> PolyElement:
        total = zero
        for b in itertools.product(*(range(n + 1) for n in a)):
            if sum(b) > 1:
                total += math.prod(map(math.comb, a, b)) * x[moment(b)]
        total *= x["xi"]
        for j, i in itertools.combinations_with_replacement([i for i in model.factors if a[i]], 2):
            total += covariance[i, j] * (math.comb(a[i], 2) if i == j else a[i] * a[j])
        total -= sum(n * x[f"k{i}_{i}"] for i, n in enumerate(a) if n)
        return total

    def entry(a: Powers, b: Powers) -> PolyElement:
        step = [n - m for m, n in zip(a, b)]
        if sum(abs(n) for n in step) != 2:
            return diagonal(a) if a == b else zero
        i, j = step.index(-1), step.index(1)
        pull: PolyElement = -a[i] * x[f"k{i}_{j}"]
        return pull

    if model.triangular:
        return [["1", str(-diagonal(a))] for powers in model.degrees for a in powers]
    blocks = [[[entry(a, b) for b in powers] for a in powers] for powers in model.degrees]
    matrices = [DomainMatrix(rows, (len(rows),) * 2, polynomials.to_domain()) for rows in blocks]
    return [[str(c) for c in matrix.charpoly()] for matrix in matrices]


def with_polyjump(binary: str, text: bytes, degree: int) -> bytes:
    command = [binary, "eigen", "-", "--degree", str(degree), "--symbolic", "--format", "json"]
    return subprocess.run(command, input=text, env={"GOMAXPROCS": "1"}, capture_output=True, check=True).stdout


def value(formula: str, point: Point) -> Fraction:
    """Evaluates a formula of either program. A long sum is added in a list, to spare Python's stack."""
    formula = re.sub(r"E\[(.*?)\]", lambda m: "E_" + "_".join(sorted(m[1].replace("^", "p").split("*"))), formula)
    formula = re.sub(r"\blambda\b", "root", formula).replace("^", "**")
    terms = [formula] if "(" in formula else formula.replace(" - ", " + -").split(" + ")
    values = {name: Fraction(n) for name, n in point.items()}
    return sum((eval(term, values) for term in terms), Fraction())


def agree(model: Model, ours: bytes, theirs: list[list[str]]) -> bool:
    point = {name: random.randrange(1, 10**6) for name in [*model.symbols, "root"]}
    left = collections.Counter(
        value(e["polynomial"], point) if "polynomial" in e else point["root"] - value(e["formula"], point)
        for e in json.loads(ours)["eigenvalues"]
    )
    right = collections.Counter(
        sum(value(c, point) * point["root"] ** k for k, c in enumerate(reversed(p))) for p in theirs
    )
    return left == right


def main(binary: str) -> None:
    for d, degree, triangular in JOBS:
        model = Model(d, degree, triangular)
        text = model.text().encode()
        out, ours = best(lambda: with_polyjump(binary, text, degree))
        found, theirs = best(lambda: with_sympy(model))
        job = f"{d} factors, degree {degree}, {'triangular' if triangular else 'full'}"
        verdict = "equal" if agree(model, out, found) else "DIFFERENT"
        print(f"{job}: polyjump {1e3 * ours:.0f} ms, SymPy {1e3 * theirs:.0f} ms, ratio {theirs / ours:.0f}")
        print(f"  the results are {verdict}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
