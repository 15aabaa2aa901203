"""What nearly coincides does not collapse the time step, and what matters does not vanish."""

import re

import numpy as np
import pytest

from harness import NATURAL, box, section

LIGHT, VACUUM = 299792458e3, 376.730313  # In millimetres a second, and in ohms.


def step(result):
    return float(re.search(r"The time step (\S+)", result.log)[1])


def checked_step(run, case):
    return step(run(case, "--check"))


def names_a_sliver(result):
    return "times shorter than other cells allow" in result.log


# A line between two plates, with a port at each end.
LINE = ({"Dimension": 2, "Length unit": "mm", "Output/Field interval": "never",
         "Spectra/Frequencies": 5, "Solver/Accuracy": 2e-3}
        | box("Mesh", (0, 0), (20, 10))
        | box("Port a", (0, 0), (0, 10), Direction="+x", Mode=1, Excite="true",
              Frequency_range=(2e9, 6e9))
        | box("Port b", (20, 0), (20, 10), Direction="-x", Mode=1))


def across(name, start, end, **entries):
    return box(f"Object {name}", (start, 0), (end, 10), **entries)


def transmission(result):
    frequency, s = result.scattering()
    return 2 * np.pi * frequency / LIGHT, abs(s[:, 1, 0])


def test_close_films_act_in_parallel(run):
    first = across("first", 8, 8, Sheet_resistance=100)
    result = run(LINE | first | across("second", 8.00001, 8.00001, Sheet_resistance=300))
    np.testing.assert_allclose(transmission(result)[1], 2 / (2 + VACUUM / 75), atol=2e-3)
    assert "Object second has moved" in result.log and result["warnings"] == []
    assert any("Object second" in line for line in result["geometry_changes"])
    assert result["steps"] < 1.5 * run(LINE | first)["steps"]


def test_a_film_behind_a_close_sheet_does_not_replace_it(run):
    result = run(LINE | across("sheet", 8, 8, Material="pec")
                 | across("film", 8.00001, 8.00001, Sheet_resistance=100))
    assert transmission(result)[1].max() < 2e-3


@pytest.mark.full
def test_a_thin_layer_is_left_out_only_if_it_does_not_matter(run):
    faint = run(LINE | across("oxide", 8, 8.0001, Permittivity=4))
    assert "Object oxide is only 0.0001 thick, and is left out" in faint.log
    assert faint["warnings"] == [] and step(faint) > 1e-13
    np.testing.assert_allclose(transmission(faint)[1], 1, atol=2e-3)

    strong = run(LINE | across("ceramic", 8, 8.01, Permittivity=2000))
    k, found = transmission(strong)
    phase, index = k * 0.01 * np.sqrt(2000), np.sqrt(2000)
    exact = 1 / abs(np.cos(phase) + 0.5j * (index + 1 / index) * np.sin(phase))
    np.testing.assert_allclose(found, exact, atol=2e-3)
    assert exact.min() < 0.7


def test_many_faint_layers_are_not_all_left_out(run):
    case = LINE.copy()
    for i in range(40):
        case |= across(f"l{i}", 2 + 0.4 * i, 2.0005 + 0.4 * i, Permittivity=4)
    log = run(case, "--check").log
    assert 0 < float(re.search(r"results by about (\S+)", log)[1]) <= 2e-3 / 4
    assert 20 < log.count("captured volume") < 40


def test_a_film_that_is_drawn_with_its_thickness_is_named(run):
    case = LINE | across("film", 8, 8.00002, Conductivity=1e6)
    refusal = run(case, status=2).log
    assert "Object film is only 2e-05 thick" in refusal and "Sheet resistance = 50 " in refusal
    as_drawn = run(case | {"Mesh/Geometry tolerance": 0}, "--check")
    assert "Warning: Object film is only" in as_drawn.log


def test_a_sliver_that_stays_is_a_warning_before_the_run(run):
    result = run(LINE | across("film", 8, 8.002, Conductivity=300)
                 | section("Solver", Accuracy=0.1, End_time=1e-12, Maximum_passes=1))
    (warning,) = (text for text in result["warnings"] if "Sheet resistance = 1667" in text)
    assert result.log.index(warning) < result.log.index("Pass 1")


def test_a_film_that_no_cell_can_hold_is_refused(run):
    assert "Sheet resistance" in run(LINE | across("film", 8, 8 + 1e-6, Conductivity=1e7),
                                     status=2).log


def test_a_foil_becomes_a_sheet_but_lossy_metal_keeps_its_thickness(run):
    def vane(thickness, **entries):
        return LINE | box("Object vane", (8, 0), (8 + thickness, 6), **entries)

    foil, sheet = run(vane(1e-4, Material="pec")), run(vane(0, Material="pec"))
    assert "has become a sheet" in foil.log
    np.testing.assert_allclose(foil.scattering()[1], sheet.scattering()[1], atol=1e-6)
    copper = run(vane(1e-4, Material="copper"), "--check")
    assert "true volume 0.0006" in copper.log and step(copper) > step(sheet) / 10


def test_a_narrow_gap_between_metal_is_a_capacitor(run):
    # Two blocks close the line but for a slit along it, which is a short line of low impedance.
    gap = 0.004
    result = run(LINE | {"Solver/Accuracy": 2e-2}
                 | box("Object low", (8, 0), (8.2, 5), Material="pec")
                 | box("Object high", (8, 5 + gap), (8.2, 10), Material="pec"), "--check")
    assert "has moved" not in result.log
    assert "Object low and Object high lie only 0.004 apart" in result.log


def test_a_slot_still_cuts_its_sheet(run):
    def screen(start):
        return (LINE | {"Solver/Accuracy": 2e-2} | across("screen", 8, 8, Material="pec")
                | box("Object slot", (start, 2), (9, 8), Permittivity=1))

    np.testing.assert_allclose(transmission(run(screen(7.9999)))[1],
                               transmission(run(screen(7)))[1], atol=2e-2)


def test_a_skin_of_metal_stays(run):
    result = run(LINE | {"Solver/Accuracy": 2e-2} | across("wall", 8, 10, Material="pec")
                 | box("Object pocket", (7, 2), (9.9999, 8), Permittivity=1))
    assert transmission(result)[1].max() < 1e-3 and step(result) > 1e-14


OPEN = ({"Dimension": 2, "Length unit": "mm", "Output/Field interval": "never",
         "Boundary/Default": "pml", "Probe p/Position": (50, 55)} | box("Mesh", (0, 0), (60, 60))
        | section("Source s", Type="dipole", Position=(15, 15), Moment=(1, 1, 1),
                  Frequency_range=(1e9, 4e9)))


@pytest.mark.parametrize("thickness", [0, 0.001])
@pytest.mark.parametrize("angle, slowing", [(1e-6, 1.01), (0.01, 1.01), (90.01, 1.01), (1, 30),
                                            (3, 30)])
def test_a_sheet_that_is_turned_a_little(run, angle, slowing, thickness):
    sheet = OPEN | box("Object sheet", (15, 30), (45, 30 + thickness), Material="pec")
    upright = checked_step(run, sheet | {"Object sheet/Rotation": 90 * (angle > 45)})
    assert upright < slowing * checked_step(run, sheet | {"Object sheet/Rotation": angle})


def room(dim):
    return (NATURAL | {"Dimension": dim, "Solver/End time": 0.05,
                       "Spectra/Frequency range": (0.5, 1.5),
                       "Initial field/E": "sin(5*x + 1); cos(4*y); sin(3*x + y)"}
            | box("Mesh", (0,) * dim, (1,) * dim, Root_cells=(4,) * dim, Degree=2,
                  Geometry_level=0))


def test_a_slanted_layer_that_matters_is_kept(run):
    def energy(**entries):
        result = run(room(2) | {"Initial field/E": "0; 0; 1", "Solver/End time": 1e-6}
                     | box("Object layer", (0.2, 0.5), (0.8, 0.50002), Rotation=30, **entries))
        return result, 2 * result.table("history")["energy"][0]

    faint, total = energy(Permittivity=2)
    assert "A layer of Object layer" in faint.log
    assert not any("layer" in text for text in faint["warnings"])
    assert total == pytest.approx(1, abs=1e-4) and step(faint) > 5e-3
    strong, total = energy(Permittivity=1e4)
    assert total == pytest.approx(1 + 0.6 * 2e-5 * 9999, rel=1e-6)
    assert "a layer of Object layer" in strong.log


def test_a_slanted_gap_that_gets_no_cells_is_named(run):
    case = (room(2) | {"Mesh/Root cells": (10, 10), "Solver/End time": 1e-4}
            | box("Object block", (0.2, 0.3), (0.8, 0.7), Rotation=30, Material="pec")
            | box("Object slit", (0, 0.49975), (1, 0.50025), Rotation=30, Permittivity=1))
    (warning,) = (text for text in run(case)["warnings"] if "a gap in metal" in text)
    assert "only 0.0005 thick" in warning and "Geometry level" in warning


def guide(dim):
    """A line between plates that are 1 apart, with cells half as large."""
    depth = (0.015,) * (dim - 2)
    lower, upper = (0,) * (dim - 1), (1, *depth)
    return (NATURAL | {"Dimension": dim, "Solver/End time": 14}
            | {f"Boundary/Z {side}": "pmc" for side in ("lower", "upper") if dim == 3}
            | section("Spectra", Frequency_range=(0.3, 0.4), Frequencies=2)
            | box("Mesh", (-1, *lower), (1, *upper), Root_cells=(4, 2, 1)[:dim], Degree=3)
            | box("Port a", (-1, *lower), (-1, *upper), Direction="+x", Mode=1,
                  Frequency_range=(0.05, 0.65))
            | box("Port b", (1, *lower), (1, *upper), Direction="-x", Mode=1, Excite="false"))


def slit_in_wall(dim, thickness, width):
    low, high = (-1,) * (dim - 2), (1,) * (dim - 2)
    return (guide(dim) | box("Object wall", (0, 0, *low), (thickness, 1, *high), Material="pec")
            | box("Object slit", (-0.1, 0.47, *low), (0.1, 0.47 + width, *high), Permittivity=1,
                  Rotation=20 if dim == 2 else (0, 0, 20)))


def through_slit(frequency, length, width):
    """|S21| of a line as narrow as the slit, between two steps in height (Marcuvitz, 5.26)."""
    n, k = np.arange(1, 200), 2 * np.pi * frequency
    fringe = (1 + np.log(1 / (4 * width)) + ((n**2 - frequency**2) ** -0.5 - 1 / n).sum()) / np.pi
    mouth, phase = np.array([[1, 0], [1j * k * fringe, 1]]), k * length
    line = np.array([[np.cos(phase), 1j * width * np.sin(phase)],
                     [1j * np.sin(phase) / width, np.cos(phase)]])
    return abs(2 / (mouth @ line @ mouth).sum())


@pytest.mark.parametrize("dim, thickness, width", [
    (2, 0.04, 8e-3), pytest.param(2, 0.008, 2e-3, marks=pytest.mark.full),
    pytest.param(3, 0.04, 8e-3, marks=pytest.mark.full)])
def test_a_slanted_slit_is_a_capacitor(run, dim, thickness, width):
    """The thinner wall has no cells of its own, so the slit lies within a wide piece."""
    # In 3D a refinement along one axis lets the mesh leave z alone.
    flat = box("Refinement r", (0.9, 0, 0), (1, 0.1, 1), Level=(0, 1, 0)) if dim == 3 else {}
    result = run(slit_in_wall(dim, thickness, width) | flat)
    frequencies, s = result.scattering()
    exact = [through_slit(f, thickness / np.cos(np.radians(20)), width) for f in frequencies]
    np.testing.assert_allclose(abs(s[:, 1, 0]), exact, rtol=0.15)
    assert "cut cells cannot hold" not in result.log


def test_a_slot_in_a_slanted_sheet_is_a_capacitor(run):
    """Between its rims C = 2 log(2 / (pi width)) / pi, to which the slant adds little."""
    width = 0.02
    result = run(guide(2) | {"Mesh/Edge level": 3}
                 | box("Object sheet", (0.2, -1), (0.2, 2), Material="pec", Rotation=10)
                 | box("Object slot", (0.1, 0.47), (0.3, 0.47 + width), Permittivity=1,
                       Rotation=10))
    frequencies, s = result.scattering()
    exact = abs(2 / (2 + 4j * frequencies * np.log(2 / (np.pi * width))))
    np.testing.assert_allclose(abs(s[:, 1, 0]), exact, rtol=0.15)


ROD = section("Object rod", Shape="sphere", Radius=0.2, Material="pec")


@pytest.mark.parametrize("objects", [
    ROD | {"Object rod/Center": (0.13, 0.2015)},
    box("Object a", (-0.4, 0.3), (-0.2, 0.5), Material="pec", Rotation=45)
    | box("Object b", (-0.116, 0.3), (0.084, 0.5), Material="pec", Rotation=45),
    *(box("Object vane", (0.2, 0), (0.2, 0.6), Material="pec", Rotation=a) for a in (5, 20)),
    box("Object flap", (-0.6, 0), (0.6, 0), Material="pec", Rotation=1)],
    ids=["rod over a wall", "tip to tip", "rim over a wall", "flat cell", "tapered slit"])
def test_other_narrow_gaps_get_cells_of_their_size(run, objects):
    kept, closed = (run(guide(2) | objects | level, "--check")
                    for level in ({}, {"Mesh/Geometry level": 0}))
    assert "cut cells cannot hold" not in kept.log and step(kept) < step(closed) / 4
    assert "Warning: a gap in metal" in closed.log


DIAMOND = (guide(2) | box("Object diamond", (-0.2, 0.3), (0.2, 0.7), Material="pec", Rotation=45)
           | {"Object diamond/Bounds": "-0.2, 0.004; 0.2, 0.996"})
# A period carries both polarisations, and its first mode has E along z.
DIAMONDS = (DIAMOND | section("Boundary", Y_lower="periodic", Y_upper="periodic")
            | {"Port a/Mode": 2, "Port b/Mode": 2})


def test_a_gap_across_a_periodic_side_is_found(run):
    assert "is only 0.008 wide" in run(DIAMONDS, "--check").log
    assert "Warning: a gap in metal" in run(DIAMONDS | {"Mesh/Geometry level": 0}, "--check").log


@pytest.mark.full
def test_a_gap_across_a_periodic_side_is_that_to_a_mirror_image(run):
    """Walls at y = 0 and 1 act as a period of 1 does. They halve the gap, and so its cells."""
    mirrored, repeated = (abs(run(case).scattering()[1][:, 1, 0]) for case in (
        DIAMOND | {"Mesh/Edge level": 1}, DIAMONDS | {"Mesh/Edge level": 2}))
    np.testing.assert_allclose(repeated, mirrored, rtol=0.02)


@pytest.mark.parametrize("angle", [0, 2, 3.6])
def test_a_gap_that_facets_may_bridge_is_named(run, angle):
    """It is kept or closed, as the vertices of the rod happen to fall."""
    rod = ROD | {"Object rod/Center": (0.13, 0.20003), "Object rod/Rotation": angle}
    assert "Warning: a gap in metal" in run(guide(2) | rod, "--check").log


@pytest.mark.parametrize("objects", [
    ROD | {"Object rod/Center": (0.13, 0.199)},
    *(ROD | {"Object rod/Center": (0.13, 0.2), "Object rod/Rotation": a} for a in (0, 2, 3.6)),
    box("Object ramp", (-0.6, -0.2), (0.6, 0), Material="pec", Rotation=4),
    box("Object flap", (-0.6, 0), (0.6, 0), Material="pec", Rotation=10),
    box("Object foil", (-0.3, 0.5), (0.3, 0.501), Material="pec", Rotation=30)])
def test_metal_that_touches_has_no_gap(run, objects):
    for level in ({}, {"Mesh/Geometry level": 0}):
        assert "gap in metal" not in run(guide(2) | objects | level, "--check").log


def test_a_slit_that_is_too_long_for_cells_of_its_size_is_named(run):
    case = slit_in_wall(3, 0.04, 2e-4) | {f"{name}/Upper corner": (x, 1, 0.5) for name, x in
                                          (("Mesh", 1), ("Port a", -1), ("Port b", 1))}
    log = run(case, "--check").log
    assert "Warning: a gap in metal" in log and "only 0.0002 thick" in log


def test_the_tolerance_can_be_set(run):
    case = (room(2) | box("Object a", (0.2, 0.2), (0.5, 0.4), Permittivity=2)
            | box("Object b", (0.50001, 0.6), (0.8, 0.8), Permittivity=3))
    assert "Object b has moved" in run(case, "--check").log
    for exact in ({"Mesh/Geometry tolerance": 0}, {"Mesh/Degree": 7}):
        result = run(case | exact, "--check")
        assert "has moved" not in result.log and step(result) > 1e-3
    assert "no length" in run(case | {"Mesh/Geometry tolerance": 1}, status=2).log


def test_a_cleaned_scene_resumes_on_two_processes(run):
    case = (room(2) | {"Solver/End time": 0.4, "Checkpoint/Interval": 0.2}
            | box("Object sheet", (0.2, 0.25), (0.6, 0.25), Material="pec", Rotation=1e-3)
            | box("Object block", (0.20001, 0.5), (0.45, 0.7), Permittivity=2)
            | box("Object layer", (0.6, 0.6), (0.9, 0.60002), Permittivity=2, Rotation=30)
            | section("Probe p", Position=(0.8, 0.2), Interval=0.1))
    whole, half = run(case), run(case | {"Solver/End time": 0.2})
    resumed = run(case, "--resume", folder=half.folder, ranks=2)
    assert len(whole["geometry_changes"]) == 3
    assert resumed["geometry_changes"] == whole["geometry_changes"]
    np.testing.assert_allclose(resumed.field("p")[-1], whole.field("p")[-1], atol=1e-9)


MATERIALS = [{"Material": "pec"}, {"Material": "pec"}, {"Permittivity": 2}, {"Permittivity": 4},
             {"Permittivity": 2, "Conductivity": 1}]


def random_scene(random, dim):
    """Objects on a lattice, and the same with faces, places and angles that are a little off."""
    def error(n=dim):
        return (random.choice([-1, 0, 1], n) * 10.0 ** random.uniform(-9, -4.5, n))

    exact, rough = {}, {}
    for i in range(random.integers(2, 5)):
        name, entries = f"Object o{i}", MATERIALS[random.integers(len(MATERIALS))]
        if i == 0 or random.random() < 0.7:  # Otherwise it is a copy of the last.
            lower = random.integers(0, 6, dim) / 8
            upper = np.minimum(lower + random.integers(2, 5, dim) / 8, 1)
            kind = random.choice(["box", "box", "sheet", "turned", "round"])
            if kind == "sheet":
                axis = random.integers(dim)
                lower[axis] = upper[axis] = random.integers(1, 8) / 8
        if kind == "sheet":
            entries = MATERIALS[0]
        for scene, off in ((exact, lambda n=dim: np.zeros(n)), (rough, error)):
            if kind == "round":
                scene |= section(name, Center=tuple((lower + upper) / 2), Radius=0.125 + off(1)[0],
                                 **({"Shape": "sphere"} if dim == 2 else
                                    {"Shape": "cylinder", "Length": 0.25 + off(1)[0]}))
            else:
                has_size = upper > lower
                scene |= box(name, tuple(lower + has_size * off()), tuple(upper + has_size * off()))
                if kind != "box":
                    scene[f"{name}/Rotation"] = tuple(
                        (kind == "turned") * np.array([30] if dim == 2 else [0, 0, 30])
                        + 30 * off(1 if dim == 2 else 3))
            scene |= section(name, Translation=tuple(off()), **entries)
    return exact, rough


@pytest.mark.parametrize("dim, seed", [(2, seed) for seed in range(24)]
                         + [(3, seed) for seed in range(4)])
def test_random_scenes_that_are_a_little_off(run, dim, seed):
    """They hold the energy of the exact scene, and keep its step unless a sliver is named."""
    exact, rough = (run(room(dim) | {"Solver/End time": 1e-6} | objects)
                    for objects in random_scene(np.random.default_rng([dim, seed]), dim))
    assert rough.table("history")["energy"][0] == pytest.approx(
        exact.table("history")["energy"][0], rel=5e-3)
    if step(rough) < step(exact) / 10:
        # Only a gap between conductors can matter at this size.
        assert names_a_sliver(rough) and "If a gap in metal is meant" in rough.log
