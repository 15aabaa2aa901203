"""Exact answers to comparisons and examples. Lengths are in millimetres, except in the cavity."""
import functools
from typing import Callable, Sequence

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import h2vp, hankel2, jv, jvp, spherical_jn, spherical_yn, yv

LIGHT_SPEED = 299792458e3
VACUUM_IMPEDANCE = 376.730313668
Profiles = Callable[[np.ndarray], np.ndarray]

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


def odd_modes(count: int, width: float) -> np.ndarray:
    """The wavenumbers m pi / width of the first modes of odd m."""
    return (2 * np.arange(count) + 1) * np.pi / width


def mode_overlap(guide_k: np.ndarray, width: float, window_k: np.ndarray,
                 window: float) -> np.ndarray:
    """The integrals of a guide's normalised modes, by row, against those of a centred window."""
    return np.sqrt(window / width) * sum(
        np.sinc(np.add.outer(guide_k, sign * window_k) * window / (2 * np.pi)) for sign in (1, -1))


def iris_scattering(frequency: float, width: float, window: float, thickness: float,
                    window_modes: int = 200) -> tuple[complex, complex]:
    """TE10's S11 and S21 at the faces of a centred, full-height iris, as exp(+j omega t).

    Mode matching gives the scattering matrix of the step from guide to window, and two such steps
    are cascaded. By symmetry only the modes cos(m pi x / width) of odd m take part. Both sides
    keep modes up to the same wavenumber, which the edge condition asks for.
    """
    k = 2 * np.pi * frequency / LIGHT_SPEED
    guide_k = odd_modes(round(window_modes * width / window), width)
    window_k = odd_modes(window_modes, window)
    guide_gamma, window_gamma = (np.sqrt(q ** 2 - k ** 2 + 0j) for q in (guide_k, window_k))
    overlap = mode_overlap(guide_k, width, window_k, window)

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


def filter_scattering(frequency: float, width: float, windows: Sequence[float],
                      cavities: Sequence[float], thickness: float,
                      modes: int = 40) -> tuple[complex, complex]:
    """TE10's S11 and S21 at the outer faces of a row of centred irises, by mode matching.

    The unknowns are the modes of E in both faces of each window. Each stretch of guide or window
    joins two faces by its admittances, and H is continuous.
    """
    k = 2 * np.pi * frequency / LIGHT_SPEED
    guide_k = odd_modes(3 * modes, width)
    gamma = np.sqrt(guide_k ** 2 - k ** 2 + 0j)
    size = 2 * len(windows) * modes
    system = np.zeros((size, size), complex)
    face = np.eye(size).reshape(-1, modes, size)

    def join(left: np.ndarray, right: np.ndarray, rate: np.ndarray, length: float) -> np.ndarray:
        decay = np.exp(-rate * length)
        own, mutual = rate * (1 + decay ** 2), -2 * rate * decay
        return sum((a.T * y / (1 - decay ** 2)) @ b for a, y, b in (
            (left, own, left), (left, mutual, right), (right, mutual, left), (right, own, right)))

    in_guide = []
    for i, window in enumerate(windows):
        window_k = odd_modes(modes, window)
        overlap = mode_overlap(guide_k, width, window_k, window)
        in_guide += [overlap @ face[2 * i], overlap @ face[2 * i + 1]]
        system += join(face[2 * i], face[2 * i + 1], np.sqrt(window_k ** 2 - k ** 2 + 0j),
                       thickness)
    for i, length in enumerate(cavities):
        system += join(in_guide[2 * i + 1], in_guide[2 * i + 2], gamma, length)
    for end in (in_guide[0], in_guide[-1]):
        system += (end.T * gamma) @ end
    field = np.linalg.solve(system, 2 * gamma[0] * in_guide[0][0])
    return complex(in_guide[0][0] @ field - 1), complex(in_guide[-1][0] @ field)


@functools.cache
def converged_filter(frequency: float, modes: int) -> tuple[complex, complex]:
    """That of iris-filter.prm, extrapolated. Its error goes as the power -4/3 of the modes."""
    fine, coarse = (np.array(filter_scattering(frequency, 22.86, (13.2, 9.8, 9.8, 13.2),
                                               (14.4, 16.2, 14.4), 2, n))
                    for n in (modes, modes // 2))
    s11, s21 = fine + (fine - coarse) / (2 ** (4 / 3) - 1)
    return s11, s21


def coaxial_modes(inner: float, outer: float, count: int) -> tuple[np.ndarray, Profiles]:
    """The cutoff wavenumbers of the TEM and the first TM0n modes, and their radial E."""
    def cylinder(order: int, k: np.ndarray, radius: np.ndarray) -> np.ndarray:
        return jv(order, k * radius) * yv(0, k * inner) - yv(order, k * radius) * jv(0, k * inner)

    spacing = np.pi / (outer - inner)
    cutoffs = np.array([brentq(lambda k: cylinder(0, k, np.array(outer)), (n - 0.5) * spacing,
                               (n + 0.5) * spacing) for n in range(1, count)])
    return np.append(0, cutoffs), lambda r: np.vstack([1 / r, cylinder(1, cutoffs[:, None], r)])


def coaxial_step(frequency: float, thin: float, thick: float, outer: float,
                 count: int = 80) -> tuple[complex, complex]:
    """S11 and S21 at a step of an air line's inner radius, by mode matching, from the thin side."""
    points, weights = np.polynomial.legendre.leggauss(8 * count)
    k = 2 * np.pi * frequency / LIGHT_SPEED

    def side(inner: float) -> tuple[np.ndarray, np.ndarray]:
        """The admittances, and the orthonormal modes on the aperture times its weights' roots."""
        share = (outer - inner) / (outer - thin)
        cutoffs, modes = coaxial_modes(inner, outer, round(count * share))

        def sample(start: float) -> np.ndarray:
            radius = start + (outer - start) * (points + 1) / 2
            return modes(radius) * np.sqrt(weights * radius * (outer - start))

        beta = -1j * np.sqrt(cutoffs ** 2 - k ** 2 + 0j)
        return k / beta, sample(thick) / np.linalg.norm(sample(inner), axis=1)[:, None]

    (left, of_left), (right, of_right) = side(thin), side(thick)
    overlap = of_left @ of_right.T
    passed = np.linalg.solve(overlap.T @ (left[:, None] * overlap) + np.diag(right), 2 * overlap[0])
    return overlap[0] @ passed - 1, passed[0]


def slab_scattering(frequency: np.ndarray, index: float,
                    thickness: float) -> tuple[np.ndarray, np.ndarray]:
    """Fresnel's reflection at both faces, summed over all bounces, and the transmission."""
    r = (1 - index) / (1 + index)
    crossing = np.exp(-2j * np.pi * frequency * index * thickness / LIGHT_SPEED)
    bounces = 1 - (r * crossing) ** 2
    return r * (1 - crossing ** 2) / bounces, (1 - r ** 2) * crossing / bounces


def mie_coefficients(x: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The orders n, and the electric and magnetic coefficients of a metal sphere with k r = x."""
    # Imported here, so that the time it takes does not count against the solvers.
    from scipy.special import spherical_jn, spherical_yn

    n = np.arange(1, int(x + 4 * np.cbrt(x)) + 10)
    hankel, slope = (spherical_jn(n, x, derivative) + 1j * spherical_yn(n, x, derivative)
                     for derivative in (False, True))
    riccati_slope = hankel + x * slope
    return n, riccati_slope.real / riccati_slope, hankel.real / hankel


def sphere_back_scatter(frequency: float, radius: float) -> float:
    """The monostatic radar cross-section of a metal sphere by Mie's series, in mm^2."""
    k = 2 * np.pi * frequency / LIGHT_SPEED
    n, electric, magnetic = mie_coefficients(k * radius)
    return float(np.pi / k ** 2 * abs(np.sum((-1) ** n * (2 * n + 1) * (electric - magnetic))) ** 2)


def sphere_cross_section(frequency: float, radius: float, theta: np.ndarray,
                         phi: float) -> np.ndarray:
    """The bistatic one, under a wave along z with E along x. Angles are in degrees."""
    from scipy.special import lpmv

    k = 2 * np.pi * frequency / LIGHT_SPEED
    n, a, b = (column[:, None] for column in mie_coefficients(k * radius))
    angle = np.clip(np.radians(theta), 1e-4, np.pi - 1e-4)
    pi_n, before = (lpmv(1, order, np.cos(angle)) / np.sin(angle) for order in (n, n - 1))
    tau_n = n * np.cos(angle) * pi_n - (n + 1) * np.where(n > 1, before, 0)
    across, within = (abs(np.sum((2 * n + 1) / (n * (n + 1)) * terms, axis=0)) ** 2
                      for terms in (a * pi_n + b * tau_n, a * tau_n + b * pi_n))
    share = np.cos(np.radians(phi)) ** 2
    return 4 * np.pi / k ** 2 * (share * within + (1 - share) * across)


def sphere_far_field(frequency: float, radius: float, permittivity: complex | None, theta: float,
                     phi: float) -> tuple[complex, complex]:
    """r exp(jkr) times E_theta and E_phi under that wave. Without a permittivity it is metal."""
    from scipy.special import lpmv

    k = 2 * np.pi * frequency / LIGHT_SPEED
    n, a, b = mie_coefficients(k * radius)
    if permittivity is not None:
        # Bohren and Huffman's time goes as exp(-i omega t).
        x, m = k * radius, np.sqrt(np.conj(permittivity))
        inner = spherical_jn(n, m * x, True) / spherical_jn(n, m * x) + 1 / (m * x)
        hankel, slope = (spherical_jn(n, x, d) + 1j * spherical_yn(n, x, d) for d in (False, True))
        slope += hankel / x
        a, b = ((w * hankel.real - slope.real) / (w * hankel - slope)
                for w in (inner / m, inner * m))
    angle = np.clip(np.radians(theta), 1e-4, np.pi - 1e-4)
    pi_n, before = (-lpmv(1, order, np.cos(angle)) / np.sin(angle) for order in (n, n - 1))
    tau_n = n * np.cos(angle) * pi_n - (n + 1) * np.where(n > 1, before, 0)
    across, within = (np.conj(1j / k * np.sum((2 * n + 1) / (n * (n + 1)) * terms))
                      for terms in (a * pi_n + b * tau_n, a * tau_n + b * pi_n))
    return within * np.cos(np.radians(phi)), -across * np.sin(np.radians(phi))


def notch_reflection(frequency: np.ndarray) -> np.ndarray:
    """S11 of prm/verification/notch.prm, from the impedance of each layer before the short."""
    k = 2 * np.pi * frequency / LIGHT_SPEED
    impedance = np.zeros(len(frequency), complex)
    for layer, length in enumerate((19.86, 2.45, 9.93, 2.45, 9.93, 2.45, 10)):
        loss = (layer == 0) * 5e-8j * VACUUM_IMPEDANCE * k
        beta = np.sqrt((9.8 if layer % 2 else 1) * k ** 2 - loss - (np.pi / 22.86) ** 2)
        turn = 1j * np.tan(beta * length)
        impedance = (impedance + turn / beta) / (1 + turn * impedance * beta)
    return (impedance * beta - 1) / (impedance * beta + 1)


def shielded_ball(radius: float, permittivity: float, shield: float) -> float:
    """The lowest TE resonance of a dielectric ball in the middle of a metal sphere."""
    index = np.sqrt(permittivity)

    def mismatch(k: float) -> float:
        """E and its slope are continuous at the ball, and E is zero on the shield."""
        value, slope = (spherical_jn(1, k * radius, derivative) * spherical_yn(1, k * shield)
                        - spherical_yn(1, k * radius, derivative) * spherical_jn(1, k * shield)
                        for derivative in (False, True))
        return float(index * spherical_jn(1, index * k * radius, True) * value
                     - spherical_jn(1, index * k * radius) * slope)

    # The ball's own resonances with a magnetic and with an electric wall lie on either side.
    root = brentq(mismatch, 2.7 / (index * radius), 4.5 / (index * radius))
    return float(root * LIGHT_SPEED / (2 * np.pi))


def silver(frequency: np.ndarray) -> np.ndarray:
    """Its permittivity after Rakic et al., Applied Optics 37 (1998) 5271."""
    strength, resonance, damping = np.array([
        (0.845, 0, 0.048), (0.065, 0.816, 3.886), (0.124, 4.481, 0.452), (0.011, 8.185, 0.065),
        (0.840, 9.083, 0.916), (5.646, 20.29, 2.419)]).T
    energy = frequency[:, None] / 2.417989242e14
    return 1 + 9.01 ** 2 * (strength / (resonance ** 2 - energy ** 2
                                        + 1j * damping * energy)).sum(axis=1)


def wire_back_scatter(size: np.ndarray, permittivity: np.ndarray, distance: float) -> np.ndarray:
    """The scattered H along a round wire, `distance` radii towards the light, over the incident.

    The `size` is the wavenumber times the radius.
    """
    order, index = np.arange(-12, 13)[:, None], np.sqrt(permittivity)
    inside = jvp(order, index * size) / (index * jv(order, index * size))
    factors = ((inside * jv(order, size) - jvp(order, size))
               / (h2vp(order, size) - inside * hankel2(order, size)))
    return (1j ** order * factors * hankel2(order, distance * size)).sum(axis=0)


def cavity_q(a: float, b: float, d: float, conductivity: float) -> tuple[float, float]:
    """The frequency and the Q of TE101 in a box with E along b, for walls in S/m."""
    k = np.pi * np.hypot(1 / a, 1 / d)
    frequency = k * LIGHT_SPEED / (2 * np.pi)
    resistance = np.sqrt(np.pi * frequency * VACUUM_IMPEDANCE * 1e3 / LIGHT_SPEED / conductivity)
    return frequency, ((k * a * d) ** 3 * b * VACUUM_IMPEDANCE / (2 * np.pi ** 2 * resistance)
                       / (2 * b * (a ** 3 + d ** 3) + a * d * (a ** 2 + d ** 2)))


def pulse_spectrum(frequency: np.ndarray, lowest: float, highest: float) -> np.ndarray:
    """The magnitude of the transform of hpmaxwell's pulse."""
    width, middle = 2 * np.sqrt(np.log(10)) / (np.pi * (highest - lowest)), (lowest + highest) / 2
    return width * np.sqrt(np.pi) / 2 * (np.exp(-(np.pi * width * (frequency - middle)) ** 2)
                                         - np.exp(-(np.pi * width * (frequency + middle)) ** 2))


def pulse_response(time: np.ndarray, lowest: float, highest: float,
                   transfer: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """What that pulse becomes under a transfer function."""
    spacing = 1 / (8 * time[-1])
    frequency = np.arange(spacing / 2, 2 * highest, spacing)
    late = time - 8 * np.sqrt(np.log(10)) / (np.pi * (highest - lowest))
    spectrum = -2j * spacing * pulse_spectrum(frequency, lowest, highest) * transfer(frequency)
    return np.array([(np.exp(2j * np.pi * frequency * t) @ spectrum).real for t in late])


def strongest_frequency(time: np.ndarray, signal: np.ndarray) -> float:
    """That of the highest peak in the spectrum of evenly spaced samples."""
    windowed = signal * np.kaiser(len(signal), 16)
    spacing = 1 / (time[-1] - time[0])

    def depth(bins: float) -> float:
        return float(-abs(np.exp(-2j * np.pi * bins * spacing * time) @ windowed))

    nearest = min(range(1, len(time) // 2), key=depth)
    return float(minimize_scalar(depth, bounds=(nearest - 1, nearest + 1), method="bounded",
                                 options={"xatol": 1e-9}).x * spacing)
