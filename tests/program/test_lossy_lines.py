"""Modes that are hard to find or to launch, and the errors that ports state."""

import numpy as np
import pytest
import skrf
from scipy.optimize import brentq, newton

from harness import NATURAL, box, section

C0, EPSILON0 = 299792458e3, 8.8541878128e-12


def plates(length, height, band, **entries):
    """A line along x in two dimensions, with ports at both ends."""
    return ({"Dimension": 2, "Length unit": "mm", "Spectra/Frequencies": 21}
            | box("Mesh", (0, 0), (length, height))
            | box("Port a", (0, 0), (0, height), Direction="+x", Mode=1, Frequency_range=band)
            | box("Port b", (length, 0), (length, height), Direction="-x", Mode=1)
            | section("Solver", **entries))


def on_silicon(conductivity, band, length=1.5):
    return (plates(length, 0.32, band, Accuracy=1e-3)
            | box("Object silicon", (0, 0), (length, 0.3), Permittivity=11.7,
                  Conductivity=conductivity)
            | box("Object oxide", (0, 0.3), (length, 0.32), Permittivity=3.9))


def layered_index(frequency, layers, guess):
    """That of a TM mode between plates, by transverse resonance of two layers."""
    k = 2 * np.pi * frequency / C0

    def resonance(square):
        roots = [np.sqrt(epsilon - square + 0j) for epsilon, _ in layers]
        return sum(root / epsilon * np.tan(k * root * height)
                   for root, (epsilon, height) in zip(roots, layers))

    return np.sqrt(newton(resonance, guess, x1=1.001 * guess))


def silicon_indices(frequencies, conductivity):
    indices = []
    for f in frequencies:
        layers = [(11.7 + conductivity / (2j * np.pi * f * EPSILON0), 0.3), (3.9, 0.02)]
        indices.append(layered_index(f, layers, 0.32 / sum(h / epsilon for epsilon, h in layers)))
    return np.array(indices)


@pytest.mark.parametrize("conductivity, band", [
    (8, (1e9, 2.5e10)), (8, (0.8e9, 2e9)), (3, (1e8, 1e10)), (200, (1e9, 1e10))], ids=str)
def test_a_line_on_silicon_only_delays(run, conductivity, band):
    result = run(on_silicon(conductivity, band))
    frequency, s = result.scattering()
    index, k = silicon_indices(frequency, conductivity), 2 * np.pi * frequency / C0
    mode = result.table("mode-a")
    np.testing.assert_allclose(mode["effective_index"], index.real, rtol=1e-3)
    np.testing.assert_allclose(mode["attenuation"], -k * index.imag, rtol=2e-3)
    error = abs(s - np.exp(-1.5j * k * index)[:, None, None] * (1 - np.eye(2))).max()
    assert error < 1e-3
    assert error < 2 * result["result_error"]
    assert result["warnings"] == []


def test_a_lossy_line_is_referred_to_50_ohms_in_a_file_of_its_own(run):
    result = run(on_silicon(8, (1e9, 1e10)))
    mode = result.table("mode-a")
    own = skrf.Network(str(result.folder / "s-parameters.s2p"))
    np.testing.assert_allclose(own.z0[:, 0], mode["impedance"] + 1j * mode["impedance_im"])
    assert "travelling waves" in own.comments

    network = skrf.Network(str(result.folder / "s-parameters-50-ohm.s2p"))
    z = own.z0[:, 0] / 50
    angle = 1.5 * (mode["attenuation"] + 2j * np.pi * own.f / C0 * mode["effective_index"])
    through = 2 / (2 * np.cosh(angle) + (z + 1 / z) * np.sinh(angle))
    assert np.all(network.z0 == 50)
    np.testing.assert_allclose(network.s[:, 1, 0], through, atol=1e-3)
    np.testing.assert_allclose(network.s[:, 1, 1], through * (z - 1 / z) * np.sinh(angle) / 2,
                               atol=1e-3)


def test_a_reflection_above_one_on_a_lossy_line_is_no_gain_of_power(run):
    # A short behind a lossless stub is inductive, and the line's impedance is too.
    case = {key: value for key, value in on_silicon(8, (2e9, 1e10), 0.5).items()
            if not key.startswith("Port b")} | {"Mesh/Upper corner": (14, 0.32)}
    result = run(case | {"Solver/Accuracy": 1e-2})
    assert abs(result.scattering()[1]).max() > 1.03
    assert result["warnings"] == []


def test_a_dispersive_line_is_swept_from_kilohertz(run):
    result = run(plates(10, 2, (2e4, 1e10), Accuracy=1e-3)
                 | box("Object layer", (0, 0), (10, 1), Permittivity=10))
    frequency, s = result.scattering()
    turn = np.exp(-20j * np.pi * frequency / C0 * result.table("mode-a")["effective_index"])
    np.testing.assert_allclose(s[:, :, 0], np.transpose([0 * turn, turn]), atol=1e-3)
    assert result["warnings"] == []


def test_a_gap_plasmon_is_found(run):
    case = (plates(0.1, 0.42, (0.3, 0.4), End_time=1e-3) | NATURAL | {"Length unit": None}
            | section("Mesh", X_lines=(0, 0.1), Y_lines=(0, 0.14, 0.2, 0.22, 0.28, 0.42), Degree=4)
            | box("Object metal", (0, 0), (0.1, 0.42), Drude=(1, 1e-3))
            | box("Object gap", (0, 0.2), (0.1, 0.22), Permittivity=1))
    for frequency, index, *_ in run(case).table("mode-a"):
        layers = [(1 - 1 / (frequency ** 2 - 1e-3j * frequency), 0.2), (1, 0.01)]
        assert index > 3
        assert index == pytest.approx(layered_index(frequency * C0, layers, index ** 2).real,
                                      rel=1e-3)


@pytest.mark.parametrize("width", [50, 120])
def test_a_slab_in_a_wide_port(run, width):
    middle = width / 2
    case = (NATURAL | {"Dimension": 2, "Solver/End time": 1e-3, "Spectra/Frequencies": 3}
            | box("Mesh", (0, 0), (width, 1), Root_cells=(2 * width, 1), Degree=4)
            | box("Object slab", (middle, 0), (middle + 0.5, 1), Permittivity=2.3)
            | box("Port a", (0, 0), (width, 0), Direction="+y", Mode=1, Frequency_range=(0.7, 0.9)))

    def resonance(index, k):
        inside = np.sqrt(2.3 - index ** 2)
        return inside * np.tan(k * inside / 4) - np.sqrt(index ** 2 - 1)

    for frequency, index, _ in run(case).table("mode-a"):
        assert index == pytest.approx(brentq(resonance, 1.1, 1.5, 2 * np.pi * frequency), abs=1e-4)


def test_the_modes_between_distant_plates_are_told_apart(run):
    case = (NATURAL | {"Dimension": 2, "Solver/End time": 1e-3, "Spectra/Frequencies": 3}
            | box("Mesh", (0, 0), (50, 1), Root_cells=(50, 1), Degree=3)
            | box("Port a", (0, 0), (50, 0), Direction="+y", Mode=1, Frequency_range=(0.7, 0.9))
            | box("Port b", (0, 1), (50, 1), Direction="-y", Mode=4, Excite="false"))
    result = run(case)
    np.testing.assert_allclose(result.table("mode-a")["impedance"], 50, rtol=1e-5)
    mode = result.table("mode-b")
    np.testing.assert_allclose(mode["effective_index"] ** 2,
                               1 - (1 / 50 / mode["frequency"]) ** 2, atol=1e-7)


def post(distance):
    """A lossy post at some distance from the ports of a guide."""
    return (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 7, "Solver/Accuracy": 2e-3}
            | box("Mesh", (-distance, 0), (0.2 + distance, 1))
            | box("Object post", (0, 0.1), (0.2, 0.4), Permittivity=4, Conductivity=0.5)
            | box("Port a", (-distance, 0), (-distance, 1), Direction="+x",
                  Frequency_range=(0.65, 0.85))
            | box("Port b", (0.2 + distance, 0), (0.2 + distance, 1), Direction="-x"))


def test_a_port_in_the_near_field_of_a_lossy_device_states_its_error(run):
    near, far = run(post(0.15)), run(post(1.5))
    frequency, s = near.scattering()
    turn = np.exp(-2j * 1.35 * 2 * np.pi * np.sqrt(frequency ** 2 - 0.25))
    error = abs(s * turn[:, None, None] - far.scattering()[1]).max()
    assert error > 1e-2
    assert error / 2 < near["result_error"] < 3 * error
    assert ["outside their modes" in text for text in near["warnings"]] == [True]
    assert far["warnings"] == []


def rib(distance):
    """A rib on an open dielectric slab, at some distance from the ports. It radiates too."""
    start, end = -distance, 0.3 + distance
    return (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 5} | box("Mesh", (start, 0), (end, 2))
            | section("Boundary", Default="pml", Y_lower="pmc")
            | box("Object slab", (start, 0), (end, 0.25), Permittivity=4)
            | box("Object rib", (0, 0.25), (0.3, 0.4), Permittivity=9)
            | box("Port a", (start, 0), (start, 2), Direction="+x", Mode=1,
                  Frequency_range=(0.4, 0.5))
            | box("Port b", (end, 0), (end, 2), Direction="-x", Mode=1))


def test_an_open_port_in_the_near_field_states_its_error(run):
    near, far = run(rib(0.05)), run(rib(1.5))
    frequency, s = near.scattering()
    turn = np.exp(-4j * np.pi * 1.45 * frequency * far.table("mode-a")["effective_index"])
    error = abs(s * turn[:, None, None] - far.scattering()[1]).max()
    assert 2e-2 < error < near["result_error"] < 3 * error
    assert ["outside their modes" in text for text in near["warnings"]] == [True]
    # Radiation passes the distant ports, and does no harm.
    assert far["warnings"] == []


def test_another_mode_that_travels_is_named_on_a_stated_mesh(run):
    case = post(1) | {"Solver/Accuracy": None, "Mesh/Root cells": (8, 4), "Mesh/Degree": 4,
                      "Port a/Frequency range": (1.15, 1.35)}
    assert ["outside their modes" in text for text in run(case)["warnings"]] == [True]
