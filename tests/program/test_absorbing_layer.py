"""The perfectly matched layer, for fields that travel and for fields that decay."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq

from harness import NATURAL, assert_same_tables, box, decibels, section

PLANE = NATURAL | {"Dimension": 2}


@pytest.mark.parametrize("mode", ["TE10", "TM10"])
@pytest.mark.parametrize("layer, limit", [
    ({}, -60), ({"Solver/Flux": "centered"}, -60), ({"Boundary/PML cells": 2}, -55)])
def test_pml_up_to_60_degrees(run, mode, layer, limit):
    # A guide's mode is a pair of plane waves at the angle asin(cutoff / frequency).
    lowest = 0.5 / np.sin(np.radians(60))
    result = run(PLANE | {"Boundary/X upper": "pml"} | layer
                 | box("Mesh", (0, 0), (1.5, 1), Root_cells=(6, 4))
                 | box("Port a", (0, 0), (0, 1), Direction="+x", Mode=mode, Excite="true",
                       Frequency_range=(lowest, 1.2))
                 | section("Solver", End_time=200))
    assert decibels(result.scattering()[1]) < limit


@pytest.mark.parametrize("signal", ["sin(2*pi*(t - 3))*exp(-1.5*(t - 3)^2)",
                                    "(t - 2)*exp(-4*(t - 2)^2)"], ids=["wave", "near-field"])
@pytest.mark.parametrize("substrate", [1, 3], ids=["vacuum", "dielectric"])
def test_pml_against_a_domain_too_large_to_answer(run, substrate, signal):
    def field(half):
        return run(PLANE | {"Boundary/Default": "pml", "Solver/End time": 7}
                   | box("Mesh", (-half, -half), (half, half), Root_cells=(8 * half, 8 * half))
                   | box("Object substrate", (-half, -half), (half, -0.5), Permittivity=substrate)
                   | box("Source s", (-0.5, -0.5), (0.5, 0.5),
                         J="; ".join(3 * [f"{signal} * (cos(pi*x)*cos(pi*y))^2"]))
                   | section("Probe rim", From=(0.9, -0.9), To=(0.9, 0.9), Points=7, Interval=0.1)
                   ).field("rim")

    small, large = field(1), field(4)
    assert decibels(small - large) - decibels(large) < -60


@pytest.mark.parametrize("flux", ["upwind", "centered"])
def test_pml_is_stable_for_100000_steps(run, flux):
    case = (PLANE | {"Boundary/Default": "pml", "Solver/Flux": flux}
            | box("Mesh", (0, 0), (1, 1), Root_cells=(2, 2), Degree=1)
            | {"Boundary/X lower": "pec", "Boundary/Y lower": "pmc"}
            | box("Object substrate", (0, 0), (1, 0.5), Permittivity=4)
            | section("Source s", Type="dipole", Position=(0.3, 0.7), Moment=(1, 1, 1),
                      Frequency_range=(0.1, 0.7)))
    step = float(re.search(r"time step (\S+)", run(case | {"Solver/End time": 1}).log)[1])
    result = run(case | {"Solver/End time": 102000 * step})
    energy = result.table("history")["energy"]
    half = len(energy) // 2
    assert result["steps"] > 100000
    assert energy[half:].max() < 1e-6 * energy.max()
    assert energy[-half // 2:].max() <= 1.01 * energy[half // 2:half].max() + 1e-24 * energy.max()


def trapped_mode(permittivity, gap):
    """A guide below cutoff, whose end holds a block. The mode's tail crosses a gap to the layer.

    Returns the case, and the rate at which the energy falls for a unit conductivity.
    """
    def numbers(k):
        return np.sqrt(permittivity * k ** 2 - np.pi ** 2), np.sqrt(np.pi ** 2 - k ** 2)

    def mismatch(k):
        inside, outside = numbers(k)
        return inside * np.sin(inside / 4) - outside * np.cos(inside / 4)

    k = brentq(mismatch, np.pi / np.sqrt(permittivity) + 1e-9, np.pi - 1e-9)
    inside, outside = numbers(k)
    block, tail = 1 / 8 + np.sin(inside / 2) / (4 * inside), np.cos(inside / 4) ** 2 / (2 * outside)
    band = k / (2 * np.pi) + np.array([-1, 1]) * (0.5 - k / (2 * np.pi)) / 1.6
    return (PLANE | {"Boundary/X lower": "pmc", "Boundary/X upper": "pml", "Solver/End time": 900}
            | box("Mesh", (0, 0), (0.25 + gap, 1), Root_cells=(int(1 + 4 * gap), 2), Degree=(3, 5))
            | box("Object block", (0, 0), (0.25, 1), Permittivity=permittivity)
            | section("Source s", Type="dipole", Position=(0.1, 0.5), Frequency_range=tuple(band)),
            block / (permittivity * block + tail))


def decay_rate(result):
    history = result.table("history")
    late = history["time"] > 300
    return -np.polyfit(history["time"][late], np.log(history["energy"][late]), 1)[0]


@pytest.mark.parametrize("permittivity, gap, flux", [
    (2, 1, "upwind"), (2, 0.25, "upwind"), (1.5, 1.5, "upwind"), (4, 0.5, "centered")])
def test_a_trapped_mode_has_the_q_of_its_own_loss(run, permittivity, gap, flux):
    case, rate = trapped_mode(permittivity, gap)
    case |= {"Solver/Flux": flux}
    lossy = run(case | {"Object block/Conductivity": 0.008})
    assert decay_rate(lossy) == pytest.approx(0.008 * rate, rel=0.03)
    assert lossy["warnings"] == []
    # Without loss, 1/Q lies between -1e-6 and 3e-5.
    assert -3e-6 < decay_rate(run(case)) < 8e-5


def test_two_cells_hardly_amplify_a_trapped_mode(run):
    # Its tail reaches far into the layer, and 1/Q stays above -7e-5.
    case = trapped_mode(1.5, 0.5)[0] | {"Boundary/PML cells": 2, "Solver/End time": 450}
    assert decay_rate(run(case)) > -2e-4


def test_two_cells_hardly_shorten_the_step(run):
    def step(sides):
        case = (PLANE | box("Mesh", (0, 0), (8, 8), Root_cells=(8, 8), Degree=3)
                | section("Boundary", Default=sides, PML_cells=2)
                | section("Source s", Type="dipole", Position=(4, 4), Frequency_range=(0.27, 0.39)))
        return float(re.search(r"time step (\S+)", run(case, "--check").log)[1])

    # Their damping adds to the rates of the cells along the side.
    assert step("pml") > 0.93 * step("radiation")


PLASMA = {"Drude": (1, 1e-6)}


def layered(layers, half_width=0.5, band=(0.3, 1)):
    """A dipole above media that run into the layer on both sides."""
    case = (PLANE | {"Boundary/Default": "pml"}
            | box("Mesh", (-half_width, -0.5), (half_width, 0.5),
                  Root_cells=(int(12 * half_width), 5))
            | section("Source s", Type="dipole", Position=(0.05, 0.2), Moment=(1, 1, 1),
                      Frequency_range=band))
    for i, (bottom, top, medium) in enumerate(layers):
        case |= box(f"Object o{i}", (-99, bottom), (99, top), **medium)
    return case


def assert_rings_down(result):
    """After the pulse, no more than a reflection's worth of energy comes back."""
    history = result.table("history")
    late = history["energy"][history["time"] > 20]
    assert (late - np.minimum.accumulate(late)).max() < 1e-4 * history["energy"].max()
    assert late[-1] < late[0] / 2


@pytest.mark.parametrize("layers, change", [
    ([(-0.03, 0.03, PLASMA)], {}),
    ([(-0.03, 0.03, PLASMA)], {"Boundary/PML cells": 2, "Solver/Flux": "centered"}),
    ([(-99, -0.03, PLASMA), (0.03, 0.1, PLASMA)], {}),
    ([(-99, -0.03, {"Permittivity": 12}), (-0.03, 0.03, PLASMA)], {}),
    ([(-0.03, 0.03, {"Permittivity": 2, "Lorentz": (3, 0.5, 1e-4)})], {}),
    ([(-99, -0.44, PLASMA)], {"Boundary/Y lower": "pmc", "Source s/Position": (0.05, -0.3)})],
    ids=["film", "two-cells", "gap", "substrate", "lorentz", "half-a-film"])
def test_backward_plasmons_do_not_grow_in_the_layer(run, layers, change):
    assert_rings_down(run(layered(layers) | change | {"Solver/End time": 120}))


def test_a_slanted_film_in_cut_cells_does_not_grow(run):
    case = layered([(-0.03, 0.03, PLASMA | {"Rotation": 5})])
    assert_rings_down(run(case | {"Solver/End time": 120, "Mesh/Geometry level": 0}))


@pytest.mark.parametrize("bottom, limit", [(-0.06, -35), (-99, -60)], ids=["film", "half-space"])
def test_the_layer_absorbs_beside_a_plasma(run, bottom, limit):
    # The short plasmons of the film come back at -40 dB without any damping too.
    def field(half_width):
        return run(layered([(bottom, 0, PLASMA)], half_width, (0.2, 0.4)) | {"Solver/End time": 45}
                   | section("Probe rim", From=(0.9, -0.02), To=(0.9, 0.4), Points=5, Interval=0.2)
                   ).field("rim")

    small, large = field(1), field(5)
    assert decibels(small - large) - decibels(large) < limit


def silver_mirror(width):
    """A dipole above 200 nm of silver, whose plasmon runs into the layer."""
    return ({"Dimension": 2, "Length unit": "nm", "Output/Field interval": "never"}
            | section("Boundary", Default="pml", X_lower="pec") | {"Solver/End time": 2.6e-14}
            | box("Object mirror", (0, -200), (width, 0), Permittivity=3.7, Drude=(2.2e15, 4.4e12))
            | section("Source s", Type="dipole", Position=(0, 60), Moment=(1, 0, 0),
                      Frequency_range=(3e14, 6e14))
            | section("Probe p", From=(380, 10), To=(380, 200), Points=3, Interval=2e-16))


def test_more_cells_lessen_what_the_damping_of_plasmons_reflects(run):
    def field(width, cells):
        return run(silver_mirror(width) | {"Boundary/PML cells": cells}
                   | section("Mesh", X_lines=tuple(range(0, width + 1, 133)), Degree=4,
                             Y_lines=(-350, -200, -50, 0, 120, 250))
                   ).field("p") * np.repeat([1, 376.73], 3)

    # Nothing returns from the end of the wide domain in time.
    wide = field(3990, 5)
    for cells, limit in ((3, -45), (5, -63), (11, -88)):
        assert decibels(field(399, cells) - wide) - decibels(wide) < limit


def test_processes_damp_the_same_plasmons(run):
    case = layered([(-0.03, 0.03, PLASMA)]) | {"Solver/End time": 15, "Probe p/Position": (0.4, 0)}
    assert_same_tables(run(case), run(case, ranks=3), 1e-8)


@pytest.mark.full
def test_passes_see_what_the_damping_of_plasmons_reflects(run):
    def solve(width, **solver):
        result = run(silver_mirror(width) | box("Mesh", (0, -350), (width, 250))
                     | section("Solver", **solver))
        return result, result.field("p") * np.repeat([1, 376.73], 3)

    result, field = solve(400, Accuracy=2e-3)
    wide = solve(4000, Accuracy=1e-4, Maximum_passes=1)[1]
    assert abs(field - wide).max() / abs(wide).max() < result["result_error"] < 2e-3
    assert result["warnings"] == []


def test_a_mode_that_the_layer_amplifies_is_named(run):
    # A wave that leaves has far more energy, so the mode stays below the peak.
    case = trapped_mode(1.5, 0.25)[0] | {"Boundary/PML cells": 2, "Source s/Moment": (0, 300, 1)}
    assert ["layer amplifies" in text for text in run(case)["warnings"]] == [True]
