"""A case that would give a wrong or an empty result says so, and a good one stays silent."""

import re

import numpy as np
import pytest

import cases
from harness import NATURAL, PRM, box, example, section

PLANE = NATURAL | {"Dimension": 2}
SI = {"Length unit": "mm", "Output/Field interval": "never"}

GUIDE = (SI | {"Spectra/Frequencies": 4} | section("Solver", End_time=1e-7, Energy_decay=1e-8)
         | box("Mesh", (0, 0, 0), (22.86, 10.16, 40), Root_cells=(1, 1, 12), Degree=(5, 0, 4))
         | box("Object filling", (0, 0, 0), (22.86, 10.16, 40), Permittivity=9.8)
         | box("Port a", (0, 0, 0), (22.86, 10.16, 0), Direction="+z", Excite="true",
               Frequency_range=(8.2e9, 12.4e9))
         | box("Port b", (0, 0, 40), (22.86, 10.16, 40), Direction="-z"))

PLATE = (SI | {"Dimension": 1, "Boundary/Default": "radiation", "Solver/End time": 8e-9}
         | box("Mesh", -150, 150, Root_cells=12, Degree=4)
         | box("Object plate", 0, 20, Permittivity=2)
         | box("Source wave", -50, 150, Type="plane wave", Direction=1, Polarization=(0, 1, 0),
               Frequency_range=(0.3e9, 2e9))
         | {"Probe front/Position": -120})

OPEN = (PLANE | {"Boundary/Default": "radiation", "Solver/End time": 12}
        | box("Mesh", (-2, -2), (2, 2), Root_cells=(8, 8), Degree=4)
        | box("Source wave", (-1.5, -1.5), (1.5, 1.5), Type="plane wave", Direction=(1, 0),
              Polarization=(0, 0, 1), Frequency_range=(0, 1)))


def checked(run, case):
    """The warnings of --check."""
    return re.findall(r"^Warning: (.*)", run(case, "--check").log, re.MULTILINE)


def assert_one(warnings, *parts):
    assert len(warnings) == 1 and all(part in warnings[0] for part in parts), warnings


@pytest.mark.parametrize("name", [file.stem for file in sorted(PRM.glob("examples/*.prm"))])
def test_the_examples_are_silent(run, name):
    assert checked(run, example(name)) == []


@pytest.mark.parametrize("cells", [4, 7, 8, 12])
def test_a_guide_is_right_or_too_coarse(run, cells):
    case = GUIDE | {"Mesh/Root cells": (1, 1, cells)}
    result = run(case)
    error = abs(abs(result.scattering()[1][:, 1, 0]) - 1).max()
    assert result["warnings"] == checked(run, case)
    if result["warnings"]:
        assert_one(result["warnings"], "Object filling", "along z", "wavelength", "Root cells")
        assert error > 0.01
    else:
        assert error < 0.02


def test_adaptivity_is_judged_at_its_limits(run):
    case = GUIDE | {"Mesh/Root cells": (2, 1, 4), "Adaptivity/Strategy": "hp"}
    assert checked(run, case) == []
    assert_one(checked(run, case | section("Adaptivity", Maximum_level=0, Maximum_degree=3)),
               "Maximum level")


def test_a_formula_that_is_too_fast_for_the_mesh(run):
    line = NATURAL | {"Dimension": 1, "Solver/End time": 3} | box("Mesh", -4, 4, Root_cells=16)
    assert checked(run, line | {"Source s/J": "0; exp(-x^2) * sin(3*t); 0"}) == []
    assert_one(checked(run, line | {"Source s/J": "0; exp(-x^2) * sin(12*t); 0"}), "wavelength")


def test_an_initial_field_that_is_too_fine_for_the_mesh(run):
    line = NATURAL | {"Dimension": 1, "Solver/End time": 10} | box("Mesh", 0, 1, Root_cells=2)
    assert run(line | {"Initial field/E": "0; sin(pi*x); 0"})["warnings"] == []
    assert_one(run(line | {"Initial field/E": "0; sin(3*pi*x); 0"})["warnings"], "too coarse")


@pytest.mark.parametrize("lines, is_resolved", [
    ("0, 20", False), ("0, 0.5, 19.5, 20", False), ("0, 5, 15, 20", True)])
def test_a_conductor_is_right_or_its_skin_depth_is_named(run, lines, is_resolved):
    # The skin depth is 1.1 mm at the top of the band.
    result = run(PLATE | section("Object plate", Permittivity=1, Conductivity=100)
                 | {"Mesh/Root cells": None, "Probe in/Position": -25, "Solver/End time": 3e-8,
                    "Mesh/X lines": f"-150, -100, -50, {lines}, 50, 100, 150"})
    if not is_resolved:
        return assert_one(result["warnings"], "Object plate", "skin depth")
    rows, width = result.table("probe-front"), 2 * np.sqrt(np.log(10)) / (np.pi * 1.7e9)
    late = rows["time"] - 4 * width
    weights = np.exp(-2j * np.pi * 1e9 * late) * np.gradient(late)
    incident = np.exp(-(late / width) ** 2) * np.sin(np.pi * 2.3e9 * late)
    index = np.sqrt(1 - 100j / (2 * np.pi * 1e9 * 8.8541878e-12))
    assert 1 - abs(weights @ rows["Ey"] / (weights @ incident)) ** 2 == pytest.approx(
        1 - abs((1 - index) / (1 + index)) ** 2, rel=0.02)
    assert result["warnings"] == []


def test_the_estimate_ignores_an_end_time_that_is_not_reached(run):
    one, other = (run(GUIDE | {"Solver/End time": end})["error_estimate"] for end in (4e-9, 1e-6))
    assert one == other > 0


@pytest.mark.parametrize("case", [
    PLATE | {"Object plate/Conductivity": 5.8e7},
    PLATE | {"Object plate/Conductivity": 5.8e7, "Solver/End time": 1e-11},
    PLATE | box("Object plate", 5, 5, Permittivity=None, Conductivity=5.8e7),
    GUIDE | box("Object wall", (0, 9, 0), (22.86, 10.16, 40), Conductivity=5.8e7)],
    ids=["plate", "short", "sheet", "wall-at-a-port"])
def test_copper_is_refused_for_its_conductivity(run, case):
    log = run(case, status=2).log
    assert "Conductivity" in log and "Material = pec" in log


def notch(end):
    """A lossy cavity behind a plate of high permittivity, with a Q of about 1200."""
    return (PLANE | {"Solver/End time": end}
            | box("Mesh", (0, 0), (1.7, 1), Root_cells=(4, 1), Degree=5)
            | box("Object first", (0.3, 0), (0.38, 1), Permittivity=20)
            | box("Object second", (0.8, 0), (0.88, 1), Permittivity=20)
            | box("Object cavity", (0.88, 0), (1.7, 1), Conductivity=2e-3)
            | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true",
                  Frequency_range=(0.6, 0.95))
            | section("Spectra", Frequency_range=(0.75, 0.82), Frequencies=701))


def test_a_faint_and_long_tail_is_judged_by_what_it_adds(run):
    whole = run(notch(3000))
    assert whole["warnings"] == []
    for end in (150, 700):
        short = run(notch(end))
        assert_one(short["warnings"][:1], "Port a", "End time")
        assert float(re.search(r"about (\S+)%", short["warnings"][0])[1]) == pytest.approx(
            min(99, 100 * abs(short.scattering()[1] - whole.scattering()[1]).max()), rel=0.3)


def test_a_far_field_that_still_rings(run):
    # A dipole in a dielectric cube.
    case = (NATURAL | {"Boundary/Default": "radiation", "Solver/End time": 30}
            | section("Boundary", X_lower="pmc", Y_lower="pmc", Z_lower="pec")
            | box("Mesh", (0, 0, 0), (0.6, 0.6, 0.6), Root_cells=(2, 2, 2), Degree=4)
            | box("Object cube", (0, 0, 0), (0.15, 0.15, 0.15), Permittivity=50)
            | section("Source s", Type="dipole", Position=(0, 0, 0), Frequency_range=(0.3, 0.7))
            | box("Far field f", (0, 0, 0), (0.4, 0.4, 0.4), Theta=90, Phi=0)
            | {"Spectra/Frequencies": 41})
    assert_one(run(case)["warnings"], "Far field f", "End time")
    assert run(case | {"Object cube/Permittivity": 2})["warnings"] == []


def test_a_pulse_that_is_still_on_its_way(run):
    # Light could be at the far port, but the mode is slower.
    case = (PLANE | {"Solver/End time": 72} | box("Mesh", (0, 0), (60, 1), Root_cells=(60, 1),
                                                  Degree=7)
            | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true",
                  Frequency_range=(0.6, 0.95))
            | box("Port b", (60, 0), (60, 1), Direction="-x"))
    assert_one(run(case)["warnings"], "End time")
    signals_only = run(case | {"Spectra/Frequencies": 0})
    assert signals_only["warnings"] == [] and not list(signals_only.folder.glob("*.s2p"))
    assert abs(signals_only.table("port-a")["incident"]).max() > 0.9


STAIRCASE = {"Mesh/Surfaces": "staircase"}


def disc(name, radius, **entries):
    return section(f"Object {name}", Shape="sphere", Radius=radius, **entries)


@pytest.mark.parametrize("objects, part", [
    (disc("a", 1, Permittivity=1.2) | disc("b", 0.98, Permittivity=1), "Object a is"),
    (disc("a", 0.14, Permittivity=2), "Object a is badly captured"),
    (box("Object a", (-1, 0), (1, 0.05), Permittivity=2, Rotation=30), "% of its volume"),
    (disc("a", 0.8, Permittivity=1) | disc("b", 1, Permittivity=1.2), "Object a has no effect")],
    ids=["pipe", "small", "thin", "hidden"])
def test_a_lost_object_is_named(run, objects, part):
    # Cut cells lose none of them, but for the hidden one.
    assert len(checked(run, OPEN | objects)) == ("no effect" in part)
    objects = objects | STAIRCASE
    warnings = run(OPEN | objects)["warnings"]
    assert_one(warnings, part)
    if level := re.search(r"Geometry level to about (\d+)", warnings[0]):
        # The level is an estimate.
        assert checked(run, OPEN | objects | {"Mesh/Geometry level": int(level[1]) - 2}) != []
        assert checked(run, OPEN | objects | {"Mesh/Geometry level": int(level[1]) + 1}) == []


def test_a_sheet_is_judged_by_its_outline(run):
    case = cases.ANTENNA | STAIRCASE | {"Mesh/Degree": 4} | box(
        "Object a", (0.2, 0.2, 0), (0.4, 0.4, 0), Material="pec", Rotation=(20, 30, 40))
    assert_one(checked(run, case), "Object a", "% of its outline")
    assert checked(run, case | {"Mesh/Geometry level": 5}) == []


@pytest.mark.parametrize("objects", [
    disc("a", 1, Permittivity=1.2),
    box("Object a", (-1, 0), (1, 1e-3), Permittivity=9),
    box("Object a", (-1, 0), (1, 1e-3), Material="pec", Rotation=30),
    disc("a", 0.5, Material="pec") | disc("b", 1, Material="pec")],
    ids=["disc", "film", "foil", "buried"])
@pytest.mark.parametrize("surfaces", [{}, STAIRCASE], ids=["cut", "staircase"])
def test_a_captured_object_is_not(run, objects, surfaces):
    assert checked(run, OPEN | objects | surfaces) == []


def test_a_wire_that_is_too_thin_for_cut_cells(run):
    case = OPEN | disc("a", 0.004, Center=(0.1, 0.2), Material="pec")
    warnings = checked(run, case)
    assert_one(warnings, "Object a is only", "Geometry level")
    level = int(re.search(r"level to (\d+)", warnings[0])[1])
    assert checked(run, case | {"Mesh/Geometry level": level}) == []


@pytest.mark.parametrize("thickness, permittivity, part", [
    (1e-6, 9, None), (1e-6, 1e5, "It is left out"), (1e-4, 9, "So the step is"), (1e-2, 9, None)])
def test_a_layer_that_is_too_thin_for_cut_cells(run, thickness, permittivity, part):
    warnings = checked(run, OPEN | {"Mesh/Degree": 5} | box(
        "Object a", (-1, 0), (1, thickness), Permittivity=permittivity, Rotation=30))
    assert len(warnings) == bool(part)
    assert all("layer of Object a" in text and part in text for text in warnings)


def test_a_staircase_that_was_not_asked_for(run):
    case = cases.BLOB | {"Solver/Operator": "assembled", "Boundary/Default": "pec",
                         "Mesh/Geometry level": 3}
    ball = disc("a", 0.9, Permittivity=2)
    assert_one(checked(run, case | ball), "assembled", "staircase")
    assert checked(run, case | ball | STAIRCASE) == []
    assert checked(run, case | box("Object a", (0, 0), (1, 1), Permittivity=2)) == []


@pytest.mark.parametrize("change, parts", [
    ({"Source wave/Frequency range": (0.3, 2)}, ["Source wave", "Frequency range in Hz"]),
    ({"Length unit": "um"}, ["Source wave", "Length unit"]),
    ({"Solver/End time": 1e-9}, ["End time", "Source wave"]),
    ({"Mesh/Lower corner": -3000, "Mesh/Root cells": 99, "Probe front/Position": -2900},
     ["End time", "Probe front"]),
    (box("Object plate", -100, -80), ["Object plate", "outside its box"]),
    (box("Object wall", -20, -20, Material="pec"), ["no wave can reach Object plate"]),
    ({"Source s/J": "0; exp(-(t*1e9 - 50)^2); 0"}, ["End time", "Source s"])],
    ids=["hertz", "micrometres", "short", "far", "outside", "sealed", "late-formula"])
def test_a_slip_is_named(run, change, parts):
    assert_one(checked(run, PLATE | change), *parts)


def test_metres_for_millimetres(run):
    warnings = run(PLATE | {"Length unit": "m"})["warnings"]
    assert len(warnings) > 0 and "Length unit" in warnings[0]


def test_a_later_end_time_takes_its_warning_back(run):
    case = PLATE | {"Checkpoint/Interval": 1}
    short = run(case | {"Solver/End time": 1e-9})
    assert_one(short["warnings"], "End time")
    assert run(case, "--resume", folder=short.folder)["warnings"] == []


@pytest.mark.parametrize("shape, is_resolved", [
    ("exp(-x^2 - y^2) * sin(0.2*t)", True), ("exp(-60*(x^2 + y^2)) * sin(0.2*t)", False),
    ("(abs(x) < 0.5) * (abs(y) < 0.5) * sin(t)", True),
    ("(abs(x) < 0.15) * (abs(y) < 0.15) * sin(t)", False)])
def test_a_current_that_its_cells_cannot_hold(run, shape, is_resolved):
    warnings = checked(run, PLANE | {"Solver/End time": 100, "Source s/J": f"0; {shape}; 0"}
                       | box("Mesh", (-2, -2), (2, 2)))
    assert ["Source s" in text for text in warnings] == ([] if is_resolved else [True])


def test_a_probe_within_a_dipole(run):
    case = (PLANE | {"Boundary/Default": "pml", "Solver/End time": 200}
            | box("Mesh", (-2, -2), (2, 2))
            | section("Source s", Type="dipole", Position=(0, 0), Frequency_range=(0.01, 0.06)))
    assert checked(run, case | {"Probe p/Position": (1.5, 0)}) == []
    assert_one(checked(run, case | {"Probe p/Position": (0.5, 0)}), "Source s", "Probe p")


def test_warnings_do_not_depend_on_the_processes(run):
    case = (OPEN | STAIRCASE | {"Mesh/Degree": 1, "Solver/End time": 9}
            | disc("speck", 0.14, Center=(-1, 0), Permittivity=2, Conductivity=400)
            | box("Object case", (0, -1), (1, 1), Material="pec")
            | box("Object room", (0.5, -0.5), (0.75, 0.5), Permittivity=2))
    alone = run(case)["warnings"]
    assert len(alone) == 4
    assert run(case, ranks=2)["warnings"] == alone


def test_an_object_that_the_mesh_misses_is_refused(run):
    speck = section("Object speck", Shape="sphere", Center=(0.13, 0.71), Radius=1e-3,
                    Permittivity=4)
    assert "speck" in run(cases.BLOB | speck | STAIRCASE, status=2).log
    assert "speck" in run(cases.BLOB | speck | disc("b", 0.5) | {
        "Object speck/Center": (9, 9), "Object b/Permittivity": 2}, status=2).log
    assert_one(checked(run, cases.BLOB | speck), "speck", "cells across")


def test_a_case_that_nothing_drives_says_so(run):
    case = cases.PORTS | {"Port a/Excite": "false", "Port b/Excite": "false", "Solver/End time": 1}
    assert ["Excite = true" in text for text in run(case)["warnings"]] == [True]
    assert "Excite = true" in run(case, "--check").log


@pytest.mark.parametrize("buried", [
    box("Source s", (1.2, 1.2), (1.4, 1.4), J="0; 0; sin(t)")
    | box("Object m", (1, 1), (2, 2), Material="pec"),
    section("Source s", Type="dipole", Position=(-1.03, -1.03), Frequency_range=(0, 6))
    | section("Object m", Shape="sphere", Center=(-1.25, -1.25), Radius=0.2, Material="pec")
    | {"Mesh/Geometry level": 0} | STAIRCASE,
    box("Source s", (1.2, 1.2), (1.4, 1.4), J="0; 0; sin(t)")
    | section("Object m", Shape="sphere", Center=(1.3, 1.3), Radius=0.2, Material="pec")],
    ids=["metal", "staircase", "cut"])
def test_a_source_in_metal_says_so(run, buried):
    warnings = run(cases.BLOB | buried | {"Solver/End time": 0.1})["warnings"]
    assert sum("Source s" in text and "drives nothing" in text for text in warnings) == 1


@pytest.mark.parametrize("level, n_warnings", [(0, 1), (4, 0)])
def test_a_dipole_that_the_staircase_cuts_says_so(run, level, n_warnings):
    # The ball fills its root cell at level 0, and the dipole sits on that cell's corner.
    result = run(PLANE | STAIRCASE | {"Solver/End time": 0.1}
                 | box("Mesh", (-1, -1), (1, 1), Root_cells=(4, 4), Geometry_level=level)
                 | section("Object ball", Shape="sphere", Center=(0.25, 0.25), Radius=0.2,
                           Material="pec")
                 | section("Source s", Type="dipole", Position=(0, 0), Frequency_range=(0, 2)))
    assert sum("Source s lies partly" in text for text in result["warnings"]) == n_warnings
