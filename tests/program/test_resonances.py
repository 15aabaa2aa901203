"""The subsection Resonances."""

import runpy

import numpy as np
import pytest
from scipy.special import jn_zeros, jnp_zeros

from harness import NATURAL, PRM, box, example, section, verification

EXACT = runpy.run_path(PRM.parent / "contrib/compare/exact.py")


def rectangle(height, band, **filling):
    """Its modes with E along z have the frequencies hypot(m, n / height) / 2."""
    return (NATURAL | {"Dimension": 2, "Resonances ring/Position": (0.71, 0.36)}
            | box("Mesh", (0, 0), (1, height)) | box("Object air", (0, 0), (1, height), **filling)
            | section("Source s", Type="dipole", Position=(0.23, 0.31), Frequency_range=band))


def assert_listed(result, exact, accuracy):
    rows = result.table("resonances-ring")
    assert len(rows) == len(exact)
    assert np.all(abs(rows["frequency"] / exact - 1) <= np.clip(2 * rows["error"], 1e-9, accuracy))
    assert result["warnings"] == []
    return rows


@pytest.mark.parametrize("quality", [10, 1e3, 1e6])
def test_q_from_ten_to_a_million(run, quality):
    omega = np.pi * np.sqrt(2)
    result = run(rectangle(1, (0.4, 1), Conductivity=omega / quality) | {"Solver/Accuracy": 1e-3})
    share = np.sqrt(1 - 0.25 / quality ** 2)
    rows = assert_listed(result, [share * omega / (2 * np.pi)], 1e-3)
    assert rows["Q"][0] == pytest.approx(share * quality, rel=1e-2)
    assert result["end_time"] < 100


@pytest.mark.parametrize("height", [1, 1.0005])
def test_a_close_pair_is_two_lines_and_a_degenerate_one_is_one(run, height):
    result = run(rectangle(height, (0.9, 1.3), Conductivity=1e-3) | {"Solver/Accuracy": 1e-4})
    assert_listed(result, np.unique(np.hypot([1, 2], np.array([2, 1]) / height)) / 2, 1e-4)


def test_a_mesh_splits_no_mode_of_a_circle(run):
    zeros = np.unique(np.round([(*jn_zeros(n, 2), *jnp_zeros(n, 2)) for n in range(5)], 10))
    rows = assert_listed(run(verification("disc")), zeros[zeros < 1.5 * np.pi] / (2 * np.pi), 1e-4)
    assert np.all(np.isinf(rows["Q"]))


def test_the_copper_cavity_has_the_q_of_its_formula(run):
    frequency, quality = EXACT["cavity_q"](20, 10, 25, 5.8e7)
    result = run(example("copper-cavity"))
    rows = result.table("resonances-ring")
    assert rows["frequency"] == pytest.approx([frequency * (1 - 0.5 / quality)], rel=1e-5)
    assert rows["Q"] == pytest.approx([quality], rel=1e-2)


def test_the_dielectric_resonator(run):
    result = run(example("dielectric-resonator"), threads=2)
    assert_listed(result, [EXACT["shielded_ball"](5, 38, 12)], 1e-3)


def test_an_open_space_has_none(run):
    result = run(rectangle(1, (0.4, 1), Permittivity=1) | {"Boundary/Default": "pml"})
    assert (result.folder / "resonances-ring.csv").read_text() == "frequency,Q,amplitude,error\n"
    assert result["warnings"] == []


STRING = (NATURAL | {"Dimension": 1, "Initial field/E": "0; 2*sin(pi*x) + 5*sin(15*pi*x); 0"}
          | box("Mesh", 0, 1, Root_cells=20, Degree=6)
          | section("Resonances ring", Position=0.3, Frequency_range=(0.2, 1)))


def test_no_higher_mode_of_an_initial_field_folds_into_the_band(run):
    rows = run(STRING | {"Solver/End time": 20}).table("resonances-ring")
    assert rows["frequency"] == pytest.approx([0.5], rel=1e-7)
    assert rows["amplitude"] == pytest.approx([2], rel=1e-5)


def test_a_run_that_is_too_short_says_so(run):
    assert "Raise End time" in run(STRING | {"Solver/End time": 0.2})["warnings"][0]


@pytest.mark.parametrize("change, cause", [
    ({"Resonances ring/Frequency range": None}, "no source has a band"),
    ({"Resonances ring/Frequency range": (1, 1)}, "two different frequencies"),
    ({"Resonances ring/Position": 2}, "outside the domain")])
def test_bad_entries_are_refused(run, change, cause):
    assert cause in run(STRING | {"Solver/End time": 1} | change, status=2).log
