#!/usr/bin/python3
"""Derives the weights in source/operators/port_filter.cc.

A guide returns the wave that leaves through a port with the factor rho(s)^2,
rho = sqrt(s^2 + 1) - s, where s counts cutoff frequencies. The solver forms it
from the states of a short damped chain. A linear program finds the weights that
are most accurate above cutoff while the factor stays below 1 at every
frequency, so that a port never feeds energy in. See doc/method.md.
"""
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

LINKS = 12


def states(frequencies: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Responses of a_n' = (a_(n-1) - a_(n+1)) / 2, with a_0 given and a_(N+1) = a_N."""
    chain = (np.eye(LINKS, k=-1) - np.eye(LINKS, k=1)) / 2
    chain[-1, -1] = -0.5
    drive = np.eye(LINKS)[0] / 2
    return np.array([np.linalg.solve(1j * f * np.eye(LINKS) - chain, drive) for f in frequencies])


def exact(frequencies: NDArray[np.float64]) -> NDArray[np.float64]:
    """rho^2 above cutoff."""
    return -(frequencies - np.sqrt(frequencies**2 - 1)) ** 2


def main() -> None:
    band = 1 / np.linspace(0.02, 1 / 1.05, 120)
    below = np.linspace(0, 1.1, 700)
    # Close to cutoff the error may be larger.
    allowance = 1 + 60 * np.clip((1.25 - band) / 0.2, 0, 1) ** 2
    rows, limits = [], []
    for turn in np.exp(2j * np.pi * np.arange(64) / 64):
        rows += [np.c_[(turn * states(band)).real, -allowance],
                 np.c_[(turn * states(below)).real, 0 * below]]
        limits += [(turn * exact(band)).real, np.full(len(below), 0.995)]
    best = linprog(np.eye(LINKS + 1)[-1], np.vstack(rows), np.concatenate(limits),
                   bounds=(None, None))
    weights = best.x[:-1].round(9)
    print(", ".join(f"{w:.9f}" for w in weights))
    print("largest factor", abs(states(np.linspace(0, 3, 30001)) @ weights).max())
    for f in (1.05, 1.1, 1.15, 1.2, 1.25, 1.5, 1.9):
        at = np.array([f])
        error = abs(states(at) @ weights - exact(at))[0] / (1 - exact(at)[0] ** 2)
        print(f"{f} cutoffs: reflects {20 * np.log10(error):.0f} dB")


if __name__ == "__main__":
    main()
