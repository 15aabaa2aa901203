"""Ports whose modes are computed: lines, and guides of any cross-section."""

import re

import numpy as np
import pytest
import skrf
from scipy.optimize import brentq
from scipy.special import ellipk, jn_zeros, jnp_zeros

from harness import NATURAL, box, decibels, section


def ends(lower, upper, band, **entries):
    """Ports across both ends of a box along its last axis, of which the first is excited."""
    axis = "xyz"[len(lower) - 1]
    return (box("Port a", lower, (*upper[:-1], lower[-1]), Direction="+" + axis, Excite="true",
                Frequency_range=band, **entries)
            | box("Port b", (*lower[:-1], upper[-1]), upper, Direction="-" + axis, **entries))


def line(lower, upper, band, cells, degree=3, **entries):
    """A domain with ports at its ends."""
    return (NATURAL | {"Dimension": len(lower), "Spectra/Frequencies": 9}
            | box("Mesh", lower, upper, Root_cells=cells, Degree=degree)
            | section("Solver", End_time=100 / band[1], Energy_decay=1e-10)
            | ends(lower, upper, band, **entries))


def only_modes(case):
    return case | {"Solver/End time": 1e-3}


def assert_uniform(result, length, limit=-50):
    """The line reflects nothing, and delays as its mode says."""
    frequency, s = result.scattering()
    mode = result.table("mode-a")
    loss = mode["attenuation"] if "attenuation" in mode.dtype.names else 0
    assert decibels(s[:, 0, 0]) < limit
    assert decibels(s[:, 1, 0] - np.exp(-length * (
        loss + 2j * np.pi * frequency * mode["effective_index"]))) < limit
    assert result["warnings"] == []


def microstrip(permittivity=9.8, band=(0.005, 0.05)):
    """Half of a strip as wide as its board is thick, in a box."""
    return (line((0, 0, 0), (4, 5, 4), band, None, 2)
            | {"Boundary/X lower": "pmc", "Mesh/X lines": (0, 0.5, 1.6, 4),
               "Mesh/Y lines": (0, 1, 2.2, 5), "Mesh/Z lines": (0, 2, 4), "Mesh/Degree": 3}
            | box("Object board", (0, 0, 0), (4, 1, 4), Permittivity=permittivity)
            | box("Object strip", (-0.5, 1, 0), (0.5, 1, 4), Material="pec"))


def rod(name, radius, length, **entries):
    return section(f"Object {name}", Shape="cylinder", Radius=radius, Length=2 * length + 2,
                   **entries)


def pipe(length=1.0, band=(0.33, 0.46), cells=(4, 4, 2), **entries):
    """A round guide of radius 1 in metal."""
    return (line((-1.1, -1.1, 0), (1.1, 1.1, length), band, cells, **entries)
            | box("Object wall", (-2, -2, -1), (2, 2, length + 1), Material="pec")
            | rod("bore", 1, length, Permittivity=1))


def test_a_dispersive_microstrip_reflects_nothing(run):
    result = run(microstrip())
    assert_uniform(result, 4, -55)
    index = result.table("mode-a")["effective_index"]
    assert index[-1] > 1.05 * index[0]


def test_an_open_microstrip_has_the_impedance_of_hammerstad_and_jensen(run):
    ratio, permittivity = 2.0, 4.0
    case = (line((0, 0, 0), (60, 60, 1), (1e-4, 3e-4), None)
            | section("Boundary", X_lower="pmc", X_upper="radiation", Y_upper="radiation")
            | section("Mesh", X_lines=(0, 1, 3, 8, 22, 60), Y_lines=(0, 1, 3, 8, 22, 60),
                      Z_lines=(0, 1))
            | box("Object board", (0, 0, 0), (60, 1, 1), Permittivity=permittivity)
            | box("Object strip", (-1, 1, 0), (1, 1, 1), Material="pec"))
    mode = run(only_modes(case)).table("mode-a")[0]

    # IEEE MTT-S Digest 1980, 407. They give 0.2% for the permittivity, and 0.03% for the rest.
    a = (1 + np.log((ratio ** 4 + (ratio / 52) ** 2) / (ratio ** 4 + 0.432)) / 49
         + np.log(1 + (ratio / 18.1) ** 3) / 18.7)
    b = 0.564 * ((permittivity - 0.9) / (permittivity + 3)) ** 0.053
    index = np.sqrt((permittivity + 1) / 2 + (permittivity - 1) / 2 * (1 + 10 / ratio) ** (-a * b))
    f = 6 + (2 * np.pi - 6) * np.exp(-(30.666 / ratio) ** 0.7528)
    in_air = np.log(f / ratio + np.sqrt(1 + 4 / ratio ** 2)) / (2 * np.pi)
    assert mode["effective_index"] == pytest.approx(index, rel=1e-3)
    assert mode["impedance"] / 2 == pytest.approx(in_air / index, rel=1.5e-3)


def test_a_coplanar_line_has_the_impedance_of_the_conformal_map(run):
    lines = (0, 1.5, 5, 15, 45)
    case = (line((0, -45, 0), (45, 45, 1), (1e-4, 3e-4), None)
            | section("Boundary", X_lower="pmc")
            | section("Mesh", X_lines=(0, 1, 2, 5, 15, 45), Z_lines=(0, 1),
                      Y_lines=sorted({*lines, *(-y for y in lines)}))
            | box("Object board", (0, -45, 0), (45, 0, 1), Permittivity=5)
            | box("Object strip", (-1, 0, 0), (1, 0, 1), Material="pec")
            | box("Object ground", (2, 0, 0), (45, 0, 1), Material="pec"))
    mode = run(only_modes(case)).table("mode-a")[0]
    assert mode["effective_index"] == pytest.approx(np.sqrt(3), rel=3e-4)
    assert mode["impedance"] / 2 == pytest.approx(
        ellipk(0.75) / ellipk(0.25) / (4 * np.sqrt(3)), rel=1e-3)


def test_coupled_striplines_have_an_even_and_an_odd_mode(run):
    case = (line((-4, -0.5, 0), (4, 0.5, 1), (0.01, 0.1), None)
            | section("Mesh", X_lines=(-4, -2, -1, -0.2, 0, 0.2, 1, 2, 4), Y_lines=(-0.5, 0, 0.5),
                      Z_lines=(0, 1))
            | box("Object left", (-1, 0, 0), (-0.2, 0, 1), Material="pec")
            | box("Object right", (0.2, 0, 0), (1, 0, 1), Material="pec")
            | {"Port b/Mode": 2})
    result = run(only_modes(case))

    # Cohn, IRE Trans. MTT 3 (1955) 29, for one strip. Both are in parallel, or in series.
    even, odd = ((np.tanh(np.pi * 0.4) * np.tanh(np.pi * 0.6) ** sign) ** 2 for sign in (1, -1))
    for port, m, factor in (("a", even, 0.5), ("b", odd, 2)):
        np.testing.assert_allclose(result.table(f"mode-{port}")["impedance"],
                                   factor * ellipk(1 - m) / ellipk(m) / 4, rtol=1e-3)
    assert "Other modes travel too" in result.log


def test_a_ridged_guide_has_the_cutoff_of_the_l_shaped_membrane(run):
    case = (line((-1, -1, 0), (1, 1, 2), (0.23, 0.29), (2, 2, 2), 4)
            | box("Object ridge", (0, -1, 0), (1, 0, 2), Material="pec")
            | {"Solver/End time": 400})
    result = run(case)
    mode = result.table("mode-a")

    # M. Dauge's benchmark for Maxwell's eigenvalues.
    index = np.sqrt(1 - 1.47562182408 / (2 * np.pi * mode["frequency"]) ** 2)
    np.testing.assert_allclose(mode["effective_index"], index, atol=2e-5)
    np.testing.assert_allclose(mode["impedance"], 1 / index, rtol=1e-4)
    assert_uniform(result, 2, -60)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_partly_filled_guide(run, dim):
    def point(x, y, z):
        return (x, y, z) if dim == 3 else (x, z)

    # Between plates, the first mode is the one with E across them.
    case = (line(point(0, 0, 0), point(1, 0.3, 1), (0.42, 0.6), point(3, 1, 3),
                 point(4, 0, 4), Mode=4 - dim)
            | box("Object slab", point(0, 0, 0), point(0.3, 0.3, 1), Permittivity=6)
            | {"Solver/End time": 400})
    result = run(case)

    def resonance(index, k):
        a, b = k * np.sqrt(6 - index ** 2), k * np.sqrt(1 - index ** 2 + 0j)
        return (np.sin(0.3 * a) / a * np.cos(0.7 * b) + np.cos(0.3 * a) * np.sin(0.7 * b) / b).real

    for frequency, index, _ in result.table("mode-a"):
        assert index == pytest.approx(brentq(resonance, 0.8, 2.4, 2 * np.pi * frequency), abs=2e-5)
    assert_uniform(result, 1, -60)


@pytest.mark.parametrize("wall, band, cutoff", [("pec", (0.4, 0.7), 0.5), ("pmc", (0.02, 0.3), 0)])
def test_a_lossy_filling(run, wall, band, cutoff):
    case = (line((0, 0, 0), (1, 0.4, 1), band, (2, 1, 3), (4, 0, 4))
            | section("Boundary", X_lower=wall, X_upper=wall)
            | box("Object filling", (0, 0, 0), (1, 0.4, 1), Permittivity=3, Conductivity=0.2))
    result = run(case)
    mode = result.table("mode-a")
    k = 2 * np.pi * mode["frequency"]
    beta = np.sqrt(3 * k ** 2 - 0.2j * k - (2 * np.pi * cutoff) ** 2)
    np.testing.assert_allclose(k * mode["effective_index"] - 1j * mode["attenuation"], beta,
                               rtol=1e-4)
    np.testing.assert_allclose(mode["impedance"] + 1j * mode["impedance_im"],
                               k / beta * (1 if cutoff else 0.4), rtol=1e-4)
    assert_uniform(result, 1, -60)


def test_a_computed_mode_is_the_rectangular_one_down_to_the_cutoff(run):
    case = (line((0, 0, 0), (1, 0.4, 1), (0.45, 0.95), (2, 1, 3), (4, 0, 4))
            | {"Port b/Mode": 1, "Spectra/Frequency range": (0.6, 0.95), "Solver/End time": 300})
    result = run(case)
    a, b = result.table("mode-a"), result.table("mode-b")
    np.testing.assert_allclose(b["impedance"], a["impedance"], rtol=1e-5)
    assert_uniform(result, 1)
    assert "cutoff is near 0.5" in result.log


def test_the_polarization_picks_among_degenerate_modes(run):
    case = pipe() | {"Port a/Polarization": (0, 1, 0), "Port b/Polarization": (-3, -4, 0),
                     "Mesh/Degree": 4, "Solver/End time": 150}
    result = run(case, threads=2)
    frequency, s = result.scattering()
    beta = np.sqrt((2 * np.pi * frequency) ** 2 - jnp_zeros(1, 1)[0] ** 2)

    # Each port reflects a little of the mode that it does not measure.
    assert decibels(s[3:, 1, 0] + 0.8 * np.exp(-1j * beta[3:])) < -35


def test_the_modes_of_a_round_guide_come_in_order_and_none_is_spurious(run):
    zeros = [jnp_zeros(1, 1)[0]] * 2 + [jn_zeros(0, 1)[0]] + [jnp_zeros(2, 1)[0]] * 2
    case = pipe(band=(0.52, 0.58)) | {"Port a/Mode": 3, "Port b/Mode": 5}
    result = run(only_modes(case))
    indices = np.sqrt(1 - (np.array(zeros) / (2 * np.pi * 0.58)) ** 2)
    for port, own in (("a", 2), ("b", 4)):
        found = result.table(f"mode-{port}")["effective_index"][-1]
        assert found == pytest.approx(indices[own], abs=5e-4)
        others = re.search(f"Port {port}: .* effective indices (.*)\\.", result.log)[1]
        np.testing.assert_allclose(np.array(others.split(","), float), np.delete(indices, own),
                                   atol=5e-4)


def test_the_rectangle_may_be_larger_than_a_cable(run):
    case = (line((-2, -2, 0), (2, 2, 1), (0.01, 0.1), (6, 6, 1))
            | {"Boundary/Default": "radiation"} | rod("shield", 1.2, 1, Material="pec")
            | rod("air", 1, 1, Permittivity=1) | rod("core", 0.5, 1, Material="pec"))
    result = run({key: value for key, value in only_modes(case).items() if "Port b" not in key},
                 threads=2)
    np.testing.assert_allclose(result.table("mode-a")["impedance"], np.log(2) / (2 * np.pi),
                               rtol=2e-3)
    assert "Other modes" not in result.log


def test_signs_agree_around_a_bend(run):
    case = (NATURAL | box("Mesh", (0, 0, 0), (3, 3, 2), Root_cells=(3, 3, 2), Degree=2)
            | {"Solver/End time": 400, "Spectra/Frequencies": 3, "Mesh/Edge level": 0}
            | box("Object board", (0, 0, 0), (3, 3, 1), Permittivity=2)
            | box("Object one", (0, 1, 1), (2, 2, 1), Material="pec")
            | box("Object other", (1, 1, 1), (2, 3, 1), Material="pec")
            | box("Port a", (0, 0, 0), (0, 3, 2), Direction="+x", Excite="true",
                  Frequency_range=(0.002, 0.03))
            | box("Port b", (0, 3, 0), (3, 3, 2), Direction="-y"))
    assert run(case).scattering()[1][0, 1, 0] == pytest.approx(1, abs=0.06)


STEP = (line((0, 0, 0), (5, 2, 30), (1e9, 9e9), (1, 2, 6), (0, 3, 3))
        | {"Units": "SI", "Length unit": "mm", "Boundary/X lower": "pmc",
           "Boundary/X upper": "pmc", "Port b/Excite": "true", "Port b/Frequency range": (1e9, 9e9)}
        | box("Object layer", (0, 0, 12), (5, 1, 30), Permittivity=6))


def test_scikit_rf_reads_the_impedances_and_renormalises_alike(run):
    own, referred = run(STEP), run(STEP | {"Spectra/Reference impedance": 75})
    network, wanted = (skrf.Network(str(result.folder / "s-parameters.s2p"))
                       for result in (own, referred))
    np.testing.assert_allclose(network.z0[:, 0], 376.730313668 * 2 / 5, rtol=1e-6)
    np.testing.assert_allclose(network.z0[:, 1].real, own.table("mode-b")["impedance"])
    assert "Reference impedance" in own.log and "Reference impedance" not in referred.log
    assert np.all(wanted.z0 == 75)

    # This is what renormalize() does, in a way that every NumPy allows.
    root = np.sqrt(network.z0.real)
    z = np.linalg.solve(np.eye(2) - network.s, np.eye(2) + network.s)
    z *= root[:, :, None] * root[:, None, :] / 75
    np.testing.assert_allclose(np.linalg.solve(z + np.eye(2), z - np.eye(2)), wanted.s, atol=1e-3)
    impedance = referred.table("impedance-a")
    np.testing.assert_allclose(impedance["resistance"] + 1j * impedance["reactance"],
                               75 * (1 + wanted.s[:, 0, 0]) / (1 - wanted.s[:, 0, 0]))


def test_the_option_line_has_the_impedance_that_lines_share(run):
    result = run(STEP | {"Object layer/Upper corner": (5, 1, 20), "Port b/Excite": "false"})
    network = skrf.Network(str(result.folder / "s-parameters.s2p"))
    np.testing.assert_allclose(network.z0, 376.730313668 * 2 / 5, rtol=1e-6)
    assert "Port Impedance" not in (result.folder / "s-parameters.s2p").read_text()


@pytest.mark.parametrize("change", [
    {"Solver/Flux": "centered"}, {"Solver/Precision": "single"},
    box("Refinement spot", (0, 0.5, 0), (0.5, 1, 0.5), Level=1),
    section("Adaptivity", Strategy="hp", Tolerance=1e-2, Maximum_level=1, Maximum_degree=4)],
    ids=lambda change: next(iter(change)))
def test_a_line_stays_matched(run, change):
    assert_uniform(run(microstrip(4, (0.01, 0.07)) | change), 4, -45)


@pytest.mark.full
def test_a_line_ends_at_rest(run):
    history = run(microstrip(band=(0.01, 0.1)) | {"Mesh/Degree": 1, "Solver/Energy decay": 0,
                                                  "Solver/End time": 600}).table("history")
    late = history["energy"][history["time"] > 300]
    assert late.max() < 1e-8 * history["energy"].max()
    assert late[-1] < 0.1 * late[0]


OPEN = {"Boundary/X upper": "radiation", "Boundary/Y upper": "radiation"}


def smaller(width, height):
    return OPEN | ends((0, 0, 0), (width, height, 4), (0.005, 0.05))


@pytest.mark.parametrize("case, cause", [
    (microstrip() | smaller(1.6, 2.2), "rectangle is too small"),
    (microstrip() | smaller(0.7, 1.2), "rectangle is too small"),
    (microstrip() | {"Port b/Mode": 2, "Port a/Frequency range": (0.005, 0.02)},
     "Port b: mode 2 does not travel in the band"),
    (pipe(band=(0.1, 0.25)), "mode 1 does not travel in the band"),
    (pipe() | {"Object bore/Material": "pec", "Object bore/Permittivity": None}, "lies in metal"),
    (pipe(Mode="TE10"), "give Mode as a number"),
    (pipe(Polarization=(0, 1, 1)), "must lie in the plane"),
    (pipe(Mode=0), "Port a/Mode"),
    (pipe(Impedance=50), "Reference impedance"),
    (pipe(Mode="TE10", Polarization=(0, 1, 0)), "Polarization"),
    (line((0, 0, 0), (1, 0.4, 1), (0.6, 0.9), (2, 1, 3), Polarization=(1, 0, 0)),
     "no E along the Polarization"),
    (microstrip() | {"Port a/Excite": None, "Port a/Frequency range": None},
     "Frequency range: is needed")], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_ports_are_refused(run, case, cause):
    assert cause in run(case, status=2).log


def test_a_rim_that_matters_a_little_gets_a_warning(run):
    assert "rectangle is too small" in run(microstrip(2) | smaller(3, 3), "--check").log
