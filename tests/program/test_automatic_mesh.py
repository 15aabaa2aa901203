"""Cases that run once, and leave their cells, their degrees or their end open."""

import re
import runpy

import numpy as np
import pytest

from harness import NATURAL, PRM, box, example, section

EXACT = runpy.run_path(PRM.parent / "contrib/compare/exact.py")
ONCE = {"Solver/Accuracy": "none", "Solver/End time": 2.5e-9}
IRIS = example("iris") | ONCE | {"Spectra/Frequencies": 5}


def step(result):
    return float(re.search(r"The time step (\S+)", result.log)[1])


def test_one_run_on_the_chosen_mesh_is_good_to_two_percent(run):
    result = run(IRIS)
    frequency, s = result.scattering()
    exact = [EXACT["iris_scattering"](f, 22.86, 10, 1.5, 60) for f in frequency]
    np.testing.assert_allclose(abs(s[:, :, 0]), np.abs(exact), atol=2e-2)
    assert (result["passes"], result["warnings"]) == (1, [])
    # Nothing varies along y, which so has one cell and one mode.
    assert result["dofs_max"] < 100 * result["cells_max"] < 20000


@pytest.mark.parametrize("material", [
    {"Permittivity": 80}, {"Conductivity": 300}, {"Lorentz": "3, 9e9, 1e9"}])
def test_cells_follow_the_wavelength_and_the_skin_depth(run, material):
    result = run(example("slab") | ONCE | {"Solver/End time": 2e-8, "Object slab/Permittivity": 1}
                 | section("Object slab", **material))
    rows = result.table("probe-reflected")

    def reflection(f):
        permittivity = (material.get("Permittivity", 1)
                        - 1j * material.get("Conductivity", 0) / (2 * np.pi * f * 8.8541878e-12)
                        + ("Lorentz" in material) * 3 * 81e18 / (81e18 - f ** 2 + 1e9j * f))
        index = np.sqrt(permittivity + 0j)
        return (EXACT["slab_scattering"](f, index, 10)[0]
                * np.exp(-32j * np.pi * f / EXACT["LIGHT_SPEED"]))

    some = rows[::len(rows) // 1500 + 1]
    exact = EXACT["pulse_response"](some["time"], 2e9, 18e9, reflection)
    assert abs(some["Ey"] - exact).max() < 2e-2 * abs(exact).max()
    assert result["warnings"] == []


def halves(offset):
    return (IRIS | box("Object wall", (0, 0, 0), (6.43, 10.16, 1.5))
            | box("Object window", (16.43, 0, offset), (22.86, 10.16, 1.5), Material="pec",
                  Permittivity=""))


@pytest.mark.parametrize("offset, slowing", [(1e-5, 1.001), (2e-3, 1.001), (0.02, 4)])
def test_planes_that_nearly_coincide_make_no_sliver(run, offset, slowing):
    flush, apart = run(halves(0)), run(halves(offset))
    assert step(flush) < slowing * step(apart)
    np.testing.assert_allclose(apart.scattering()[1], flush.scattering()[1], atol=2e-2)


def test_a_narrow_gap_between_metal_stays_open(run):
    slit = box("Object window", (6.431, 0, 0), (22.86, 10.16, 1.5), Material="pec", Permittivity="")
    assert "has moved" in run(halves(1e-3), "--check").log
    assert "has moved" not in run(halves(0) | slit, "--check").log


def test_a_degree_is_chosen_for_the_cells_that_are_given(run):
    case = example("slab") | ONCE | {"Mesh/Root cells": 7}
    assert run(case)["warnings"] == []
    assert "too coarse" in run(case | {"Mesh/Degree": 3})["warnings"][0]


@pytest.mark.parametrize("degree", [2, 4, 6])
def test_cells_are_chosen_for_the_degree_that_is_given(run, degree):
    long = {"Mesh/Upper corner": 300, "Source pulse/Upper corner": 300, "Mesh/Degree": degree}
    assert "Warning" not in run(example("slab") | ONCE | long, "--check").log


def test_a_run_waits_for_an_echo(run):
    # The port is silent for four times as long as its pulse lasts.
    result = run(NATURAL | {"Dimension": 2, "Spectra/Frequencies": 3}
                 | box("Mesh", (0, 0), (25, 1), Root_cells=(50, 1), Degree=(6, 0))
                 | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true", Mode=1,
                       Frequency_range=(0.1, 0.9)))
    frequency, s = result.scattering()
    np.testing.assert_allclose(s[:, 0, 0], -np.exp(-100j * np.pi * frequency), atol=2e-3)
    assert result["end_time"] < 80
