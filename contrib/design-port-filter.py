#!/usr/bin/python3
"""Derives the poles and weights of rectangular ports, in source/operators/ports.

A guide returns the wave that leaves through a port with the factor rho(s)^2,
rho = sqrt(s^2 + 1) - s, where s counts cutoff frequencies. The solver forms it
from a few damped oscillators, whose poles crowd towards the cutoff. A linear
program finds the weights that are most accurate above cutoff while the factor
stays below 1 at every frequency, so that a port never feeds energy in.
"""
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
ANGLES = np.pi / 2 * np.arange(0.5, 12) / 12
POLES = (-0.3 * np.cos(ANGLES) - 0.005 + 1j * np.sin(ANGLES)).round(4)


def states(poles: Complex, frequencies: Real) -> Complex:
    """Responses of the real and of the imaginary part of z' = pole z + input."""
    s = 1j * frequencies[:, None]
    direct, mirrored = 1 / (s - poles), 1 / (s - poles.conj())
    return np.hstack([(direct + mirrored) / 2, (direct - mirrored) / 2j])


def exact(frequencies: Real) -> Real:
    """rho^2 above cutoff."""
    return -(frequencies - np.sqrt(frequencies**2 - 1)) ** 2


def design(poles: Complex, leeway: float, largest: float) -> None:
    """Close to cutoff the error may be `leeway` times larger."""
    band = 1 / np.linspace(0.02, 1 / 1.03, 100)
    below = np.linspace(0, 1.05, 300)
    allowance = 1 + leeway * np.clip((1.2 - band) / 0.17, 0, 1) ** 3
    phase = np.exp(2j * np.arcsin(np.minimum(below, 1)))
    rows, limits = [], []
    for turn in np.exp(2j * np.pi * np.arange(16) / 16):
        rows.append(np.c_[(turn * states(poles, band)).real, -allowance])
        limits.append((turn * exact(band)).real)
    for angle in np.linspace(-1, 1, 41) ** 3 * np.pi:
        turned = (phase * np.exp(1j * angle))[:, None] * states(poles, below)
        rows.append(np.c_[turned.real, 0 * below])
        limits.append(np.full(len(below), largest))
    best = linprog(np.eye(2 * len(poles) + 1)[-1], np.vstack(rows), np.concatenate(limits),
                   bounds=(None, None))
    weights = best.x[:-1].round(9)
    for pole, real, imaginary in zip(poles, weights, weights[len(poles):]):
        print(f"{{{{{pole.real}, {pole.imag}}}, {{{real:.9f}, {-imaginary:.9f}}}}},")
    print("largest factor", abs(states(poles, np.linspace(0, 3, 30001)) @ weights).max())
    for f in (1.03, 1.05, 1.1, 1.15, 1.2, 1.25, 1.5, 1.9, 3):
        at = np.array([f])
        error = abs(states(poles, at) @ weights - exact(at))[0] / (1 - exact(at)[0] ** 2)
        print(f"{f} cutoffs: reflects {20 * np.log10(error):.0f} dB")


if __name__ == "__main__":
    design(POLES, 300, 0.9998)
