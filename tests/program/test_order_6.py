"""The integrator with long steps, when it is chosen, and what is sampled within them."""

import numpy as np
import pytest

import cases
from harness import NATURAL, box, section, verification

TAKEN = "Steps of order 6 are cheaper"
RING = verification("ring-1d") | {"Mesh/Degree": 6, "Solver/End time": 5,
                                  "Output/Field interval": "never"}


def test_it_is_taken_and_is_cheaper_and_more_accurate(run):
    free, four = run(RING), run(RING | {"Solver/Integrator": "order 4"})
    assert TAKEN in free.log and TAKEN not in four.log
    assert free["updates"] < 0.9 * four["updates"]
    assert free["error"] < four["error"] / 10
    assert free["steps"] == pytest.approx(four["steps"], rel=0.125)
    assert np.diff(free.table("history")["step"]).max() <= 8


@pytest.mark.parametrize("entries", [
    {"Probe p/Position": 0.3}, {"Output/Field interval": 0, "Solver/End time": 0.2},
    {"Probe p/Position": 0.3, "Probe p/Interval": 0.01},
    box("Object lossy", 0, 0.5, Conductivity=1), box("Refinement spot", 0, 0.01, Level=5),
], ids=["probe", "frames", "close samples", "losses", "local steps"])
def test_it_is_not_taken_where_it_would_cost_samples_or_time(run, entries):
    assert TAKEN not in run(RING | entries).log


def test_it_is_taken_without_local_steps_too(run):
    assert TAKEN in run(RING | {"Solver/Local time stepping": "false"}).log


def test_it_needs_the_upwind_flux(run):
    refused = run(RING | section("Solver", Integrator="order 6", Flux="centered"), status=2)
    assert "needs Flux = upwind" in refused.log


def test_it_keeps_a_fast_undamped_resonance_stable(run):
    # The resonance, which no flux damps, sets the step.
    case = (NATURAL | {"Dimension": 1, "Initial field/E": "0; sin(pi*x); 0"} | box("Mesh", 0, 1)
            | box("Object all", -1, 2, Lorentz="1, 300, 0")
            | section("Solver", Integrator="order 6", End_time=2))
    energy = run(case).table("history")["energy"]
    assert (np.diff(energy) < 1e-12 * energy[0]).all()


@pytest.mark.parametrize("entries, limit", [
    ({"Solver/Integrator": "order 4"}, 5e-4), ({"Solver/Integrator": "order 6"}, 2e-6),
    ({"Solver/Integrator": "order 6", "Solver/Precision": "single"}, 1e-5),
    ({"Solver/Integrator": "order 8"}, 2e-6)], ids=str)
def test_ports_are_sampled_within_steps(run, entries, limit):
    # With steps that end on the samples, orders 4 and 8 err by 4e-4 and 8e-7.
    case = cases.PORTS | {"Output/Field interval": "never"}
    result = run(case | entries)
    fine = run(case | section("Solver", Integrator="order 8", Step_factor=0.3))
    for port in ("port-a", "port-b"):
        one, other = result.table(port), fine.table(port)
        np.testing.assert_array_equal(one["time"], other["time"])
        scale = abs(fine.table("port-a")["incident"]).max()
        assert abs(one["outgoing"] - other["outgoing"]).max() < limit * scale


def test_the_samples_of_ports_do_not_shorten_steps(run):
    case = cases.PORTS | {"Output/Field interval": "never"}
    sparse, dense = (run(case | {"Spectra/Frequency range": (0.65, top)}) for top in (0.9, 20))
    assert len(dense.table("port-a")) > 10 * len(sparse.table("port-a"))
    assert dense["updates"] < 1.2 * sparse["updates"]
