"""Sources, far fields and geometry."""

import re
import runpy

import numpy as np
import pytest
from scipy.special import hankel2

from harness import NATURAL, PRM, box, by_hand, decibels, section

PLANE = NATURAL | {"Dimension": 2}


def pulse(time, lowest, highest):
    """What a Frequency range stands for."""
    width = 2 * np.sqrt(np.log(10)) / (np.pi * (highest - lowest))
    late = time - 4 * width
    return np.exp(-(late / width) ** 2) * np.sin(np.pi * (lowest + highest) * late)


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


def test_a_small_current_in_a_domain_far_below_the_wavelength(run):
    # The domain is a hundredth of the longest wavelength, and the box a quarter of a root cell.
    result = run(PLANE | {"Solver/End time": 140, "Boundary/Default": "pml"}
                 | box("Mesh", (-0.5, -0.5), (0.5, 0.5), Root_cells=(3, 3))
                 | box("Source s", (-0.04, -0.04), (0.04, 0.04),
                       J="0; exp(-((t - 48)/12)^2) * sin(0.3*(t - 48)); 0")
                 | section("Probe p", Position=(0.37, 0.15), Interval=1))
    rows, k, r = result.table("probe-p"), np.array([0.06, 0.2, 0.5]), np.hypot(0.37, 0.15)
    late = rows["time"] - 48
    phases = np.exp(-1j * np.outer(k, late))
    current = 0.08 ** 2 * phases @ (np.exp(-(late / 12) ** 2) * np.sin(0.3 * late))
    np.testing.assert_allclose(phases @ rows["Hz"] / current,
                               1j * k / 4 * 0.37 / r * hankel2(1, k * r), rtol=1.5e-2)
    assert result["warnings"] == []


def test_a_dipole_in_1d_radiates_half_its_moment_each_way(run):
    result = run(LINE | {"Solver/End time": 20, "Boundary/Default": "radiation",
                         "Probe p/Position": 3}
                 | section("Source s", Type="dipole", Position=0.13, Moment=(0, 3, 0),
                           Frequency_range=(0.2, 0.8)))
    rows = result.table("probe-p")
    np.testing.assert_allclose(rows["Ey"], -1.5 * pulse(rows["time"] - 2.87, 0.2, 0.8), atol=1e-3)


def test_a_dipole_has_hertzs_far_field(run):
    rows = run(by_hand("dipole", (3, 3, 3), 3, 0.7e-9)).table("far-field-pattern")
    sine = np.sin(np.radians(rows["theta"]))
    np.testing.assert_allclose(rows["directivity"], 1.5 * sine ** 2, atol=5e-3)
    # j omega mu I l / (4 pi) in volts, and r in millimetres.
    amplitude = 1e3 * 2 * np.pi * 1e10 * 1e-7 * 1e-3
    np.testing.assert_allclose((rows["E_theta_re"] + 1j * rows["E_theta_im"]) / amplitude,
                               1j * sine, atol=5e-3)


def test_a_dipole_far_below_the_wavelength_has_hertzs_directivity(run):
    # The box is a fifteenth of the wavelength wide, and nearly all power through it is reactive.
    result = run(by_hand("dipole", (3, 3, 3), 3, 0.7e-9) | {
        "Spectra/Frequency range": (1e9, 1e9), "Source dipole/Frequency range": (0, 18e9)})
    rows = result.table("far-field-pattern")
    np.testing.assert_allclose(rows["directivity"], 1.5 * np.sin(np.radians(rows["theta"])) ** 2,
                               atol=5e-3)


@pytest.mark.parametrize("mesh, tolerance", [
    ({}, 0.01), ({"Mesh/Surfaces": "staircase", "Mesh/Degree": 2}, 0.15)], ids=["cut", "staircase"])
def test_the_sphere_against_mie(run, mesh, tolerance):
    mie = runpy.run_path(PRM.parent / "contrib/compare/exact.py")["sphere_back_scatter"]
    rows = run(by_hand("sphere", (3, 3, 6), 3, 0.55e-9) | mesh).table("far-field-back")
    assert np.interp(1e10, rows["frequency"], rows["rcs"]) == pytest.approx(mie(1e10, 5),
                                                                            rel=tolerance)


@pytest.mark.parametrize("direction, polarization", [
    ((1, 0), (0, 0, 1)), ((-0.6, 0.8), (0.48, 0.36, 0.8))])
def test_a_plane_wave_scatters_nothing_in_vacuum(run, direction, polarization):
    result = run(PLANE | {"Solver/End time": 11, "Boundary/Default": "radiation"}
                 | box("Mesh", (-1, -1), (1, 1), Root_cells=(8, 8), Degree=4)
                 | box("Source s", (-0.5, -0.5), (0.5, 0.5), Type="plane wave", Direction=direction,
                       Polarization=polarization, Frequency_range=(0.2, 1.2))
                 | {"Probe in/Position": (0, 0)}
                 | section("Probe out", From=(-0.9, 0.7), To=(0.9, 0.7), Points=9))
    delay = 0.5 * np.abs(direction).sum()
    expected = np.outer(pulse(result.table("probe-in")["time"] - delay, 0.2, 1.2), polarization)
    np.testing.assert_allclose(result.field("in")[:, :3], expected, atol=1e-3)
    assert decibels(result.field("out")) < -70


@pytest.mark.parametrize("surfaces", ["cut", "staircase"])
@pytest.mark.parametrize("thickness", [0, 0.003])
def test_a_thin_slanted_wall_does_not_leak(run, thickness, surfaces):
    result = run(PLANE | {"Solver/End time": 4, "Mesh/Surfaces": surfaces}
                 | box("Mesh", (-1, -1), (1, 1), Root_cells=(5, 5), Degree=1)
                 | box("Object wall", (0, -3), (thickness, 3), Material="pec", Rotation=27)
                 | section("Source s", Type="dipole", Position=(-0.7, -0.3), Moment=(1, 1, 1),
                           Frequency_range=(0, 2))
                 | {"Probe near/Position": (-0.5, 0.3), "Probe far/Position": (0.4, 0.1)})
    assert abs(result.field("near")).max() > 0.1
    assert not result.field("far").any()


@pytest.mark.parametrize("thickness", [0, 1], ids=["sheet", "solid"])
@pytest.mark.parametrize("mesh", [
    {"Mesh/Geometry level": 1}, {"Mesh/Surfaces": "staircase", "Mesh/Geometry level": 1},
    {"Mesh/Surfaces": "staircase", "Mesh/Hanging nodes": "any level"}])
def test_a_slanted_wall_hardly_absorbs(run, thickness, mesh):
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


@pytest.mark.parametrize("mesh", [{}, {"Mesh/Surfaces": "staircase", "Mesh/Geometry level": 5}])
def test_check_reports_the_mesh_and_the_captured_volume(run, mesh):
    case = (PLANE | {"Solver/End time": 1} | box("Mesh", (-1, -1), (1, 1)) | mesh
            | section("Object disc", Shape="sphere", Radius=0.61, Permittivity=2)
            | box("Object bar", (0.713, -0.5), (0.9, 0.377), Material="pec"))
    result = run(case, "--check")
    volumes = {name: (float(captured), float(true)) for name, captured, true in re.findall(
        r"Object (\w+): captured volume (\S+), true volume ([-+.e\d]+)", result.log)}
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
