"""Cut cells in whole runs: against exact answers, and with everything else."""

import base64
import re
import runpy
import zlib
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from scipy.special import h2vp, hankel2, jv, jvp

import cases
from harness import NATURAL, PRM, assert_same_tables, box, section

STUDY = runpy.run_path(PRM.parent / "contrib/compare/cavities.py")
PLANE = NATURAL | {"Dimension": 2}


@pytest.mark.parametrize("cavity, degree, cells", [
    ("sphere", 1, (8, 16)), ("sphere", 3, (5, 10)), ("tilted_box", 2, (8, 16))])
def test_the_order_is_that_of_the_plain_grid(run, cavity, degree, cells):
    coarse, fine = (run(STUDY[cavity]() | {"Mesh/Root cells": (n, n, n), "Mesh/Degree": degree})
                    for n in cells)
    assert np.log2(coarse["error"] / fine["error"]) > degree + 0.7
    assert 1 / 3 < fine["error_estimate"] / fine["error"] < 3
    assert fine["warnings"] == []


def beside_a_rod(k, layers, distance):
    """Ez behind a rod in a plane wave, without that wave. Layers are radius and index, from the
    inside; a core without an index is metal."""
    total = 0
    for n in range(-20, 21):
        ratio = None
        for (radius, index), outer in zip(layers, [m for _, m in layers[1:]] + [1]):
            x = k * radius
            value, slope = (0, 1) if index is None else (
                jv(n, index * x) + (ratio or 0) * hankel2(n, index * x),
                index * (jvp(n, index * x) + (ratio or 0) * h2vp(n, index * x)))
            ratio = -((slope * jv(n, outer * x) - value * outer * jvp(n, outer * x))
                      / (slope * hankel2(n, outer * x) - value * outer * h2vp(n, outer * x)))
        total += 1j ** n * ratio * hankel2(n, k * distance)
    return total


def disc(name, radius, **entries):
    return section(f"Object {name}", Shape="sphere", Radius=radius, **entries)


@pytest.mark.parametrize("objects, layers", [
    (disc("a", 0.7, Material="pec"), [(0.7, None)]),
    (disc("a", 0.7, Permittivity=2, Conductivity=1.5), [(0.7, np.sqrt(2 - 1.5j / 2))]),
    (disc("a", 0.8, Permittivity=3) | disc("b", 0.77, Permittivity=1),
     [(0.77, 1), (0.8, np.sqrt(3))]),
    (disc("a", 0.97, Permittivity=2) | disc("b", 0.6, Material="pec"),
     [(0.6, None), (0.97, np.sqrt(2))])], ids=["metal", "lossy", "pipe", "coated"])
def test_a_rod_scatters_as_its_series_says(run, objects, layers):
    # The last one all but touches the wave's box, which elements then lie against.
    wave = box("Source s", (-1, -1), (1, 1), Type="plane wave", Direction=(1, 0),
               Polarization=(0, 0, 1), Frequency_range=(0, 0.7))
    case = (PLANE | {"Boundary/Default": "pml", "Solver/End time": 32} | wave
            | box("Mesh", (-2, -2), (2, 2), Root_cells=(8, 8), Degree=4)
            | section("Probe p", Position=(-1.6, 0), Interval=0.2)
            | section("Probe origin", Position=(0, 0), Interval=0.2))
    empty, result = run(case), run(case | objects | section("Probe origin", Position=(1.5, 0)))

    def spectrum(rows):
        return np.exp(-2j * rows["time"]) @ rows["Ez"]

    found = spectrum(result.table("probe-p")) / spectrum(empty.table("probe-origin"))
    assert found == pytest.approx(beside_a_rod(2, layers, 1.6), rel=3e-3)
    assert result["warnings"] == []


def test_a_coaxial_line_runs_into_an_absorbing_layer(run):
    # A TEM pulse between two cylinders, which the layer continues. A quarter of the line.
    pulse = "exp(-2*z^2)/(x^2 + y^2)"
    result = run(NATURAL | {"Solver/End time": 16, "Solver/Precision": "single"}
                 | box("Mesh", (0, 0, -3), (1, 1, 3), Root_cells=(4, 4, 12), Degree=3,
                       Geometry_level=0)
                 | section("Boundary", X_lower="pmc", Y_lower="pmc", Z_lower="pml", Z_upper="pml")
                 | box("Object shield", (0, 0, -3), (1, 1, 3), Material="pec")
                 | section("Object gap", Shape="cylinder", Radius=0.95, Length=9, Permittivity=1)
                 | section("Object wire", Shape="cylinder", Radius=0.55, Length=6, Material="pec")
                 | section("Initial field", E=f"x*{pulse}; y*{pulse}; 0",
                           H=f"-y*{pulse}; x*{pulse}; 0"))
    history = result.table("history")
    share = history["energy"] / history["energy"][0]
    assert history["energy"][0] == pytest.approx(
        np.pi / 2 * np.log(0.95 / 0.55) * np.sqrt(np.pi / 4), rel=1e-3)
    assert share[history["time"] < 1.2].min() > 0.995
    # What stays behind is the static part of the projection's error, and that decays.
    assert share[-1] < share[history["time"] > 6].max() / 2 < 1e-4


def test_a_port_lies_against_cut_cells(run):
    # A slanted block that is all but vacuum starts in the ports' cells, so S21 is the guide's.
    result = run(PLANE | {"Solver/End time": 60, "Spectra/Frequencies": 5}
                 | box("Mesh", (0, 0), (2, 1), Root_cells=(5, 3), Degree=4)
                 | section("Object a", Shape="prism", Permittivity=1 + 1e-6,
                           Points="0.05, 0; 1.7, 0; 1.93, 1; 0.3, 1")
                 | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true",
                       Frequency_range=(0.65, 0.95))
                 | box("Port b", (2, 0), (2, 1), Direction="-x"))
    frequencies, s = result.scattering()
    beta = 2 * np.pi * np.sqrt(frequencies ** 2 - 0.25)
    assert "Surfaces cut" in result.log
    np.testing.assert_allclose(s[:, 1, 0], np.exp(-2j * beta), atol=2e-3)
    np.testing.assert_allclose(s[:, 0, 0], 0, atol=2e-3)


def test_a_current_flows_across_a_surface(run):
    # Ez = sin(pi x) sin(pi y) t^2 has no curl of H but its own, whatever the permittivity.
    inside = "(1 + 2*((x - 0.45)^2 + (y - 0.5)^2 < 0.09))"
    result = run(PLANE | {"Solver/End time": 1}
                 | box("Mesh", (0, 0), (1, 1), Root_cells=(5, 5), Degree=5)
                 | disc("a", 0.3, Center=(0.45, 0.5), Permittivity=3)
                 | section("Source s", J=f"0; 0; -sin(pi*x)*sin(pi*y) * (2*t*{inside}"
                           " + 2*pi^2*t^3/3)")
                 | section("Exact field", E="0; 0; sin(pi*x)*sin(pi*y)*t^2",
                           H="-pi*sin(pi*x)*cos(pi*y)*t^3/3; pi*cos(pi*x)*sin(pi*y)*t^3/3; 0"))
    assert result["error"] < 1e-3


def test_probes_see_either_side_of_a_surface(run):
    # A static field along the normal of a slanted interface is a third as strong within.
    turn = np.radians(30)
    normal = np.array([np.cos(turn), np.sin(turn)])
    strength = f"(1 - 2/3*({normal[0]}*x + {normal[1]}*y > 0))"
    result = run(PLANE | {"Solver/End time": 1e-3, "Boundary/Default": "radiation"}
                 | box("Mesh", (-2.25, -2.2), (2.25, 2.3), Root_cells=(9, 9))
                 | box("Object a", (0, -9), (9, 9), Permittivity=3, Rotation=30,
                       Translation=tuple(4.5 * (normal - (1, 0))))
                 | section("Initial field", E=f"{normal[0]}*{strength}; {normal[1]}*{strength}; 0")
                 | section("Probe p", From=tuple(-1e-5 * normal), To=tuple(1e-5 * normal),
                           Points=2))
    np.testing.assert_allclose(result.field("p")[-2:, :2] @ normal, [1, 1 / 3], atol=1e-8)


@pytest.mark.parametrize("case", [cases.CUT, cases.CUT_ADAPTIVE], ids=["fixed", "hp"])
def test_processes_and_threads_change_nothing(run, case):
    alone = run(case)
    assert_same_tables(alone, run(case, threads=2), 1e-12)
    assert_same_tables(alone, run(case, ranks=3), 1e-9)
    changes = alone.table("adaptations")
    assert np.all(changes["energy_after"] <= changes["energy_before"] * (1 + 1e-12))


@pytest.mark.parametrize("transfer", ["direct", "SolutionTransfer"])
@pytest.mark.full
def test_degrees_of_cut_cells_meet_the_tolerance(run, transfer):
    case = STUDY["sphere"]() | {"Mesh/Root cells": (4, 4, 4), "Mesh/Degree": 1}
    loose, tight = (run(case | section("Adaptivity", Strategy="hp", Tolerance=tolerance,
                                       Maximum_level=0, Transfer=transfer))
                    for tolerance in (1e-1, 3e-3))
    assert loose["error"] < 1e-1 and tight["error"] < 3e-3
    assert loose["dofs_max"] < 0.6 * tight["dofs_max"]


def read_vtu(file, name):
    """One compressed array of a VTK file; the points have no name."""
    (array,) = (entry for entry in ElementTree.parse(file).iter("DataArray")
                if entry.get("Name") == name)
    text = array.text.strip()
    kind = {"Float32": "f4", "Int32": "i4"}[array.get("type")]
    return np.frombuffer(zlib.decompress(base64.b64decode(text[24:])), kind)


def test_frames_show_the_true_surface_and_nothing_in_metal(run):
    angles = (20, 30, 40)
    case = (NATURAL | {"Solver/End time": 1e-9, "Output/Field interval": 1}
            | box("Mesh", (-1, -1, -1), (1, 1, 1), Root_cells=(5, 5, 5), Degree=2)
            | box("Object block", (-1, -1, -1), (1, 1, 1), Material="pec")
            | box("Object room", (-0.6, -0.5, -0.4), (0.6, 0.5, 0.4), Permittivity=1,
                  Rotation=angles)
            | {"Initial field/H": "x*y; z; 1"})
    turn = Rotation.from_euler("xyz", angles, degrees=True)

    def distances(file):
        points = read_vtu(file, None).reshape(-1, 3).astype(float)
        return points, (abs(turn.apply(points, inverse=True)) - (0.6, 0.5, 0.4)).max(axis=1)

    frame = run(case).folder / "fields/frame-00000.vtu"
    points, outside = distances(frame)
    assert outside.max() < 1e-6 and np.mean(outside > -1e-6) > 0.1
    np.testing.assert_allclose(read_vtu(frame, "H").reshape(-1, 3)[:, :2],
                               np.c_[points[:, 0] * points[:, 1], points[:, 2]], atol=1e-6)

    checked = run(case, "--check")
    assert abs(distances(checked.folder / "mesh-walls.vtu")[1]).max() < 1e-6
    volume, area = re.search(r"room: captured volume (\S+),.* area (\S+)", checked.log).groups()
    assert (float(volume), float(area)) == pytest.approx((0.96, 5.92), rel=1e-5)


def test_only_a_wire_has_the_cells_around_it_bisected(run):
    def cells(diameter):
        # The rod's own cut cells are bisected once. A slanted pane passes nearby.
        log = run(PLANE | {"Solver/End time": 1, "Initial field/E": "0; 0; 1"}
                  | box("Mesh", (-8, -8), (8, 8), Root_cells=(16, 16))
                  | box("Object pane", (2.4, -20), (20, 20), Permittivity=2, Rotation=1)
                  | section("Object rod", Shape="sphere", Center=(0.5, 0.5), Radius=diameter / 2,
                            Material="pec"), "--check").log
        return int(re.search(r"(\d+) cells, ", log)[1])

    assert cells(2.9) == cells(2.1) < cells(1.9)
