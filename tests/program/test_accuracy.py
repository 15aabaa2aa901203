"""Solver/Accuracy: the promise, what keeps it from being met, and runs that are stopped."""

import re
import runpy
import signal

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import hankel2

from harness import (NATURAL, PRM, assert_same_tables, box, example, finish, section,
                     verification)

EXACT = runpy.run_path(PRM.parent / "contrib/compare/exact.py")
IRIS = example("iris") | {"Spectra/Frequencies": 5}


def iris_error(result, feed=18):
    frequency, s = result.scattering()
    beta = np.sqrt((2 * np.pi * frequency / EXACT["LIGHT_SPEED"]) ** 2 - (np.pi / 22.86) ** 2)
    exact = [EXACT["iris_scattering"](f, 22.86, 10, 1.5) for f in frequency]
    return abs(s[:, :, 0] - exact * np.exp(-2j * beta * feed)[:, None]).max()


def assert_promise(result, error, accuracy):
    assert error <= min(accuracy, 2 * result["result_error"])
    assert result["result_error"] <= accuracy
    assert result["warnings"] == []


def passes(result):
    """The cells and the degree that each has printed."""
    return [tuple(map(int, found)) for found in re.findall(
        r"^Pass \d+: (\d+) cells of degree (\d), \d+ unknowns, .* in \S+ s", result.log, re.M)]


@pytest.mark.parametrize("accuracy", [None, 1e-2, 2e-4])
def test_the_iris_is_as_good_as_asked(run, accuracy):
    result = run(IRIS | {"Solver/Accuracy": accuracy or ""})
    assert_promise(result, iris_error(result), accuracy or 2e-2)
    assert len(passes(result)) == result["passes"] > 1
    assert not (result.folder / "checkpoint.bin").exists()


def test_an_end_time_without_a_mesh_is_checked_too(run):
    case = IRIS | {"Solver/Accuracy": "", "Solver/End time": 2.5e-9}
    result = run(case)
    assert_promise(result, iris_error(result), 2e-2)
    assert result["end_time"] == 2.5e-9
    # No passes can judge a case without results, and the user may want none.
    assert run(case | {"Spectra/Frequencies": 0})["passes"] == 1
    assert run(case | {"Solver/Accuracy": "None"})["passes"] == 1


def test_a_long_ringing_gets_the_mesh_that_its_end_time_needs(run):
    # The phase drifts with each period, which no rule for the size of the cells foresees.
    result = run(RING | {"Initial field/E": "0; sin(7*pi*x); 0", "Solver/End time": 40,
                         "Probe p/Position": 0.5})
    rows = result.table("probe-p")
    assert_promise(result, abs(rows["Ey"] + np.cos(7 * np.pi * rows["time"])).max(), 2e-2)


def test_what_the_user_states_stays(run):
    degree = run(IRIS | {"Mesh/Degree": (3, 0, 3), "Solver/Accuracy": 5e-4})
    assert [found[1] for found in passes(degree)[1:]] == (degree["passes"] - 1) * [3]
    assert_promise(degree, iris_error(degree), 5e-4)

    cells = run(IRIS | {"Mesh/Root cells": (5, 1, 9), "Solver/End time": 4e-9})
    assert {found[0] for found in passes(cells)} == {36}
    assert cells["end_time"] == 4e-9
    assert_promise(cells, iris_error(cells), 1e-3)


# The first two meshes for 0.2 damp the notch away, and so agree.
@pytest.mark.parametrize("accuracy", [1e-3, 0.2])
def test_a_notch_needs_no_waiting(run, accuracy):
    result = run(verification("notch") | {"Solver/Accuracy": accuracy})
    frequency, s = result.scattering()
    assert_promise(result, abs(s[:, 0, 0] - EXACT["notch_reflection"](frequency)).max(), accuracy)
    # The signal falls to a thousandth in 1.4e-6.
    assert result["end_time"] < 2e-8


def test_a_far_field_rings_on_beyond_the_run(run):
    ceramic = {"Object sphere/Material": "dielectric", "Object sphere/Permittivity": 38,
               "Source radar/Frequency range": (0, 7e9), "Spectra/Frequencies": 3,
               "Spectra/Frequency range": (4.5e9, 5e9), "Solver/Accuracy": 0.2}
    result = run(example("sphere") | ceramic, threads=2)
    rows = result.table("far-field-back")
    exact = np.array([EXACT["sphere_far_field"](f, 5, 38, 180, 0)[0] for f in rows["frequency"]])
    assert_promise(result, abs((rows["E_theta_re"] + 1j * rows["E_theta_im"]) / exact - 1).max(),
                   0.2)
    # The resonance between these frequencies has kept a third of its amplitude by then.
    assert result["end_time"] < 4e-9


def test_the_mesh_follows_a_pulse_that_goes_far(run):
    result = run(verification("far-pulse") | {"Mesh/Upper corner": (10, 10),
                                              "Probe far/Position": (8, 6)})
    rows = result.table("probe-far")
    exact = EXACT["pulse_response"](rows["time"], 0, 2,
                                    lambda f: -np.pi * f / 2 * hankel2(0, 20 * np.pi * f))
    assert_promise(result, abs(rows["Ez"] - exact).max() / abs(exact).max(), 1e-2)
    assert result["adaptations"] > 10


@pytest.mark.parametrize("change, cause", [
    ({"Solver/Maximum passes": 2, "Solver/Accuracy": 1e-4}, "Maximum passes"),
    ({"Solver/End time": 1.5e-9}, "End time")], ids=["passes", "end"])
def test_a_limit_is_named_and_the_error_still_holds(run, change, cause):
    result = run(IRIS | change)
    assert re.search("Accuracy .* is not reached.*" + cause, result["warnings"][-1])
    assert iris_error(result) <= 2 * result["result_error"]


def test_without_memory_the_best_result_stays(run):
    case = verification("notch") | {"Solver/Accuracy": 1e-4}
    result = run(case | {"Solver/Memory limit": 2e-4})
    assert "Memory limit" in result["warnings"][-1]
    assert_same_tables(result, run(case | {"Solver/Maximum passes": result["passes"]}))


def test_a_port_in_the_near_field_is_found_out(run):
    near = (box("Mesh", (0, 0, -3), (22.86, 10.16, 4.5))
            | box("Port input", (0, 0, -3), (22.86, 10.16, -3))
            | box("Port output", (0, 0, 4.5), (22.86, 10.16, 4.5)))
    result = run(IRIS | near)
    assert "Move it away" in result["warnings"][-1]
    assert 1e-3 < iris_error(result, 3) <= 2 * result["result_error"]


@pytest.mark.parametrize("signal_number, status, change", [
    (signal.SIGKILL, -signal.SIGKILL, {}), (signal.SIGTERM, 1, {}),
    (signal.SIGKILL, -signal.SIGKILL, {"Checkpoint/Interval": 3e-10})],
    ids=["killed", "interrupted", "killed with an interval"])
def test_a_run_resumes_in_its_pass(run, signal_number, status, change):
    case = IRIS | {"Probe p/Position": (9, 5, 9), "Resonances r/Position": (9, 5, 9)} | change
    folder, process = run.start(case)
    next(line for line in process.stdout if line.startswith("Pass 1"))
    while not (folder / "checkpoint.bin").exists() and process.poll() is None:
        pass
    process.send_signal(signal_number)
    finish(folder, process, status)
    resumed, unbroken = run(case, "--resume", folder=folder), run(case)
    assert "Resuming in pass" in resumed.log
    assert (resumed["passes"], resumed["steps"]) == (unbroken["passes"], unbroken["steps"])
    assert_same_tables(resumed, unbroken)


def test_processes_change_nothing(run):
    case = example("dipole") | {"Solver/Accuracy": 0.1, "Solver/Precision": "double"}
    one, two = run(case), run(case, ranks=2)
    assert two["result_error"] == pytest.approx(one["result_error"], rel=1e-2)
    assert_same_tables(one, two, 1e-6)


RING = NATURAL | {"Dimension": 1, "Initial field/E": "0; sin(pi*x); 0"} | box("Mesh", 0, 1)


def test_an_initial_field_is_refined_too(run):
    result = run(RING | section("Solver", End_time=50.3, Accuracy=1e-6) | {"Probe p/Position": 0.3})
    rows = result.table("probe-p")
    error = abs(rows["Ey"] / np.sin(0.3 * np.pi) - np.cos(np.pi * rows["time"])).max()
    assert_promise(result, error, 1e-6)


@pytest.mark.parametrize("case, cause", [
    (IRIS | {"Solver/Accuracy": 1}, "One percent is 1e-2"),
    (IRIS | {"Solver/Accuracy": 0}, "Solver/Accuracy"),
    (IRIS | {"Spectra/Frequencies": 0}, "the case has none"),
    (IRIS | {"Mesh/Surfaces": "staircase"}, "Mesh/Surfaces: has an error that passes cannot tell"),
    (IRIS | {"Adaptivity/Strategy": "paper"}, "Adaptivity/Strategy: has an error"),
    (IRIS | {"Length unit": "m", "Object window/Upper corner": (16.43, 5, 1.5)}, "Length unit"),
    (RING, "End time: is missing")])
def test_bad_requests_are_refused(run, case, cause):
    assert cause in run(case, status=2).log


def open_slab(**changes):
    """A dielectric slab on a plane of symmetry, whose mode reaches beyond the domain."""
    return (NATURAL | box("Mesh", (0, 0), (2, 1.2))
            | {"Dimension": 2, "Boundary/Default": "pml", "Boundary/Y lower": "pmc",
               "Spectra/Frequencies": 5, "Solver/Accuracy": 1e-3}
            | box("Object slab", (0, 0), (2, 0.25), Permittivity=4)
            | box("Port a", (0, 0), (0, 1), Direction="+x", Mode=1, Excite="true",
                  Frequency_range=(0.4, 0.5))
            | box("Port b", (2, 0), (2, 1), Direction="-x", Mode=1) | changes)


def slab_error(result):
    def beta(k):
        across = brentq(lambda q: q * np.tan(q / 4) - np.sqrt(3 * k * k - q * q), 0, 3 ** 0.5 * k)
        return np.sqrt(4 * k * k - across * across)

    frequency, s = result.scattering()
    delay = np.exp([-2j * beta(2 * np.pi * f) for f in frequency])
    return max(abs(s[:, 0, 0]).max(), abs(s[:, 1, 0] - delay).max())


def test_passes_move_the_rim_of_an_open_line_away(run):
    result = run(open_slab())
    assert_promise(result, slab_error(result), 1e-3)
    assert "away from its line: the domain reaches from" in result.log


@pytest.mark.parametrize("obstacle", [
    {"Mesh/Root cells": (4, 3)},
    box("Object lid", (0, 1.1), (2, 1.1), Material="pec")])
def test_a_rim_that_cannot_move_is_named(run, obstacle):
    result = run(open_slab(**obstacle))
    assert 1e-3 < slab_error(result) <= 2 * result["result_error"]
    assert any("has a rim" in text for text in result["warnings"])
