"""Edge functions in whole runs: against known answers, and against grids graded without them."""

import runpy

import numpy as np
import pytest

import cases
from harness import NATURAL, PRM, assert_same_tables, box, section

EXACT = runpy.run_path(PRM.parent / "contrib/compare/exact.py")
STUDY = runpy.run_path(PRM.parent / "contrib/compare/metal_edges.py")
L_SHAPE, SLIT, FICHERA = (STUDY["CAVITIES"][name] for name in ("L-shape", "slit", "Fichera"))
PLANE = NATURAL | {"Dimension": 2}
NO_METAL = dict.fromkeys(f"Object metal/{entry}" for entry in ("Lower corner", "Upper corner"))


def resonance(result, column):
    rows = result.table("probe-p")
    return EXACT["strongest_frequency"](rows["time"], rows[column] - rows[column].mean())


def error(run, cavity, entries):
    return abs(resonance(run(cavity.case | entries), cavity.column) / cavity.frequency() - 1)


def graded(level, *points):
    """No functions, but cells that shrink towards some points of a plane."""
    entries = {"Mesh/Edge functions": "false"}
    for i, (x, y) in enumerate(points):
        entries |= box(f"Refinement {i}", (x - 1e-6, y - 1e-6), (x + 1e-6, y + 1e-6), Level=level)
    return entries


@pytest.mark.parametrize("cavity", [L_SHAPE, SLIT], ids=["L-shape", "slit"])
@pytest.mark.parametrize("entries", [
    {}, {"Solver/Flux": "centered"}, {"Solver/Precision": "single"},
    box("Refinement a", (-0.4, 0.1), (-0.1, 0.4), Level=1, Degree=(4, 5))],
    ids=["upwind", "centered", "single", "hanging"])
def test_a_singular_mode_on_a_plain_grid(run, cavity, entries):
    assert error(run, cavity, entries) < 2e-5
    assert error(run, cavity, entries | {"Mesh/Edge functions": "false"}) > 5e-4


@pytest.mark.parametrize("entries", [
    NO_METAL | section("Object metal", Shape="prism", Points="0, -1; 1, -1; 1, 0; 0, 0"),
    {"Object metal/Upper corner": (0.5, 0)} | box("Object more", (0.3, -1), (2, 0), Material="pec"),
    {"Object metal/Upper corner": (1, 1)} | box("Object hole", (-1, 0), (1, 1), Permittivity=1),
    {"Object metal/Lower corner": (-1, -1), "Object metal/Upper corner": (0, 0),
     "Object metal/Rotation": 90, "Object metal/Translation": (1, 0)},
    {"Dimension": 3, "Probe p/Position": (-0.4, -0.8, 0.3), "Boundary/Z lower": "periodic",
     "Boundary/Z upper": "periodic"} | box("Object metal", (0, -1, 0), (1, 0, 1))
    | box("Mesh", (-1, -1, 0), (1, 1, 1), Root_cells=(4, 4, 2), Degree=(3, 3, 1))],
    ids=["prism", "union", "hole", "turned", "periodic"])
def test_an_edge_is_found_whatever_makes_it(run, entries):
    assert error(run, L_SHAPE, entries) < 1e-5


def test_an_edge_lies_in_a_periodic_side(run):
    # The same cavity, with a wall of its own, shifted by half its width.
    shifted = (box("Mesh", (0, -1), (2, 1)) | box("Object wall", (1, -1), (1, 1), Material="pec")
               | section("Boundary", X_lower="periodic", X_upper="periodic")
               | {"Probe p/Position": (1.6, -0.8), "Initial field/H": "0; 0; x - 2*(x > 1) + y"})
    assert error(run, L_SHAPE, shifted) < 1e-5


@pytest.mark.parametrize("more", [{}, section("Object ball", Shape="sphere", Center=(0.7, -0.05),
                                              Radius=0.2, Permittivity=1 + 1e-9)],
                         ids=["whole", "cut"])
def test_a_sheet_lies_in_a_plane_of_symmetry(run, more):
    half = {"Mesh/Upper corner": (1, 0), "Mesh/Root cells": (8, 4), "Boundary/Y upper": "pmc",
            "Mesh/Geometry level": 0}
    assert error(run, SLIT._replace(case=more | SLIT.case), half) < 3e-5


@pytest.mark.parametrize("cavity, lower, upper, material", [
    (L_SHAPE, (-1, -1), (0, 0), {"Permittivity": 6}),
    (L_SHAPE, (-1, 0), (0, 1), {"Permittivity": 4}),
    (SLIT, (-1, -1), (1, 0), {"Permittivity": 4}), (SLIT, (0, -1), (1, 0), {"Permeability": 3})],
    ids=["block", "diagonal", "strip", "magnetic"])
@pytest.mark.parametrize("cavity_of", [L_SHAPE, SLIT], ids=["Hz", "Ez"])
def test_an_edge_on_a_substrate(run, cavity, lower, upper, material, cavity_of):
    fields = {key: value for key, value in cavity_of.case.items() if "Initial" in key}
    case = ({key: value for key, value in cavity.case.items() if "Initial" not in key} | fields
            | box("Object substrate", lower, upper, **material)
            | {"Mesh/Degree": 4, "Solver/End time": 100})
    # The error without functions falls by a constant factor with each level.
    a, b, c = (resonance(run(case | graded(level, (0, 0))), cavity_of.column) for level in range(3))
    limit = c - (c - b) ** 2 / (c - 2 * b + a)
    assert abs(resonance(run(case), cavity_of.column) - limit) < abs(a - limit) / 20


def test_a_vertex_is_graded(run):
    result = run(FICHERA.case | {"Solver/End time": 80}, threads=2)
    assert resonance(result, "Ex") == pytest.approx(FICHERA.frequency(), rel=5e-4)
    assert "singular functions: 3; vertices graded to level 1: 1" in result.log


@pytest.mark.full
def test_the_echo_of_a_plate_far_off_its_main_lobe(run):
    result = run(STUDY["plate"](30, "V"), threads=2)
    assert STUDY["echo"](result.table("far-field-f")[0], "V") == pytest.approx(
        STUDY["ECHOES"][30, "V"], abs=0.2)
    assert result["warnings"] == []


def test_a_probe_sees_the_singularity(run):
    # The field grows as the distance from a sheet's rim to the power -1/2.
    case = SLIT.case | {"Initial field/E": "0; 0; 0", "Solver/End time": 3, "Probe p/Interval": 3}
    case |= section("Source s", Type="dipole", Position=(-0.7, 0.1), Moment=(1, 0.5, 0),
                    Frequency_range=(0, 1))
    for i, distance in enumerate((1e-3, 1e-4, 1e-5, 0)):
        case |= section(f"Probe {i}", Position=(-distance, 0), Interval=3)
    result = run(case | {"Output/Field interval": 3})
    far, middle, near, on = (result.field(i)[-1, 0] for i in range(4))
    assert (near - middle) / (middle - far) == pytest.approx(10 ** 0.5, rel=0.02)
    assert np.isfinite(on) and (result.folder / "fields/frame-00001.vtu").exists()


def test_a_current_flows_beside_an_edge(run):
    case = (L_SHAPE.case | {"Initial field/H": None, "Solver/End time": 8, "Mesh/Degree": 4}
            | box("Source s", (-0.25, -0.125), (0, 0.25), J="exp(-(t - 3)^2); 0; exp(-(t - 3)^2)"))
    fine, found, plain = (run(case | entries).field("p") for entries in (
        graded(5, (0, 0)), {}, {"Mesh/Edge functions": "false"}))
    assert abs(found - fine).max() < abs(plain - fine).max() / 5


def test_an_edge_lies_in_the_cells_of_a_port(run):
    case = (PLANE | {"Solver/End time": 60, "Spectra/Frequencies": 3}
            | box("Mesh", (0, 0), (1.25, 1), Root_cells=(5, 4), Degree=4)
            | box("Object fin", (0.25, 0), (0.25, 0.5), Material="pec")
            | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true",
                  Frequency_range=(0.65, 0.9))
            | box("Port b", (1.25, 0), (1.25, 1), Direction="-x"))
    coarse, fine = (run(case | graded(level, (0.25, 0.5))).scattering()[1] for level in (2, 3))
    np.testing.assert_allclose(run(case).scattering()[1], 2 * fine - coarse, atol=2e-4)


def test_a_strip_runs_into_an_absorbing_layer(run):
    # A current between the strip and the ground launches a TEM pulse. Half of the line.
    def signal(length):
        return run(NATURAL | {"Solver/End time": 30}
                   | box("Mesh", (0, 0, 0), (2, 2, length), Root_cells=(2, 2, length), Degree=3)
                   | section("Boundary", X_lower="pmc", Z_lower="pmc", Z_upper="pml")
                   | box("Object strip", (0, 1, 0), (1, 1, length), Material="pec")
                   | box("Source s", (0, 0, 0), (1, 1, 1), J="0; (t - 9)*exp(-(t - 9)^2/6); 0")
                   | section("Probe p", Position=(1.05, 1, 6), Interval=0.5)).field("p")[:, 0]

    short, endless = signal(8), signal(20)
    assert abs(short - endless).max() < 1e-3 * abs(endless).max()


@pytest.mark.parametrize("case", [cases.EDGES, cases.EDGES_ADAPTIVE], ids=["fixed", "hp"])
def test_processes_and_threads_change_nothing(run, case):
    alone = run(case)
    assert "vertices graded" in alone.log
    assert_same_tables(alone, run(case, threads=2))
    assert_same_tables(alone, run(case, ranks=3))


def test_local_steps_agree_with_one_step(run):
    case = cases.EDGES | {"Solver/Integrator": "order 4", "Mesh/Edge level": 2}
    local, single = (run(case | {"Solver/Local time stepping": choice})
                     for choice in ("true", "false"))
    assert "Local time steps" in local.log
    assert abs(local.field("p") - single.field("p")).max() < 1e-3 * abs(single.field("p")).max()


def test_the_centered_flux_keeps_the_energy(run):
    history = run(FICHERA.case | {"Mesh/Degree": 2} | section(
        "Solver", Flux="centered", End_time=10, Step_factor=0.25)).table("history")
    assert np.ptp(history["energy"]) < 1e-4 * history["energy"][0]


@pytest.mark.parametrize("objects", [
    box("Object a", (-0.4, -0.3, 0), (0.4, 0.3, 0), Material="pec", Rotation=(10, 20, 30)),
    box("Object a", (-1, -1, 0), (1, 1, 0), Material="pec")
    | section("Object hole", Shape="cylinder", Radius=0.8, Length=1, Permittivity=1),
    section("Object a", Shape="cylinder", Radius=0.8, Length=1, Material="pec")],
    ids=["turned plate", "round aperture", "cylinder"])
def test_edges_in_cut_cells_are_graded_and_named(run, objects):
    case = (NATURAL | box("Mesh", (-1, -1, -1), (1, 1, 1), Root_cells=(8, 8, 8), Degree=1) | objects
            | {"Initial field/H": "0; 0; 1", "Solver/End time": 1})
    for entries, level in (({}, 1), ({"Mesh/Edge level": 2}, 2), ({"Mesh/Geometry level": 0}, 0)):
        assert f"cut cells, which are of level {level} " in run(case | entries, "--check").log


@pytest.mark.parametrize("objects", [
    section("Object a", Shape="sphere", Radius=0.8, Material="pec"),
    box("Object a", (-1, -1, -1), (1, 1, 1), Material="pec")
    | box("Object b", (-0.5, -0.5, -0.5), (0.5, 0.5, 0.5), Permittivity=1, Rotation=(10, 20, 30)),
    section("Object a", Shape="cylinder", Radius=0.8, Length=2, Material="pec")],
    ids=["ball", "hollow", "post"])
def test_smooth_and_hollow_metal_has_no_edges(run, objects):
    case = (NATURAL | box("Mesh", (-1, -1, -1), (1, 1, 1), Root_cells=(8, 8, 8), Degree=1) | objects
            | {"Initial field/H": "0; 0; 1", "Solver/End time": 1})
    assert "etal edges" not in run(case, "--check").log


def test_the_assembled_operator_says_that_it_has_none(run):
    case = L_SHAPE.case | {"Solver/Operator": "assembled", "Solver/End time": 1}
    assert "has no edge functions" in run(case)["warnings"][0]
    assert run(case | {"Mesh/Edge functions": "false"})["warnings"] == []


def test_a_slanted_edge_converges_with_its_level(run):
    # Without the seam at the edge, the first error is three times as large.
    turn = np.exp(1j * np.radians(17))
    *corners, probe = (turn * point + 0.06 + 0.11j
                       for point in (-1 - 1j, -1j, 0, 1, 1 + 1j, -1 + 1j, -0.4 - 0.8j))
    case = (box("Mesh", (-1.5, -1.5), (1.5, 1.5), Root_cells=(9, 9))
            | box("Object metal", (-2, -2), (2, 2))
            | section("Object room", Shape="prism", Permittivity=1,
                      Points="; ".join(f"{z.real}, {z.imag}" for z in corners))
            | {"Probe p/Position": (probe.real, probe.imag), "Solver/End time": 80})
    assert error(run, L_SHAPE, case | {"Mesh/Edge level": 0}) < 7e-3
    assert error(run, L_SHAPE, case | {"Mesh/Edge level": 3}) < 1e-3
