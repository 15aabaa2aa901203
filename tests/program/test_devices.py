"""Absorbing layers, sources, far fields and geometry."""

import re
import runpy

import numpy as np
import pytest

import cases
from harness import NATURAL, PRM, box, decibels, example, section

PLANE = NATURAL | {"Dimension": 2}


def pulse(time, lowest, highest):
    """What a Frequency range stands for."""
    width = 2 * np.sqrt(np.log(10)) / (np.pi * (highest - lowest))
    late = time - 4 * width
    return np.exp(-(late / width) ** 2) * np.sin(np.pi * (lowest + highest) * late)


@pytest.mark.parametrize("mode", ["TE10", "TM10"])
@pytest.mark.parametrize("layer, limit", [({}, -60), ({"Boundary/PML cells": 2}, -45)])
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


LINE = NATURAL | {"Dimension": 1} | box("Mesh", -8, 8, Root_cells=40, Degree=5)


def test_a_separable_current(run):
    # Ez = sin(pi x) sin(pi y) t^2 in the unit square.
    result = run(PLANE | {"Solver/End time": 1}
                 | box("Mesh", (0, 0), (1, 1), Root_cells=(4, 4), Degree=5)
                 | section("Source s", J="0; 0; -sin(k*x)*sin(k*y) * (2*t + 2*k^2*t^3/3)",
                           Constants="k=pi")
                 | section("Exact field", E="0; 0; sin(pi*x)*sin(pi*y)*t^2",
                           H="-pi*sin(pi*x)*cos(pi*y)*t^3/3; pi*cos(pi*x)*sin(pi*y)*t^3/3; 0"))
    assert result["error"] < 1e-6
    assert "every step" not in result.log


def test_a_moving_current(run):
    # A current at half the speed of light carries the field Ey = g, Hz = 2 g along.
    g = "exp(-4*(x - t/2 + 3)^2)"
    fields = {"E": f"0; {g}; 0", "H": f"0; 0; 2*{g}"}
    result = run(LINE | {"Solver/End time": 8, "Source s/J": f"0; 12*(x - t/2 + 3)*{g}; 0"}
                 | section("Initial field", **fields) | section("Exact field", **fields))
    assert result["error"] < 1e-4


def test_a_dipole_in_1d_radiates_half_its_moment_each_way(run):
    result = run(LINE | {"Solver/End time": 20, "Boundary/Default": "radiation",
                         "Probe p/Position": 3}
                 | section("Source s", Type="dipole", Position=0.13, Moment=(0, 3, 0),
                           Frequency_range=(0.2, 0.8)))
    rows = result.table("probe-p")
    np.testing.assert_allclose(rows["Ey"], -1.5 * pulse(rows["time"] - 2.87, 0.2, 0.8), atol=1e-3)


def test_a_dipole_has_hertzs_far_field(run):
    rows = run(example("dipole")).table("far-field-pattern")
    sine = np.sin(np.radians(rows["theta"]))
    np.testing.assert_allclose(rows["directivity"], 1.5 * sine ** 2, atol=5e-3)
    # j omega mu I l / (4 pi) in volts, and r in millimetres.
    amplitude = 1e3 * 2 * np.pi * 1e10 * 1e-7 * 1e-3
    np.testing.assert_allclose((rows["E_theta_re"] + 1j * rows["E_theta_im"]) / amplitude,
                               1j * sine, atol=5e-3)


def test_the_sphere_against_mie(run):
    mie = runpy.run_path(PRM.parent / "contrib/compare/exact.py")["sphere_back_scatter"]
    rows = run(example("sphere") | {"Mesh/Geometry level": 2}).table("far-field-back")
    assert np.interp(1e10, rows["frequency"], rows["rcs"]) == pytest.approx(mie(1e10, 5), rel=0.15)


@pytest.mark.parametrize("direction, polarization", [
    ((1, 0), (0, 0, 1)), ((-0.6, 0.8), (0.48, 0.36, 0.8))])
def test_a_plane_wave_scatters_nothing_in_vacuum(run, direction, polarization):
    result = run(PLANE | {"Solver/End time": 11, "Boundary/Default": "radiation"}
                 | box("Mesh", (-1, -1), (1, 1), Degree=4)
                 | box("Source s", (-0.5, -0.5), (0.5, 0.5), Type="plane wave", Direction=direction,
                       Polarization=polarization, Frequency_range=(0.2, 1.2))
                 | {"Probe in/Position": (0, 0)}
                 | section("Probe out", From=(-0.9, 0.7), To=(0.9, 0.7), Points=9))
    delay = 0.5 * np.abs(direction).sum()
    expected = np.outer(pulse(result.table("probe-in")["time"] - delay, 0.2, 1.2), polarization)
    np.testing.assert_allclose(result.field("in")[:, :3], expected, atol=1e-3)
    assert decibels(result.field("out")) < -70


@pytest.mark.parametrize("thickness", [0, 0.003])
def test_a_thin_slanted_wall_does_not_leak(run, thickness):
    result = run(PLANE | {"Solver/End time": 4}
                 | box("Mesh", (-1, -1), (1, 1), Root_cells=(5, 5), Degree=1)
                 | box("Object wall", (0, -3), (thickness, 3), Material="pec", Rotation=27)
                 | section("Source s", Type="dipole", Position=(-0.7, -0.3), Moment=(1, 1, 1),
                           Frequency_range=(0, 2))
                 | {"Probe near/Position": (-0.5, 0.3), "Probe far/Position": (0.4, 0.1)})
    assert abs(result.field("near")).max() > 0.1
    assert not result.field("far").any()


@pytest.mark.parametrize("thickness", [0, 1], ids=["sheet", "solid"])
@pytest.mark.parametrize("mesh", [
    {"Mesh/Geometry level": 1}, {"Mesh/Geometry level": 2, "Mesh/Hanging nodes": "any level"}])
def test_a_staircase_hardly_absorbs(run, thickness, mesh):
    # A pulse runs along a flare whose steps are up to a tenth of its wavelength high.
    wave = "exp(-((x + 3)/1.2)^2)*sin(2*pi*x)"
    slope = np.arctan(0.2)
    result = run(PLANE | {"Solver/End time": 10} | mesh
                 | box("Mesh", (-6, 0), (10, 1.2), Root_cells=(40, 6), Degree=4)
                 | box("Object roof", (-6, 0.4), (0, 1.2), Material="pec")
                 | box("Object flare", (-2.1, -thickness), (2.1, 0), Material="pec",
                       Rotation=np.degrees(slope),
                       Translation=(2 - thickness / 2 * np.sin(slope),
                                    0.8 + thickness / 2 * (1 + np.cos(slope))))
                 | section("Initial field", E=f"0; {wave}; 0", H=f"0; 0; {wave}"))
    energy = result.table("history")["energy"]
    assert energy[-1] > 0.98 * energy[0]


def test_an_object_that_the_mesh_misses_is_refused(run):
    speck = section("Object speck", Shape="sphere", Center=(0.13, 0.71), Radius=1e-3,
                    Permittivity=4)
    assert "speck" in run(cases.BLOB | speck, status=2).log


def test_a_case_that_nothing_drives_says_so(run):
    case = cases.PORTS | {"Port a/Excite": None, "Port b/Excite": None, "Solver/End time": 1}
    assert ["Excite = true" in text for text in run(case)["warnings"]] == [True]
    assert "Excite = true" in run(case, "--check").log


@pytest.mark.parametrize("buried", [
    box("Source s", (1.2, 1.2), (1.4, 1.4), J="0; 0; sin(t)")
    | box("Object m", (1, 1), (2, 2), Material="pec"),
    section("Source s", Type="dipole", Position=(-1.03, -1.03), Frequency_range=(0, 6))
    | section("Object m", Shape="sphere", Center=(-1.25, -1.25), Radius=0.2, Material="pec")
    | {"Mesh/Geometry level": 0}], ids=["metal", "staircase"])
def test_a_source_in_metal_says_so(run, buried):
    warnings = run(cases.BLOB | buried | {"Solver/End time": 0.1})["warnings"]
    assert ["Source s" in text and "drives nothing" in text for text in warnings] == [True]


@pytest.mark.parametrize("level, n_warnings", [(0, 1), (4, 0)])
def test_a_dipole_that_the_staircase_cuts_says_so(run, level, n_warnings):
    # The ball fills its root cell at level 0, and the dipole sits on that cell's corner.
    result = run(PLANE | {"Solver/End time": 0.1}
                 | box("Mesh", (-1, -1), (1, 1), Root_cells=(4, 4), Geometry_level=level)
                 | section("Object ball", Shape="sphere", Center=(0.25, 0.25), Radius=0.2,
                           Material="pec")
                 | section("Source s", Type="dipole", Position=(0, 0), Frequency_range=(0, 2)))
    assert ["Source s" in text for text in result["warnings"]] == n_warnings * [True]


def test_check_reports_the_mesh_and_the_captured_volume(run):
    case = (PLANE | {"Solver/End time": 1} | box("Mesh", (-1, -1), (1, 1), Geometry_level=5)
            | section("Object disc", Shape="sphere", Radius=0.61, Permittivity=2)
            | box("Object bar", (0.713, -0.5), (0.9, 0.377), Material="pec"))
    result = run(case, "--check")
    volumes = {name: (float(captured), float(true)) for name, captured, true in re.findall(
        r"Object (\w+): captured volume (\S+), true volume (\S+)", result.log)}
    assert volumes["disc"] == pytest.approx(2 * (np.pi * 0.61 ** 2,), rel=2e-3)
    assert volumes["bar"] == pytest.approx(2 * (0.187 * 0.877,), rel=1e-5)
    assert re.search(r"\d+ cells, \d+ unknowns, memory about", result.log)
    assert re.search(r"time step \S+ is limited by the cell", result.log)


def test_energy_decay_waits_for_the_sources(run):
    # The first pulse has left long before the second starts.
    result = run(LINE | {"Boundary/Default": "radiation"}
                 | section("Solver", End_time=200, Energy_decay=1e-6)
                 | {"Source s/J": "0; exp(-x^2) * (exp(-(t - 5)^2) + exp(-(t - 50)^2)); 0"})
    history = result.table("history")
    assert 58 < result["end_time"] < 64
    assert history["energy"][-1] < 1e-6 * history["energy"].max()
    assert history["time"][-1] == result["end_time"]
