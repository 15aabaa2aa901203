"""Exact answers to the comparison cases. Lengths are in millimetres, except in the unit cavity."""
from typing import Sequence

import numpy as np

LIGHT_SPEED = 299792458e3
VACUUM_IMPEDANCE = 376.730313668

# Half waves along each axis, and the amplitudes of E at t = 0.
CAVITY_MODES = (((1, 1, 6), (1, -1, 0)), ((2, 3, 4), (1, 2, -2)), ((5, 2, 1), (0, 1, -2)))


def cavity_field(component: int, lines: Sequence[np.ndarray], time: float) -> np.ndarray:
    """One of Ex, Ey, Ez, Hx, Hy, Hz (0 to 5) in the metal unit cube, on a product of points.

    Units are natural, and H vanishes at t = 0.
    """
    magnetic, axis = divmod(component, 3)
    field = np.zeros([len(points) for points in lines])
    for half_waves, electric in CAVITY_MODES:
        k = np.pi * np.array(half_waves)
        omega = np.sqrt(k @ k)
        if magnetic:
            amplitude = np.cross(electric, k)[axis] * np.sin(omega * time) / omega
        else:
            amplitude = electric[axis] * np.cos(omega * time)
        x, y, z = (np.cos(k[a] * lines[a]) if (a == axis) != magnetic else np.sin(k[a] * lines[a])
                   for a in range(3))
        field += np.multiply.outer(amplitude * np.outer(x, y), z)
    return field


def iris_scattering(frequency: float, width: float, window: float, thickness: float,
                    window_modes: int = 200) -> tuple[complex, complex]:
    """TE10's S11 and S21 at the faces of a centred, full-height iris, as exp(+j omega t).

    Mode matching gives the scattering matrix of the step from guide to window, and two such steps
    are cascaded. By symmetry only the modes cos(m pi x / width) of odd m take part. Both sides
    keep modes up to the same wavenumber, which the edge condition asks for.
    """
    k = 2 * np.pi * frequency / LIGHT_SPEED
    guide_k = (2 * np.arange(round(window_modes * width / window)) + 1) * np.pi / width
    window_k = (2 * np.arange(window_modes) + 1) * np.pi / window
    guide_gamma, window_gamma = (np.sqrt(q ** 2 - k ** 2 + 0j) for q in (guide_k, window_k))
    overlap = np.sqrt(window / width) * sum(
        np.sinc(np.add.outer(guide_k, sign * window_k) * window / (2 * np.pi)) for sign in (1, -1))

    # The field in the window's plane, for TE10 from the guide and for each mode from within.
    admittance = (overlap.T * guide_gamma) @ overlap + np.diag(window_gamma)
    entering = np.linalg.solve(admittance, 2 * guide_gamma[0] * overlap[0])
    leaving = np.linalg.solve(admittance, np.diag(2 * window_gamma))

    identity = np.eye(window_modes)
    crossing = np.diag(np.exp(-window_gamma * thickness))
    bounce = (leaving - identity) @ crossing
    forward = np.linalg.solve(identity - bounce @ bounce, entering)
    out = overlap[0] @ leaving @ crossing
    return complex(overlap[0] @ entering - 1 + out @ bounce @ forward), complex(out @ forward)


def sphere_back_scatter(frequency: float, radius: float) -> float:
    """The monostatic radar cross-section of a metal sphere by Mie's series, in mm^2."""
    # Imported here, so that the time it takes does not count against the solvers.
    from scipy.special import spherical_jn, spherical_yn

    k = 2 * np.pi * frequency / LIGHT_SPEED
    x = k * radius
    n = np.arange(1, int(x + 4 * np.cbrt(x)) + 10)
    hankel, slope = (spherical_jn(n, x, derivative) + 1j * spherical_yn(n, x, derivative)
                     for derivative in (False, True))
    riccati_slope = hankel + x * slope
    electric, magnetic = riccati_slope.real / riccati_slope, hankel.real / hankel
    return float(np.pi / k ** 2 * abs(np.sum((-1) ** n * (2 * n + 1) * (electric - magnetic))) ** 2)
