"""The parameters.prm of a finished run gives its last pass again, as one run on a fixed mesh."""

import re

import numpy as np
import pytest

from harness import NATURAL, box, example, section

# A slab on a plane of symmetry. The passes move the rims of its ports, and with them the domain.
OPEN_LINE = (NATURAL | box("Mesh", (0, 0), (2, 1.2))
             | {"Dimension": 2, "Boundary/Default": "pml", "Boundary/Y lower": "pmc",
                "Spectra/Frequencies": 5, "Solver/Accuracy": 1e-2}
             | box("Port a", (0, 0), (0, 1), Direction="+x", Mode=1, Frequency_range=(0.4, 0.5))
             | box("Port b", (2, 0), (2, 1), Direction="-x", Mode=1))
SLAB = box("Object slab", (0, 0), (2, 0.25), Permittivity=4)
# It reaches an open side, and so must grow with the domain.
COVER = box("Object cover", (0.8, 0.25), (1.2, 1.2), Permittivity=1.2)

OPEN_SPACE = (NATURAL | {"Dimension": 2, "Boundary/Default": "pml", "Probe p/Position": (1.7, 1.6)}
              | box("Mesh", (0, 0), (2, 2))
              | section("Source s", Type="dipole", Position=(0.4, 0.4), Moment=(1, 1, 1),
                        Frequency_range=(0.3, 0.8)))

CASES = {
    "edges": example("iris") | {"Spectra/Frequencies": 5},
    "widened": OPEN_LINE | SLAB | COVER,
    "cleaned": (OPEN_SPACE
                | box("Object sheet", (0.8, 1), (1.4, 1), Material="pec", Rotation=1e-3)
                | box("Object block", (0.80001, 1.1), (1.2, 1.3), Permittivity=2)),
    "small body": (OPEN_SPACE | section("Solver", End_time=2.5, Maximum_passes=2)
                   | section("Object rod", Shape="sphere", Center=(1.1, 0.9), Radius=0.05,
                             Permittivity=6)),
    "divided": (OPEN_SPACE | section("Mesh", Root_cells=(4, 4)) | {"Solver/Accuracy": 1e-2}
                | box("Refinement near", (0.2, 0.2), (0.7, 0.7), Level=1, Degree=3)),
    "one run": OPEN_SPACE | {"Solver/Accuracy": "none", "Solver/End time": 12},
    "adaptive": (NATURAL | {"Dimension": 1, "Boundary/Default": "radiation",
                            "Probe p/Position": 27} | box("Mesh", 0, 30)
                 | section("Source s", Type="dipole", Position=2, Frequency_range=(0, 2))),
}


def entry(result, name):
    return re.findall(rf"set {name} *= *(.*)", (result.folder / "parameters.prm").read_text())


@pytest.mark.parametrize("name", CASES)
def test_the_last_pass_runs_again(run, name):
    first = run(CASES[name])
    assert (first["passes"] > 1) == (name != "one run")
    assert bool(first["geometry_changes"]) == (name == "cleaned")
    assert (first["adaptations"] > 0) == (name == "adaptive")
    assert any(entry(first, "Bounds")) == (name in ("widened", "cleaned"))
    assert bool(entry(first, "Level")) == (name in ("small body", "divided"))

    again = run(first.folder / "parameters.prm")
    assert again["passes"] == 1
    assert set(again["warnings"]) <= set(first["warnings"])
    for key in ("cells_max", "dofs_max", "end_time"):
        assert again[key] == pytest.approx(first[key], rel=1e-9), key
    if name in ("edges", "widened"):
        a, b = first.scattering()[1], again.scattering()[1]
    else:
        a, b = first.field("p"), again.field("p")
    # This is far below the change from one pass to the next.
    np.testing.assert_allclose(b, a, rtol=0, atol=1e-6 * abs(a).max())
    assert entry(again, "X lines") == entry(first, "X lines") != [""]


def test_the_given_parameters_stay_for_resuming(run):
    case = CASES["one run"] | {"Checkpoint/Interval": 6, "Probe p/Interval": 1}
    whole, half = run(case), run(case | {"Solver/End time": 6})
    resumed = run(half.folder / "parameters-given.prm", "--resume", "--set", "Solver/End time=12",
                  folder=half.folder)
    np.testing.assert_allclose(resumed.field("p"), whole.field("p"), rtol=0, atol=1e-10)


@pytest.mark.parametrize("cover", [
    COVER | {"Object cover/Translation": (0, 0)},
    section("Object cover", Shape="prism", Points="0.8, 0.25; 1.2, 0.25; 1.2, 1.2; 0.8, 1.2",
            Permittivity=1.2)])
def test_a_box_is_known_by_its_shape(run, cover):
    plain, other = run(CASES["widened"]), run(OPEN_LINE | SLAB | cover)
    for name in ("X lines", "Y lines", "Bounds"):
        assert entry(other, name) == entry(plain, name)


def test_a_port_gets_its_line_in_a_frozen_mesh(run):
    case = (OPEN_LINE | SLAB | {"Solver/Accuracy": "none"}
            | section("Mesh", X_lines=(0, 1, 2), Y_lines=(0, 0.25, 0.7, 1.2), Degree=2))
    fitted, frozen = run(case), run(case | {"Mesh/Frozen": "true"})
    np.testing.assert_array_equal(frozen.scattering()[1], fitted.scattering()[1])


@pytest.mark.parametrize("change, cause", [
    ({"Mesh/X degrees": (2, 2, 2)}, "Mesh/X degrees: needs a Degree, and one number for each gap"),
    ({"Mesh/X degrees": (2, 3)}, "Mesh/X degrees: needs whole numbers from 0 to the Degree"),
    ({"Boundary/PML cells": "2; 3"}, "PML cells: needs one number, or one for each of the 4 sides"),
    ({"Boundary/PML cells": "2; 3; 1; 2"}, "PML cells: needs whole numbers from 2"),
    ({"Boundary/PML thickness": "1; 1; -1; 1"}, "PML thickness: must not be negative"),
    ({"Solver/Truncation error": 0.5}, "Truncation error: must lie between")])
def test_bad_entries_of_a_frozen_mesh_are_refused(run, change, cause):
    case = OPEN_SPACE | section("Mesh", X_lines=(0, 1, 2), Degree=2) | change
    log = run(case, "--check", status=2).log
    assert cause in log and re.search(r"\.prm:\d+: ", log)
