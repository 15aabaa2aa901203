"""The results depend on neither the number of ranks nor that of threads."""

import re

import pytest

import cases
from harness import NATURAL, assert_same_tables, box, section, verification

SHARING = r"share their passes over memory on (\d+)"
TINY = cases.BLOB | {"Mesh/Root cells": (1, 1), "Object glass/Lower corner": (-2, -2),
                     "Object glass/Upper corner": (2, 2)}
COARSELY = section("Adaptivity", Strategy="hp", Tolerance=0.05, Maximum_level=1, Maximum_degree=3)
CASES = {
    "fixed": cases.BLOB, "adaptive": cases.ADAPTIVE, "adaptive-3d": cases.ADAPTIVE_3D,
    "local-steps": cases.LOCAL_STEPS, "ports": cases.PORTS, "lines": cases.LINES,
    "plane-wave-and-pml": cases.SCATTERER, "far-field": cases.ANTENNA, "one-cell": TINY,
    "media": cases.MEDIA, "adaptive-media": cases.MEDIA_ADAPTIVE,
    "adaptive-ports": cases.PORTS | COARSELY | {"Port b/Excite": "false"},
    "adaptive-plane-wave-and-pml": cases.SCATTERER | COARSELY,
    "centered": verification("rectangle-2d") | {"Solver/Flux": "centered"}}


@pytest.mark.parametrize("name", CASES)
def test_ranks_and_threads(run, name):
    serial = run(CASES[name])
    assert (serial["adaptations"] > 1) == name.startswith("adaptive")
    if name == "local-steps":
        assert "Local time steps" in serial.log
    for ranks, threads in ((1, 3), (2, 1), (3, 1)):
        result = run(CASES[name], ranks=ranks, threads=threads)
        assert (result["processes"], result["threads"]) == (ranks, threads)
        assert_same_tables(serial, result)
        for key in ("steps", "adaptations", "dofs_max", "cells_max", "level_max", "warnings"):
            assert result[key] == serial[key], key
        assert result.log.count("Reached t") == 1


@pytest.mark.parametrize("ranks", [2, 3])
@pytest.mark.parametrize("change, status, text", [
    ({"Mesh/Degre": 2}, 2, "Degre\""),
    # Only the rank that owns this corner meets the value.
    ({"Initial field/E": "0; 0; sqrt(3.5 - x - y)"}, 2, "finite"),
    ({"Solver/Step factor": 4, "Solver/End time": 100, "Probe line/Interval": 50}, 1, "at time"),
    (box("Source s", (1.5, 1.5), (2, 2), J="0; 0; 1") | {"Probe line/To": (3, 0)}, 2, "outside")],
    ids=["name", "formula", "blow-up", "probe"])
def test_an_error_is_printed_once(run, ranks, change, status, text):
    assert run(cases.BLOB | change, ranks=ranks, status=status).log.count(text) == 1


@pytest.mark.parametrize("case", [
    cases.ADAPTIVE | {"Adaptivity/Anisotropic": "hp"},
    cases.BLOB | box("Refinement strip", (0, 0), (1, 1), Level=(1, 0)), cases.ANY_LEVEL],
    ids=["anisotropic-adaptive", "anisotropic-fixed", "any-level"])
def test_meshes_that_p4est_cannot_hold_take_threads_but_no_ranks(run, case):
    assert_same_tables(run(case), run(case, threads=3))
    assert "process" in run(case, ranks=2, status=2).log


def test_a_large_driven_field_is_the_same_on_two_ranks(run):
    """Beyond 16 MB a process, stages share a pass over memory: first on one side, then on both."""
    case = (NATURAL | {"Solver/End time": 0.04, "Solver/Local time stepping": "false"}
            | box("Mesh", (0, 0, 0), (1, 1, 1), Root_cells=(16, 16, 16), Degree=4)
            | box("Source s", (0.2, 0.3, 0.1), (0.4, 0.5, 0.6), J="0; sin(40*t); 0")
            | {"Initial field/E": "y; z; x"}
            | section("Probe line", From=(0.1, 0.2, 0.1), To=(0.8, 0.9, 0.9), Points=60))
    larger = case | {"Mesh/Root cells": "18, 18, 18", "Solver/End time": 0.01,
                     "Boundary/Z upper": "pml"}
    for each, n_sharing in ((case, []), (larger, ["2"])):
        alone, both = run(each), run(each, ranks=2)
        assert re.findall(SHARING, alone.log) == ["1"]
        assert re.findall(SHARING, both.log) == n_sharing
        assert_same_tables(alone, both)
