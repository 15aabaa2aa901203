#!/usr/bin/python3
"""Judges and fits the numbers in source/discretization/mesh/absorbing_layer.cc.

A wave of wavenumber k meets the layer with the wavenumber q along it. It travels if q < k, and
decays if q > k. For both, the layer's cells are a chain of two-ports, which this script solves in
the program's own scheme: Legendre polynomials and the upwind flux, with each cell's derivative
divided by its stretch s = kappa + sigma / (alpha + j k). Lengths are in cells, and c = 1.

The table gives, for bands of k from a to b:

  travelling  the largest reflection up to 60 degrees
  gain, loss  the most power that the layer returns to or takes from a decaying field, as 1/Q of
              a mode that lies wholly in that field
"""

import argparse
import functools
from typing import Callable, NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize

Array = np.ndarray

NUMBERS = np.array([0.923, 0.415, 0.375, 7.17, 7.28, 1.46, 5.18, 2.58, 3.13, 8.94, 0.172])
# For each of two cells: kappa - 1, sigma and alpha, as a factor and the powers of a and b.
LAWS = np.array([[2.365, -0.227, -0.754], [1.403, -0.193, 0.297], [0.567, 0.336, 0.653],
                 [2.85, -0.462, -0.577], [11.6, -0.057, 0.051], [1.093, 0.944, 0.108]])
BANDS = [(0.1, 0.2), (0.25, 0.5), (0.55, 1.1), (1.0, 2.0), (0.2, 0.8), (0.4, 2.0), (0.1, 1.0),
         (0.15, 2.5), (0.04, 2.5)]
# What two cells aim at in each band, as the three figures of the table. Power laws go astray beyond
# the bands of their fit, so these include cells that are far below the wavelength, and the large
# ones from which adaptivity starts.
AIMS = {(0.1, 0.2): (1e-3, 4.5e-4, 4.5e-2), (0.25, 0.5): (1e-3, 3.5e-4, 2e-2),
        (0.55, 1.1): (1e-3, 3.5e-4, 2e-2), (1.0, 2.0): (1e-3, 3.5e-4, 2e-2),
        (0.2, 0.8): (1e-3, 5.5e-4, 2e-2), (0.4, 2.0): (1e-3, 3.8e-4, 2e-2),
        (0.1, 1.0): (1e-3, 2.3e-3, 5.8e-2), (0.15, 2.5): (1.6e-3, 9e-4, 2e-2),
        (0.04, 2.5): (4e-3, 1.2e-2, 5.4e-2), (0.01, 0.02): (1e-3, 5e-4, 2.5e-2),
        (0.03, 0.06): (1e-3, 5e-4, 2.9e-2), (0.02, 0.4): (1.1e-3, 1.2e-2, 0.32),
        (0.02, 0.1): (1e-3, 2.2e-3, 0.16), (0.01, 1.0): (1.9e-3, 3.4e-2, 0.28),
        (1.7, 2.5): (1e-3, 1.5e-4, 2e-2), (3.5, 5.2): (4e-3, 1.5e-4, 2e-2),
        (1.0, 5.0): (8e-3, 5e-4, 2e-2)}


class Cell(NamedTuple):
    kappa: float
    sigma: float
    alpha: float
    degree: int


def designed_layer(x: Array, n: int, degree: int, a: float, b: float) -> list[Cell]:
    """Three cells are designed. Any other number is placed between them."""
    three = np.array([[1, x[0] * (b / a) ** x[1] * b ** -x[2], x[3] * b / (1 + x[4] * b)],
                      [1 + x[5] / np.sqrt(a * b), x[6], x[7] * a],
                      [1 + x[8] / a, x[9], x[10] * a]])
    places = np.linspace(0, 2, n) if n > 1 else np.array([0.75])
    kappa, sigma, alpha = (np.exp(np.interp(places, range(3), np.log(column)))
                           for column in three.T)
    return [Cell(kappa[i], sigma[i], alpha[i], max(degree, min(4, int(2.5 + 2 * places[i]))))
            for i in range(n)]


def two_cells(laws: Array, degree: int, a: float, b: float) -> list[Cell]:
    """Two cells have a design of their own."""
    numbers = (laws[:, 0] * a ** laws[:, 1] * b ** laws[:, 2]).reshape(2, 3)
    return [Cell(1 + more, sigma, alpha, max(degree, 4)) for more, sigma, alpha in numbers]


def parabolic_layer(n: int, degree: int, a: float, b: float) -> list[Cell]:
    """The usual layer, which only absorbs."""
    return [Cell(1, min(8, 3 * n) * part, a / 100, degree)
            for part in np.diff(np.linspace(0, 1, n + 1) ** 3)]


@functools.cache
def cell_matrices(degree: int) -> tuple[Array, Array, Array]:
    """The curl with its flux, and the waves that enter and leave through the two faces."""
    modes = np.arange(degree + 1)
    upper = np.sqrt(2 * modes + 1.0)
    lower = upper * (-1.0) ** modes
    skew = np.outer(upper, upper) * np.sign(modes - modes[:, None]) * ((modes + modes[:, None]) % 2)
    penalty = (np.outer(upper, upper) + np.outer(lower, lower)) / 2
    return (np.block([[penalty, skew], [skew, penalty]]),
            np.array([[[*lower, *lower], [*upper, *-upper]]]).transpose(0, 2, 1) / 2,
            np.array([[*lower, *-lower], [*upper, *upper]]))


def admittance(layer: list[Cell], k: Array, permittivity: Array) -> Array:
    """H over E on the layer's face. Across it, a wave sees the permittivity 1 - (q / k)^2."""
    returned = np.zeros_like(k, dtype=complex)
    for kappa, sigma, alpha, degree in reversed(layer):
        curl, entering, leaving = cell_matrices(degree)
        mass = np.repeat(np.stack([permittivity, np.ones_like(k)], axis=1), degree + 1, axis=1)
        diagonal = (1j * k * (kappa + sigma / (alpha + 1j * k)))[:, None] * mass
        s = leaving @ np.linalg.solve(curl + diagonal[:, :, None] * np.eye(len(curl)), entering)
        returned = s[:, 0, 0] + s[:, 0, 1] * returned * s[:, 1, 0] / (1 - s[:, 1, 1] * returned)
    return (1 - returned) / (1 + returned)


def errors(layer: list[Cell], a: float, b: float) -> list[Array]:
    """Reflection, gain and loss, for a sample of waves in a band."""
    band = np.geomspace(a, b, 7)
    k, cosine = (array.ravel() for array in np.meshgrid(band, np.linspace(0.5, 1, 4)))
    y = admittance(layer, k, cosine ** 2)

    # A field that decays by more than e across a cell hardly reaches the layer.
    k, ratio = np.meshgrid(band, np.geomspace(0.3, 3, 8))
    k, ratio = k[k * ratio < 1.01], ratio[k * ratio < 1.01]
    taken = admittance(layer, k, -ratio ** 2).real * 2 * ratio / (1 + ratio ** 2)
    return [abs((cosine - y) / (cosine + y)), np.maximum(-taken, 0), np.maximum(taken, 0)]


def judge(make: Callable[[float, float], list[Cell]]) -> Array:
    """The three figures of the table, for each band."""
    return np.array([[each.max() for each in errors(make(a, b), a, b)] for a, b in BANDS])


def fit_three_cells(numbers: Array, limits: list[float]) -> Array:
    """Improves the numbers, for degree 3."""
    def misfit(logarithms: Array) -> float:
        figures = judge(functools.partial(designed_layer, np.exp(logarithms), 3, 3)) / limits
        # The widest band is that of a domain of 25 cells whose frequencies are unknown.
        figures[-1] /= [1.5, 10, 10]
        return float(np.log(np.sum(figures ** 4)))

    start = np.log(numbers)
    simplex = start + 0.2 * np.vstack([0 * start, np.eye(len(start))])
    options = {"maxfev": 150 * len(start), "adaptive": True, "initial_simplex": simplex}
    return np.exp(minimize(misfit, start, method="Nelder-Mead", options=options).x)


def rate(cell: Cell) -> float:
    """The highest rate of decay, to which the stable time step is inverse."""
    return ((cell.degree + 1) * (cell.degree + 2) + cell.sigma) / cell.kappa + cell.alpha


def fit_two_cells(laws: Array) -> Array:
    """Improves the laws. They are too many for a simplex, so this takes each wave's misfit."""
    def misfits(x: Array) -> Array:
        found: list[Array] = []
        for (a, b), aims in AIMS.items():
            layer = two_cells(x.reshape(6, 3), 3, a, b)
            found += [(each / aim) ** 2 for each, aim in zip(errors(layer, a, b), aims)]
            # Across the layer no cell may be stiffer than those that carry its band in the domain.
            plain = rate(Cell(1, 0, 0, 3 if b <= 2.5 else 4))
            found.append(3 * np.maximum([rate(cell) - plain for cell in layer], 0))
        return np.concatenate(found)

    return least_squares(misfits, laws.ravel(), max_nfev=80).x.reshape(6, 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cells", type=int, default=3)
    parser.add_argument("--degree", type=int, default=3, help="of the mesh")
    parser.add_argument("--fit", action="store_true", help="improve the numbers first")
    options = parser.parse_args()

    numbers, laws = NUMBERS, LAWS
    # Gain is the worst fault, since it grows.
    if options.fit and options.cells == 2:
        laws = fit_two_cells(laws)
        print("Laws:", ", ".join(f"{number:.3g}" for number in laws.ravel()))
    elif options.fit:
        numbers = fit_three_cells(numbers, [2e-4, 1e-4, 1e-3])
        print("Numbers:", ", ".join(f"{number:.3g}" for number in numbers))
    ours = judge(functools.partial(two_cells, laws, options.degree) if options.cells == 2 else
                 functools.partial(designed_layer, numbers, options.cells, options.degree))
    usual = judge(functools.partial(parabolic_layer, options.cells, options.degree))
    print(f"{'':12}{'this layer':>33}{'a parabola of sigma alone':>33}")
    print("     a     b" + 2 * " travelling       gain       loss")
    for (a, b), row in zip(BANDS, np.hstack([ours, usual])):
        print(f"{a:6.2f}{b:6.2f}" + "".join(f"{figure:11.1e}" for figure in row))


if __name__ == "__main__":
    main()
