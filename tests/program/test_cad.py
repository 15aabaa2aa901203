"""Prisms, solids of revolution, and parts from CAD programs."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from harness import NATURAL, PRM, box, by_hand, section

WRITER = runpy.run_path(PRM.parent / "contrib/make-step-part.py")
POST = PRM / "examples/post.step"
# Debian's occt-misc has these. Their volumes are those of OpenCASCADE's exact surfaces.
SAMPLES = Path("/usr/share/opencascade/data")
ROOM = ({"Length unit": "mm", "Solver/End time": 1e-12, "Initial field/E": "0; 0; 1"}
        | box("Mesh", (-9, -9, -5), (9, 9, 13), Root_cells=(5, 5, 5), Degree=2, Geometry_level=0))


def step(file, **entries):
    return section("Object part", Shape="step", File=file, **entries)


def captured(run, case):
    return float(re.search(r"part: captured volume ([-+.e\d]+)", run(case, "--check").log)[1])


def turned_volume(profile):
    r, z = np.array(profile + profile[:1]).T
    return np.pi / 3 * np.diff(z) @ (r[:-1] ** 2 + r[:-1] * r[1:] + r[1:] ** 2)


def test_the_example_is_what_its_script_writes():
    assert POST.read_text() == WRITER["text"](WRITER["SOLIDS"])


@pytest.mark.parametrize("solid, names", [
    ("", ["post", "washer"]), ("Washer", ["washer"]), ("1", ["post"]),
    ("2, post", ["post", "washer"]), ("turned parts", ["post", "washer"])])
def test_solids_by_name_and_number_in_the_files_unit(run, solid, names):
    inches = sum(turned_volume(WRITER["SOLIDS"][name]) for name in names)
    assert captured(run, ROOM | step(POST, Solid=solid)) == pytest.approx(inches * 25.4 ** 3,
                                                                          rel=1e-4)


@pytest.mark.parametrize("units, size", [({"Length unit": "um"}, 25400), (NATURAL, 1)])
def test_other_units_of_the_case(run, units, size):
    case = (ROOM | units | box("Mesh", (-size / 4,) * 3, (size / 2,) * 3)
            | step(POST, Solid="post"))
    assert captured(run, case) == pytest.approx(
        turned_volume(WRITER["SOLIDS"]["post"]) * size ** 3, rel=1e-4)


@pytest.mark.parametrize("file, lower, upper", [
    ("step/screw.step", (-31, -14, -38), (-5, 12, 11)),
    ("step/linkrods.step", (2.9, 2.2, -0.3), (8.4, 4.3, 2.3)),
    ("stl/sh1.stl", (140, -40, -155), (212, 40, -70))])
@pytest.mark.full
def test_a_part_from_a_cad_program(run, file, lower, upper):
    # The energy of a uniform field gives the volume through the elements.
    case = (ROOM | box("Mesh", lower, upper, Degree=1) | {"Solver/End time": 1e-20}
            | section("Object part", Shape=Path(file).suffix[1:], File=SAMPLES / file,
                      Material="dielectric", Permittivity=4))
    true = float(re.search(r"true volume ([-+.e\d]+)", run(case, "--check").log)[1])
    energy = run(case).table("history")["energy"][0]
    weighted = 2e9 * energy * 299792458 * 376.730313668
    assert (weighted - np.prod(np.subtract(upper, lower))) / 3 == pytest.approx(true, rel=1e-3)


def test_a_step_part_scatters_as_the_same_solid_of_revolution(run):
    points = "; ".join(f"{25.4 * r}, {25.4 * z}" for r, z in WRITER["SOLIDS"]["post"])
    case = by_hand("step-post", (6, 3, 10), 2, 4e-9) | {
        "Mesh/Geometry level": 0, "Solver/Energy decay": 1e-6, "Solver/Precision": "single"}
    text = case.pop("include").read_text()
    text = re.sub(r"  set Shape .*\n.*\n.*\n",
                  f"set Shape = revolution\nset Material = pec\nset Points = {points}\n", text)
    (run.scratch / "turned.prm").write_text(text)
    drawn, turned = (run({"include": file} | case, threads=2).scattering()[1]
                     for file in (PRM / "examples/step-post.prm", run.scratch / "turned.prm"))
    np.testing.assert_allclose(drawn, turned, atol=2e-3)
    assert 0.5 < abs(drawn[:, 0, 0]).min()


def without_a_face(text):
    return re.sub(r"(CLOSED_SHELL\('',\()#\d+,", r"\1", text, count=1)


@pytest.mark.parametrize("change, entries, parts", [
    (lambda text: text[:2000], {}, ["truncated"]),
    (lambda text: "solid part\n", {}, ["no STEP file"]),
    (lambda text: re.sub(r"#\d+=CYLINDRICAL.*\n", "", text, count=1), {}, ["damaged"]),
    (without_a_face, {}, ["open at", "(3.556, "]),
    (lambda text: text, {"Solid": "nut"}, ["no Solid", "post", "washer"]),
    (lambda text: text, {"Solid": "3"}, ["no Solid"])],
    ids=["truncated", "stl", "dangling", "open", "name", "number"])
def test_a_broken_model_is_refused(run, change, entries, parts):
    file = run.scratch / "broken.step"
    file.write_text(change(POST.read_text()))
    log = run(ROOM | step(file, **entries), status=2).log
    assert all(part in log for part in ["Object part/File", "broken.step", *parts]), log


@pytest.mark.parametrize("shape, entries, parts", [
    ("prism", {"Points": "0, 0; 2, 2; 2, 0; 0, 2"}, ["Points", "(0, 0) to (2, 2) meets"]),
    ("prism", {"Points": "0, 0, 2, 2; 2, 0"}, ["Points", "point 1", "Semicolons"]),
    ("prism", {"Points": "0, 0; 1, 1; 0, 0"}, ["Points", "at least 3"]),
    ("prism", {"Points": "0, 0; 1, 1; 2, 2"}, ["Points", "one line"]),
    ("prism", {"Points": "0, 0; 1, 1; 2, 0", "Axis": "1, 1, 0"}, ["Axis", "Rotation"]),
    ("revolution", {"Points": "-1, 0; 1, 0; 1, 1"}, ["Points", "radius"])])
def test_a_bad_outline_is_refused(run, shape, entries, parts):
    heights = {"From": 0, "To": 1} if shape == "prism" else {}
    log = run(ROOM | section("Object part", Shape=shape, Material="pec", **entries, **heights),
              status=2).log
    assert all(part in log for part in parts), log


def test_a_trace_on_a_substrate_has_a_field_on_either_side(run):
    # A slanted sheet in a root plane closes a corner of the box off, with a wall beside it.
    result = run(NATURAL | {"Solver/End time": 2}
                 | box("Mesh", (0, 0, 0), (1, 1, 1), Root_cells=(4, 4, 2), Degree=2)
                 | box("Object substrate", (0, 0, 0), (1, 1, 0.5), Permittivity=2)
                 | section("Object wall", Shape="prism", From=0, To=0.5, Material="pec",
                           Points="0.9, 0; 1, 0; 1, 0.05; 0.05, 1; 0, 1; 0, 0.83")
                 | section("Object trace", Shape="prism", From=0.5, To=0.5, Material="pec",
                           Points="0, 0; 0.95, 0; 0, 0.9")
                 | {"Initial field/E": "0; 0; z > 0.5", "Probe under/Position": (0.3, 0.3, 0.49),
                    "Probe beside/Position": (0.7, 0.7, 0.49)})
    assert not result.field("under").any()
    assert abs(result.field("beside")).max() > 0.1


def test_close_faces_of_a_part_make_no_thin_cells(run):
    # A disc with a step of a thousandth of an inch in its top.
    profile = [(0, 0), (0.3, 0), (0.3, 0.2), (0.2, 0.2), (0.2, 0.201), (0, 0.201)]
    steps = []
    for name, points in (("plain", profile[:3] + [(0, 0.2)]), ("stepped", profile)):
        file = run.scratch / f"{name}.step"
        file.write_text(WRITER["text"]({name: points}))
        log = run(ROOM | step(file), "--check").log
        steps.append(float(re.search(r"The time step (\S+)", log)[1]))
    assert steps[1] > 0.7 * steps[0]
