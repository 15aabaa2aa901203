"""Fixed meshes against exact solutions."""

import numpy as np
import pytest

from harness import NATURAL, assert_same_tables, box, exact, section, verification

RING, OBLIQUE = verification("ring-1d"), verification("oblique-3d")
RECTANGLE = verification("rectangle-2d")


def order(coarse, fine, ratio=2):
    return np.log(coarse["error"] / fine["error"]) / np.log(ratio)


@pytest.mark.parametrize("degree, cells", enumerate([128, 32, 8, 8, 6, 4, 4]))
def test_order_in_1d(run, degree, cells):
    case = RING | {"Mesh/Degree": degree, "Solver/Integrator": "order 8"}
    results = [run(case | {"Mesh/Root cells": n}) for n in (cells, 2 * cells)]
    assert order(*results) == pytest.approx(degree + 1, abs=0.2)


@pytest.mark.parametrize("hanging", [False, True], ids=["conforming", "hanging"])
@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_order_in_3d(run, degree, hanging):
    case = OBLIQUE | {"Mesh/Degree": degree, "Solver/End time": 0.15}
    if hanging:
        case |= box("Refinement corner", (0, 0, 0), (1, 0.5, 0.5), Level=1)
    sizes = (6, 8) if degree == 1 else (4, 6)
    coarse, fine = (run(case | {"Mesh/Root cells": (n, n, n)}) for n in sizes)
    assert fine["level_difference_max"] == hanging
    assert order(coarse, fine, sizes[1] / sizes[0]) == pytest.approx(degree + 1, abs=0.3)


@pytest.mark.parametrize("local", ["false", "true"])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_order_across_three_levels_at_a_periodic_side(run, degree, local):
    wave = "sin(2*pi*(3*x + 4*y - 5*t))"
    case = (NATURAL | {"Dimension": 2, "Boundary/Default": "periodic"}
            | box("Mesh", (0, 0), (1 / 3, 1 / 4), Degree=degree, Hanging_nodes="any level")
            | box("Refinement corner", (0, 0), (1 / 24, 1 / 32), Level=3)
            | exact(f"0; 0; {wave}", f"0.8*{wave}; -0.6*{wave}; 0")
            | section("Solver", End_time=0.05, Integrator="order 4", Local_time_stepping=local))
    coarse, fine = (run(case | {"Mesh/Root cells": (n, n)}) for n in (8, 16))
    assert fine["level_difference_max"] == 3
    assert ("Local time steps" in fine.log) == (local == "true")
    assert order(coarse, fine) == pytest.approx(degree + 1, abs=0.25)


def test_order_where_each_side_is_finer_along_another_axis(run):
    case = (RECTANGLE | box("Refinement left", (0, 0), (1 / 6, 1 / 4), Level=(1, 0), Degree=(3, 4))
            | box("Refinement right", (1 / 6, 0), (1 / 3, 1 / 4), Level=(0, 1), Degree=(4, 3)))
    results = [run(case | {"Mesh/Root cells": (n, n)}) for n in (4, 8)]
    assert order(*results) == pytest.approx(4, abs=0.25)


def test_error_falls_exponentially_with_the_degree(run):
    case = RECTANGLE | {"Mesh/Root cells": (2, 2), "Solver/Integrator": "order 8"}
    errors = np.array([run(case | {"Mesh/Degree": p})["error"] for p in range(1, 8)])
    assert (errors[1:] < errors[:-1] / 6).all(), errors
    assert errors[-1] < 1e-7


@pytest.mark.parametrize("integrator, drift", [
    ("leapfrog", 2e-3), ("symplectic 4", 1e-6), ("order 4", 1e-5), ("order 8", 1e-9)])
def test_centered_flux_keeps_the_energy(run, integrator, drift):
    case = (RECTANGLE | section("Solver", Flux="centered", Integrator=integrator, End_time=8)
            | box("Refinement corner", (0, 0), (0.08, 0.06), Level=1))
    result = run(case)
    energy = result.table("history")["energy"]
    assert energy[0] == pytest.approx(1 / 96, rel=1e-7)
    assert abs(energy / energy[0] - 1).max() < drift
    assert result["error"] < (0.05 if integrator == "leapfrog" else 1e-3)


def test_upwind_flux_only_loses_energy(run):
    energy = run(RECTANGLE | {"Mesh/Degree": 1}).table("history")["energy"]
    assert (np.diff(energy) < 0).all()


def test_fresnel(run):
    assert run(verification("half-space-1d"))["error"] < 1e-6


@pytest.mark.parametrize("side, reflection", [("pec", -1), ("pmc", 1), ("radiation", 0)])
def test_a_pulse_meets_a_boundary(run, side, reflection):
    there, back = "exp(-(x - t + 5)^2)", f"({reflection})*exp(-(x + t - 5)^2)"
    result = run(NATURAL | {"Dimension": 1, "Boundary/Default": side, "Solver/End time": 10}
                 | box("Mesh", -10, 0, Root_cells=30, Degree=6)
                 | exact(f"0; {there} + {back}; 0", f"0; 0; {there} - {back}"))
    energy = result.table("history")["energy"]
    assert result["error"] < 1e-5
    assert energy[-1] / energy[0] == pytest.approx(reflection ** 2, abs=1e-6)


def test_conductivity_damps_a_standing_wave(run):
    # 2 E'' + 12 E' + 50 E = 0 at the wavenumber sqrt(50), so E goes as exp((-3 + 4i) t).
    k = 50 ** 0.5
    result = run(NATURAL | {"Dimension": 1, "Solver/End time": 0.5}
                 | box("Mesh", 0, np.pi / k, Root_cells=6, Degree=5)
                 | box("Object lossy", -1, 1, Permittivity=2, Conductivity=12)
                 | exact(f"0; sin({k}*x) * exp(-3*t) * cos(4*t); 0",
                         f"0; 0; {k}/25 * cos({k}*x) * exp(-3*t) * (3*cos(4*t) - 4*sin(4*t))"))
    assert result["error"] < 1e-6


def test_si_and_natural_units_agree(run):
    c, impedance = 299792458.0, 376.730313668
    common = ({"Dimension": 1, "Output/Field interval": "never", "Probe p/Position": 0.3,
               "Initial field/E": "0; sin(pi*x); 0"} | box("Mesh", 0, 1, Degree=3)
              | box("Object lossy", 0.5, 1, Permittivity=3))
    natural = run(common | {"Units": "natural", "Solver/End time": 2,
                            "Object lossy/Conductivity": 0.7})
    si = run(common | {"Length unit": "mm", "Solver/End time": 2e-3 / c,
                       "Object lossy/Conductivity": 0.7e3 / impedance})
    np.testing.assert_allclose(si.field("p") * np.repeat([1, impedance], 3), natural.field("p"),
                               atol=1e-8)
    np.testing.assert_allclose(si.table("history")["energy"] * impedance * c / 1e-3,
                               natural.table("history")["energy"], rtol=1e-8)


def test_single_precision_has_its_floor(run):
    case = RING | {"Mesh/Degree": 7, "Solver/Integrator": "order 8"}
    assert run(case)["error"] < 1e-9 < run(case | {"Solver/Precision": "single"})["error"] < 1e-5


MIXED = (OBLIQUE | section("Mesh", Root_cells=(3, 2, 2), Degree=(2, 1, 2))
         | box("Refinement corner", (0, 0, 0), (0.5, 0.5, 0.5), Level=(1, 0, 1), Degree=(2, 3, 2))
         | section("Probe line", From=(0.1, 0.1, 0.1), To=(1.9, 0.8, 0.9), Points=7)
         | section("Solver", End_time=0.1, Local_time_stepping="false"))


def test_the_kernels_can_be_chosen(run):
    # tests/unit/maxwell_operator.cc holds each set to the assembled operator.
    portable = run(MIXED, environment={"HPMAXWELL_KERNELS": "portable"})
    assert portable["kernels"] == "portable"
    assert_same_tables(portable, run(MIXED | {"Solver/Operator": "assembled"}), 1e-12)


def test_assembled_operator_equals_the_tabulated(run):
    assert_same_tables(run(MIXED | {"Solver/Operator": "assembled"}), run(MIXED), 1e-12)
