"""Checkpoints of formats 1 to 3 go on rightly.

Each archive in stopped-runs is the output folder of the case beside it, with a checkpoint of the
format that ends its name.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import Result

STOPPED = Path(__file__).parent / "stopped-runs"

# An unbroken run of the guide with an End time errs by 3.1e-3, because of its mesh.
ERROR_OF_GUIDE = 4e-3


def case_of(name):
    return {"include": STOPPED / f"{name}.prm"}


def resume(run, name, folder, changes=None, **how):
    shutil.unpack_archive(STOPPED / f"{name}.tar.xz", folder)
    return run(case_of(name) | (changes or {}), "--resume", folder=folder, **how)


def test_a_checkpoint_of_format_1_goes_on(run, tmp_path):
    stored = Result(Path(__file__).parent / "checkpoint-1", "")
    resumed = run({"include": stored.folder / "case.prm", "Solver/End time": 4}, "--resume",
                  folder=shutil.copytree(stored.folder, tmp_path / "saved"))
    assert resumed["error"] < 0.05
    for name in ("history", "adaptations", "probe-p"):
        old, new = stored.table(name), resumed.table(name)
        assert np.array_equal(old[old["time"] < 1], new[new["time"] < 1])
        assert old["time"][0] < 1 < new["time"][-1]


def test_a_checkpoint_of_format_2_keeps_its_grid_and_layer(run, tmp_path):
    stored = Path(__file__).parent / "checkpoint-2"
    folder, case = shutil.copytree(stored, tmp_path / "saved"), {"include": stored / "case.prm"}
    # The second leg starts from the present format.
    for end in (6, 8):
        resumed = run(case | {"Solver/End time": end}, "--resume", folder=folder)
    released = np.loadtxt(stored / "to-the-end.csv", delimiter=",", skiprows=1)[:, 4:]
    found = resumed.field("p")
    np.testing.assert_allclose(found[:9], released[:9], rtol=0, atol=1e-12)

    # From the checkpoint on, the layer has the upwind flux and the port twelve oscillators. That
    # changes far less than the error of this coarse mesh, and brings the run closer to a fine one.
    right = run(case | {"Solver/End time": 8, "Solver/Flux": "upwind", "Mesh/Degree": 5,
                        "Mesh/Root cells": (6, 4)}).field("p")
    error_of_release = np.linalg.norm((released - right)[9:])
    assert np.linalg.norm(found - released) < error_of_release / 4
    assert np.linalg.norm((found - right)[9:]) < error_of_release
    assert run(case)["cells_max"] > resumed["cells_max"]


def test_a_checkpoint_of_format_3_keeps_its_geometry(run, tmp_path):
    stored = Path(__file__).parent / "checkpoint-3"
    folder, case = shutil.copytree(stored, tmp_path / "saved"), {"include": stored / "case.prm"}
    for end in (3, 3.5):
        resumed = run(case | {"Solver/End time": end}, "--resume", folder=folder)
    released = np.loadtxt(stored / "to-the-end.csv", delimiter=",", skiprows=1)[:, 4:]
    # No finer run has this geometry. But nothing that steps it has changed, so the release's
    # numbers hold to single precision.
    np.testing.assert_allclose(resumed.field("p"), released, rtol=0,
                               atol=1e-5 * abs(released).max())


def slab_in_a_guide(frequency, permittivity):
    """The S-matrix of the guide of width 1 from x = 0 to 2, with a slab from 1 to 1.5."""
    air, slab = (np.pi * np.sqrt(4 * each * frequency**2 - 1) for each in (1, permittivity))
    face, delay = (air - slab) / (air + slab), np.exp(-0.5j * slab)
    echoes = 1 - (face * delay)**2
    reflection = face * (1 - delay**2) / echoes
    transmission = (1 - face**2) * delay / echoes * np.exp(-1.5j * air)
    return np.moveaxis([[reflection * np.exp(-2j * air), transmission],
                        [transmission, reflection * np.exp(-1j * air)]], 2, 0)


@pytest.mark.parametrize("ranks", [1, 2])
def test_ports_of_format_2_keep_their_first_column(run, tmp_path, ranks):
    frequency, s = resume(run, "guide-2", tmp_path, ranks=ranks).scattering()
    assert abs(s - slab_in_a_guide(frequency, 4)).max() < ERROR_OF_GUIDE


def test_a_port_without_excite_gets_its_run(run, tmp_path):
    resumed = resume(run, "same-band-3", tmp_path)
    frequency, s = resumed.scattering()
    assert abs(s - slab_in_a_guide(frequency, 4)).max() < ERROR_OF_GUIDE
    assert resumed["warnings"] == []


def test_a_port_that_would_change_the_band_is_not_driven(run, tmp_path):
    case, saving = case_of("other-band-3"), {"Checkpoint/Interval": 50}
    resume(run, "other-band-3", tmp_path, saving | {"Solver/End time": 40})
    frequency, s = run(case | saving, "--resume", folder=tmp_path).scattering()
    assert not (tmp_path / "excited-b").exists()
    np.testing.assert_array_equal(frequency, run(case | {"Port b/Excite": "false"}).scattering()[0])
    assert abs(s - slab_in_a_guide(frequency, 4))[:, :, 0].max() < ERROR_OF_GUIDE


def test_passes_of_format_3_reach_their_accuracy(run, tmp_path):
    resumed = resume(run, "guide-3", tmp_path)
    assert "Resuming in pass 2" in resumed.log and resumed["warnings"] == []
    frequency, s = resumed.scattering()
    assert abs(s - slab_in_a_guide(frequency, 9)).max() < resumed["result_error"] < 3e-2


def test_the_pass_of_format_3_itself_is_right(run, tmp_path):
    frequency, s = resume(run, "guide-3", tmp_path, {"Solver/Maximum passes": 2}).scattering()
    assert abs(s - slab_in_a_guide(frequency, 9)).max() < 3e-2


@pytest.mark.parametrize("name", ["dipole-2", "dipole-3"])
def test_a_far_field_keeps_its_sums(run, tmp_path, name):
    resumed, unbroken = (result.table("far-field-f") for result in
                         (resume(run, name, tmp_path), run(case_of(name))))
    # This mesh errs by some per cent.
    for column in ("E_theta_re", "E_theta_im"):
        np.testing.assert_allclose(resumed[column], unbroken[column], rtol=0,
                                   atol=1e-3 * abs(unbroken[column]).max())


def test_a_lossy_line_goes_on_with_the_launch_of_its_pulse(run, tmp_path):
    resumed = resume(run, "lossy-line-3", tmp_path).scattering()[1]
    unbroken = run(case_of("lossy-line-3")).scattering()[1]
    assert abs(resumed[:, 0, 0]).max() < 1e-4
    assert abs(resumed - unbroken).max() < 1e-4


def test_a_strategy_of_format_2_holds_its_tolerance(run, tmp_path):
    assert resume(run, "kinks-2", tmp_path)["error"] < 0.05


@pytest.mark.parametrize("name, change, cause", [
    ("guide-2", {"Object slab/Permittivity": 5}, "Object slab/Permittivity was '4'"),
    ("guide-2", {"Mesh/Surfaces": "cut"}, "Mesh/Surfaces was 'staircase'"),
    ("guide-2", {"Solver/Accuracy": 0.1}, "Solver/Accuracy was 'none'"),
    ("dipole-3", {"Solver/End time": 30}, "cannot be added or left out")])
def test_another_case_is_refused(run, tmp_path, name, change, cause):
    assert cause in resume(run, name, tmp_path, change, status=2).log


def test_the_stored_parameters_go_on_as_the_given_ones_do(run, tmp_path):
    """Those state the defaults that the first release had."""
    resume(run, "kinks-2", tmp_path, {"Checkpoint/Interval": 1, "Solver/End time": 3})
    run({"include": tmp_path / "parameters.prm", "Solver/End time": 3.5}, "--resume",
        folder=tmp_path)
    assert run(case_of("kinks-2"), "--resume", folder=tmp_path)["error"] < 0.05
