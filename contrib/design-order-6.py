#!/usr/bin/python3
"""Derives the factors of order 6 in source/operators/time_stepping/time_scheme.cc.

It takes the convex hull of the upwind operator's spectra, each times a cell's step. A linear
program then finds the polynomial of order 6 that is stable on the largest multiple of that hull, as
in Ketcheson and Ahmadia, Commun. Appl. Math. Comput. Sci. 7 (2012) 247. It takes a minute.
"""
import itertools
import math
import runpy
from pathlib import Path

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

DESIGN = runpy.run_path(str(Path(__file__).with_name("design-integrators.py")))
ORDER, STAGES = 6, 16
LIMITS = 3.5, 4.1, 3.2  # As in TimeScheme::stable_step(), up to the factor that is sought.
Points = NDArray[np.complex128]
Factor = tuple[float, float]  # a and b of 1 + b z (1 + a z)


def outline() -> Points:
    """The upper half of the hull's boundary, times the steps that LIMITS give."""
    cases: list[tuple[int, ...]] = [(p,) * dim for dim in (1, 2) for p in range(8)]
    cases += [(p, p, p) for p in range(5)] + [(0, 4), (1, 3), (1, 1, 3), (2, 2, 4), (0, 3, 3)]
    # Beyond the spectra: a twentieth more on the real axis, and a part of the imaginary one.
    found = [np.array([-4.3, 0.8j])]
    for degrees in cases:
        n_phases = {1: 200, 2: 7, 3: 4 if max(degrees) < 4 else 3}[len(degrees)]
        phases = np.linspace(0, np.pi, n_phases)
        rates = sorted((p + 1) * (p + 2) for p in degrees)
        step = min(np.divide(LIMITS, (rates[-1], sum(rates[-2:]), 0.7 * math.hypot(*rates))))
        found += [step * DESIGN["spectrum"](degrees, phase)
                  for phase in itertools.combinations_with_replacement(phases, len(degrees))]
    points = np.concatenate(found)
    points = np.minimum(points.real, 0) + 1j * abs(points.imag)
    corners = points[ConvexHull(np.c_[points.real, points.imag]).vertices]
    corners = corners[abs(corners) > 0.79]
    corners = np.concatenate([[0.1j], corners[np.argsort(np.angle(corners))]])
    length = np.cumsum(abs(np.diff(corners, prepend=corners[0])))
    return np.asarray(np.interp(np.linspace(0, length[-1], 200), length, corners))


def stable_polynomial(z: Points) -> Polynomial | None:
    """One that is below 1 at all of `z`. Tangents of the unit circle are added where it is not."""
    taylor = Polynomial([1 / math.factorial(k) for k in range(ORDER + 1)])
    free = [Polynomial.basis(ORDER + 1) * Polynomial([1, 2 / abs(z).max()]) ** k
            for k in range(STAGES - ORDER)]
    values = np.array([term(z) for term in free]).T
    weight = np.minimum(1, abs(z / 7) ** (ORDER + 2))  # How far it can get below 1.
    scale = abs(values / weight[:, None]).max(axis=0)
    turns = [np.exp(-1j * z.imag) * 1j ** k for k in range(4)]
    for _ in range(40):
        rows = np.vstack([(values * (turn / weight)[:, None]).real / scale for turn in turns])
        limits = np.concatenate([(1 - (taylor(z) * turn).real) / weight for turn in turns])
        best = linprog([0] * len(free) + [1], np.c_[rows, -np.ones(len(rows))], limits,
                       bounds=(None, None)).x
        if best is None or best[-1] > 0:
            return None
        result = sum((term * x for term, x in zip(free, best[:-1] / scale)), taylor)
        if ((abs(result(z)) - 1) / weight).max() < best[-1] / 2:
            return result
        turns.append(np.exp(-1j * np.angle(result(z))))
    return None


def factors(polynomial: Polynomial) -> list[Factor]:
    """Its real quadratic factors. Newton's method in long double polishes the roots."""
    exact = Polynomial(polynomial.coef.astype(np.longdouble))
    exact.coef[:ORDER + 1] = [1 / np.longdouble(math.factorial(k)) for k in range(ORDER + 1)]
    roots = polynomial.roots().astype(np.clongdouble)
    for _ in range(4):
        roots -= exact(roots) / exact.deriv()(roots)
    real = np.sort(roots[roots.imag == 0])
    pairs = [(root, root.conjugate()) for root in roots[roots.imag > 0]]
    pairs += zip(real[::2], real[1::2])
    return [(float((-1 / (r + s)).real), float((-1 / r - 1 / s).real)) for r, s in pairs]


def amplification(sequence: tuple[Factor, ...], z: Points) -> float:
    """The most by which a mode grows up to a factor, or its round-off from there on."""
    values = np.array([abs(1 + b * z * (1 + a * z)) for a, b in sequence])
    return float(max(np.cumprod(values, axis=0).max(), np.cumprod(values[::-1], axis=0).max()))


def main() -> None:
    hull = outline()
    low, high = STAGES / 5, STAGES / 3
    for _ in range(9):
        reach = (low + high) / 2
        if (found := stable_polynomial(reach * hull)) is None:
            high = reach
        else:
            low, polynomial = reach, found
    axis = np.arange(0.3, STAGES, 0.01)
    sequence = min(itertools.permutations(factors(polynomial)),
                   key=lambda some: amplification(some, low * hull[::4]))
    print("limits", np.round(low * np.array(LIMITS), 2), "on the imaginary axis",
          f"{axis[np.argmax(abs(polynomial(1j * axis)) > 1)]:.2f};",
          f"amplification {amplification(sequence, low * hull):.1f}")
    print("error per radian over its angle^6:",
          *(f"{abs(polynomial(1j * y) - np.exp(1j * y)) / y ** 7:.1e}" for y in (0.3, 1, 2)))
    for a, b in sequence:
        print(f"{{{a!r}, {b!r}}},")


if __name__ == "__main__":
    main()
