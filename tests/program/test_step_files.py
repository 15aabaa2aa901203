"""STEP files as CAD programs write them: assemblies, surfaces, units, names, damage, contacts."""

import random
import re
import resource
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import NATURAL, PATIENCE, Result, box, finish, section
from test_cad import POST, ROOM, WRITER, captured, step, turned_volume

INCH = 25.4
PARTS = {name: turned_volume(profile) * INCH ** 3 for name, profile in WRITER["SOLIDS"].items()}


def ring(inner, outer, lower, upper):
    return [(inner, lower), (outer, lower), (outer, upper), (inner, upper)]


class Drawing(WRITER["File"]):
    """A file of several products, in millimetres or another `unit` of the SI."""

    def __init__(self, unit=".MILLI."):
        super().__init__()
        self.unit = unit
        self.units = self.context()
        self.shapes = {}

    def part(self, name, *items):
        origin = self.frame(0)
        shape = self.add(f"SHAPE_REPRESENTATION('',({','.join([origin, *items])}),{self.units})")
        definition = self.define(name, shape)
        self.shapes[definition] = shape, origin
        return definition

    def part_in_file(self, name, file):
        definition = self.part(name)
        kind = self.add("DOCUMENT_TYPE('')")
        document = self.add(f"DOCUMENT_FILE('{file}','',$,{kind},'',$)")
        self.add(f"APPLIED_DOCUMENT_REFERENCE({document},'',({definition}))")
        return definition

    def use(self, assembly, part, name="", at=(0, 0, 0), turn=0):
        """Puts a part into an assembly, turned about z."""
        place = self.add(f"AXIS2_PLACEMENT_3D('',{self.triple('CARTESIAN_POINT', *at)},"
                         f"{self.triple('DIRECTION', 0, 0, 1)},"
                         f"{self.triple('DIRECTION', np.cos(turn), np.sin(turn), 0)})")
        (outer, _), (inner, origin) = self.shapes[assembly], self.shapes[part]
        line = int(outer[1:]) - 1
        self.lines[line] = self.lines[line].replace("),", f",{place}),")
        motion = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{origin},{place})")
        relation = self.add(f"(REPRESENTATION_RELATIONSHIP('','',{inner},{outer})"
                            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})"
                            "SHAPE_REPRESENTATION_RELATIONSHIP())")
        usage = self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','{name}','',{assembly},{part},$)")
        owner = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{usage})")
        self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{owner})")

    def shell(self, profile):
        self.solid("", profile)
        self.lines.pop()
        return f"#{len(self.lines)}"

    def ball(self, radius, height=0):
        """A closed shell of one face."""
        pole = self.add(f"VERTEX_POINT('',{self.triple('CARTESIAN_POINT', 0, 0, height - radius)})")
        loop = self.add(f"VERTEX_LOOP('',{pole})")
        bound = self.add(f"FACE_BOUND('',{loop},.T.)")
        sphere = self.add(f"SPHERICAL_SURFACE('',{self.frame(height)},{radius:.12E})")
        face = self.add(f"ADVANCED_FACE('',({bound}),{sphere},.T.)")
        return self.add(f"CLOSED_SHELL('',({face}))")

    def surfaces(self, *shells):
        return self.add(f"SHELL_BASED_SURFACE_MODEL('',({','.join(shells)}))")

    def triangles(self, kind="TRIANGULATED_SURFACE_SET"):
        """The surface of a tetrahedron."""
        points = self.add("COORDINATES_LIST('',4,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))")
        link = "$," if kind == "TRIANGULATED_FACE" else ""
        return self.add(f"{kind}('wedge; #1',{points},4,(),{link}(),"
                        "((1,3,2),(1,2,4),(2,3,4),(3,1,4)))")

    def add_mesh(self, part, item):
        """Gives a part a second representation, of triangles."""
        mesh = self.add(f"TESSELLATED_SHAPE_REPRESENTATION('',({item}),{self.units})")
        self.add(f"SHAPE_REPRESENTATION_RELATIONSHIP('','',{self.shapes[part][0]},{mesh})")

    def save(self, file):
        metric = f"(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({self.unit},.METRE.))"
        file.write_text(re.sub(r"\(CONVERSION_BASED_UNIT.*\)", metric, self.text()))
        return file


def changed_post(run, *replacements):
    text = POST.read_text()
    for pattern, new in zip(replacements[::2], replacements[1::2]):
        text, count = re.subn(pattern, new, text, count=1)
        assert count == 1, pattern
    file = run.scratch / "changed.step"
    file.write_text(text, encoding="utf-8")
    return file


def refusal(run, file, **entries):
    return run(ROOM | step(file, **entries), "--check", status=2).log


def time_step(run, case):
    return float(re.search(r"time step (\S+)", run(case, "--check").log)[1])


def assembly_of_files(run):
    for name, profile in (("pin", ring(0, 1, 0, 4)), ("plate", ring(0, 3, 0, 1))):
        drawing = Drawing()
        drawing.part(name, drawing.solid("", profile))
        drawing.save(run.scratch / f"{name}.stp")
    drawing = Drawing()
    device, pin = drawing.part("device"), drawing.part_in_file("pin", "pin.stp")
    drawing.use(device, pin, "left", (-5, 0, 0))
    drawing.use(device, pin, "right", (5, 0, 11))
    drawing.use(device, drawing.part_in_file("plate", r"C:\\work\\plate.stp"))
    return drawing.save(run.scratch / "device.step")


# Half of the right pin lies above the room.
@pytest.mark.parametrize("solid, volume", [("", 15), ("pin", 6), ("right", 2), ("3", 9)])
def test_an_assembly_places_the_parts_in_its_files(run, solid, volume):
    file = assembly_of_files(run)
    assert captured(run, ROOM | step(file, Solid=solid)) == pytest.approx(np.pi * volume, rel=1e-4)


@pytest.mark.parametrize("harm, word", [
    (lambda file: file.unlink(), "no such file"),
    (lambda file: file.write_text(re.sub(r"(BREP\('',)#\d+", r"\1$", file.read_text())), "damaged"),
    (lambda file: file.write_text((file.parent / "device.step").read_text()), "contains itself")],
    ids=["missing", "damaged", "circular"])
def test_a_part_file_that_cannot_be_read_is_named(run, harm, word):
    file = assembly_of_files(run)
    harm(run.scratch / "plate.stp")
    log = refusal(run, file)
    assert "plate.stp" in log and word in log, log


def test_an_assembly_that_contains_itself_is_refused(run):
    drawing = Drawing()
    outer, inner = drawing.part("outer"), drawing.part("inner", drawing.solid("", ring(0, 1, 0, 1)))
    drawing.use(outer, inner)
    drawing.use(inner, outer)
    assert "contains itself" in refusal(run, drawing.save(run.scratch / "loop.step"))


def test_an_open_solid_keeps_its_names_and_its_number(run):
    file = changed_post(run, r"(CLOSED_SHELL\('',\()#\d+,", r"\1")
    for solid in ("post", "1", "turned parts"):
        assert re.search('"post".* is open', refusal(run, file, Solid=solid))
    assert captured(run, ROOM | step(file, Solid="2")) == pytest.approx(PARTS["washer"], rel=1e-4)


@pytest.mark.parametrize("entities", [
    "TESSELLATED_SOLID('wedge',(#902),$);\n"
    "#901=COORDINATES_LIST('',4,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)));\n"
    "#902=TRIANGULATED_FACE('',#901,4,(),$,(),((1,3,2),(1,2,4),(2,3,4),(3,1,4)));",
    "SOLID_REPLICA('wedge',#108,#901);\n"
    "#901=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#1,$,$);",
    "SOLID_WITH_CIRCULAR_POCKET('wedge','',#108,$,1.,0.,0.,1.,1.);"],
    ids=["triangles", "known", "unknown"])
def test_a_solid_that_is_not_translated_is_not_left_out(run, entities):
    file = changed_post(run, r"(SHAPE_REPRESENTATION\('',\()", r"\1#900,",
                        r"ENDSEC;\nEND-", f"#900={entities}\nENDSEC;\nEND-")
    for solid in ("", "turned parts", "1"):
        assert re.search("wedge|#900", refusal(run, file, Solid=solid))
    assert captured(run, ROOM | step(file, Solid="post")) == pytest.approx(PARTS["post"], rel=1e-4)


@pytest.mark.parametrize("kind, is_an_item", [
    ("TRIANGULATED_SURFACE_SET", True), ("TRIANGULATED_FACE", True),
    ("TRIANGULATED_SURFACE_SET", False)])
def test_a_part_of_bare_triangles_is_not_left_out(run, kind, is_an_item):
    drawing = Drawing()
    device, triangles = drawing.part("device"), drawing.triangles(kind)
    drawing.use(device, drawing.part("pin", drawing.solid("rod", ring(0, 2, 0, 2))))
    meshed = drawing.part("meshed", *[triangles] * is_an_item)
    drawing.use(device, meshed)
    if not is_an_item:
        drawing.add_mesh(meshed, triangles)
    file = drawing.save(run.scratch / "meshed.step")
    assert re.search('"wedge; #1".* only as triangles', refusal(run, file))
    assert captured(run, ROOM | step(file, Solid="rod")) == pytest.approx(np.pi * 8, rel=1e-4)


def test_the_triangles_of_an_exact_solid_or_of_a_label_are_passed_over(run):
    drawing = Drawing()
    solid = drawing.solid("", ring(0, 2, 0, 2))
    face = drawing.triangles("TRIANGULATED_FACE")
    drawing.add_mesh(drawing.part("pin", solid),
                     drawing.add(f"TESSELLATED_SOLID('',({face}),{solid})"))
    drawing.add(f"TESSELLATED_GEOMETRIC_SET('label',({drawing.triangles()}))")
    file = drawing.save(run.scratch / "both.step")
    assert captured(run, ROOM | step(file)) == pytest.approx(np.pi * 8, rel=1e-4)


@pytest.mark.parametrize("in_one_part", [True, False])
@pytest.mark.parametrize("solid, volume", [("", 128 - 24 + 4 / 3), ("1", 128 - 24), ("2", 24)])
def test_a_closed_surface_within_another_is_a_cavity(run, in_one_part, solid, volume):
    drawing = Drawing()
    shells = [drawing.shell(ring(0, 4, 0, 8)), drawing.shell(ring(0, 2, 1, 7)), drawing.ball(1, 4)]
    for group in [shells] if in_one_part else [[shell] for shell in shells]:
        drawing.part("can", drawing.surfaces(*group))
    file = drawing.save(run.scratch / "can.step")
    assert captured(run, ROOM | step(file, Solid=solid)) == pytest.approx(np.pi * volume, rel=1e-4)


def test_a_surface_of_one_face_beside_a_solid(run):
    drawing = Drawing()
    drawing.part("both", drawing.solid("", ring(0, 2, -4, -2)),
                 drawing.surfaces(drawing.ball(3, 5)))
    file = drawing.save(run.scratch / "both.step")
    assert captured(run, ROOM | step(file, Solid="both")) == pytest.approx(np.pi * 44, rel=1e-3)


@pytest.mark.parametrize("unit, size", [(".NANO.", 1), (".MILLI.", 1e-6), ("$", 1e-9)])
def test_a_part_of_nanometres_in_any_unit(run, unit, size):
    drawing = Drawing(unit)
    drawing.part("rod", drawing.solid("", ring(0, 3 * size, 0, 8 * size)))
    case = ROOM | {"Length unit": "nm"} | step(drawing.save(run.scratch / "rod.step"))
    assert captured(run, case) == pytest.approx(np.pi * 72, rel=1e-4)


def test_a_unit_is_its_factor_whatever_its_name(run):
    file = changed_post(run, "'INCH'", "'Zoll'")
    case = ROOM | NATURAL | box("Mesh", (-0.3,) * 3, (0.5,) * 3) | step(file, Solid="post")
    assert captured(run, case) == pytest.approx(PARTS["post"] / INCH ** 3, rel=1e-4)


def test_a_unit_that_is_defined_by_another(run):
    # The inch as a twelfth of a foot.
    file = changed_post(
        run, r"LENGTH_MEASURE\(25.4\),(#\d+)\);",
        r"LENGTH_MEASURE(0.08333333333333),#900);\n"
        r"#900=(CONVERSION_BASED_UNIT('FOOT',#901)LENGTH_UNIT()NAMED_UNIT(#193));\n"
        r"#901=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(304.8),\1);")
    assert captured(run, ROOM | step(file, Solid="post")) == pytest.approx(PARTS["post"], rel=1e-4)


def test_a_shape_without_a_unit_is_refused(run):
    file = changed_post(run, r"(GLOBAL_UNIT_ASSIGNED_CONTEXT\(\()#\d+,", r"\1")
    assert "no unit of length" in refusal(run, file)


@pytest.mark.parametrize("stored, typed", [
    ("Washer, M3", "washer,M3"), ("Washer #1", r"Washer \#1"), ("Bob''s", "Bob's"),
    (r"F\\X2\\00FC\\X0\\hrung", "Führung"), ("Führung", "Führung"), ("post, flat", "post, flat")])
def test_any_name_can_be_picked(run, stored, typed):
    file = changed_post(run, "'washer'", f"'{stored}'")
    assert captured(run, ROOM | step(file, Solid=typed)) == pytest.approx(PARTS["washer"], rel=1e-4)


def test_damage_is_refused_or_harmless(run):
    text, generator = POST.read_text(), random.Random(1)
    references = list(re.finditer(r"#\d+(?=[,)])", text))
    file = run.scratch / "damaged.step"
    for reference in generator.sample(references, 12):
        file.write_text(text[:reference.start()] + "$" + text[reference.end():])
        _, process = run.start(ROOM | step(file), "--check")
        log, _ = process.communicate(timeout=PATIENCE)
        if process.returncode == 0:
            volume = float(re.search(r"captured volume ([-+.e\d]+)", log)[1])
            assert volume == pytest.approx(sum(PARTS.values()), rel=1e-4)
        else:
            assert process.returncode == 2 and "damaged.step: " in log, log


def test_faces_that_miss_each_other_are_refused(run):
    file = changed_post(run, r"(#1=CARTESIAN_POINT\('',\(.*,).*\)\)", r"\1-1.))")
    assert re.search('"post".* miss each other', refusal(run, file))


def test_a_needle_has_few_facets(run):
    # Facets that are as long as they are wide would number a million in this hole.
    profile = [(0, 0), (3, 0), (3, 8), (1e-3, 8), (0, 1)]
    drawing = Drawing()
    drawing.part("socket", drawing.solid("", profile))
    case = ROOM | step(drawing.save(run.scratch / "socket.step"))
    assert captured(run, case) == pytest.approx(turned_volume(profile), rel=1e-4)


def test_a_slender_cone_keeps_its_volume(run):
    profile = [(0, -4), (1, -4), (0, 12)]
    drawing = Drawing()
    drawing.part("tip", drawing.solid("", profile))
    case = ROOM | step(drawing.save(run.scratch / "tip.step"))
    assert captured(run, case) == pytest.approx(turned_volume(profile), rel=1e-3)


def coaxial_parts(run, misfit):
    """A pin, a shorter sleeve and a shield, each with its seam elsewhere."""
    drawing = Drawing()
    line = drawing.part("line")
    for name, profile, turn in (("pin", ring(0, 1.3, -3, 11), 0),
                                ("sleeve", ring(1.3 + misfit, 4.1, 0, 7), 0.3),
                                ("shield", ring(4.1 - misfit, 6, -2, 10), 1.1)):
        drawing.use(line, drawing.part(name, drawing.solid("", profile)), turn=turn)
    return drawing.save(run.scratch / "line.step")


# The cells are graded, so that the objects would choose facets of different sizes.
GRADED = {key: value for key, value in ROOM.items() if "Root cells" not in key} | {
    "Mesh/X lines": "-9, -5, -1.5, 0, 1.5, 5, 9", "Mesh/Y lines": "-9, -5, -1.5, 0, 1.5, 5, 9",
    "Mesh/Z lines": "-5, 0, 7, 13", "Mesh/Edge level": 0}


@pytest.mark.parametrize("misfit", [0, 3e-6, 5e-4])
def test_solids_that_touch_leave_no_slivers_between_objects(run, misfit):
    file = coaxial_parts(run, misfit)
    metal = section("Object metal", Shape="step", File=file, Solid="pin, shield")
    sleeve = step(file, Solid="sleeve", Material="dielectric", Permittivity=2)
    assert time_step(run, GRADED | sleeve | metal) > 0.5 * time_step(run, GRADED | metal)
    assert captured(run, GRADED | sleeve | metal) == pytest.approx(
        np.pi * 7 * (4.1 ** 2 - 1.3 ** 2), rel=1e-3)


def own_file(run, name, profile, unit=".MILLI.", **entries):
    """An object that is the only solid of a file."""
    drawing = Drawing(unit)
    drawing.part(name, drawing.solid("", profile))
    return section(f"Object {name}", Shape="step", **entries,
                   File=drawing.save(run.scratch / f"{name}.step"))


def test_solids_of_different_files_and_places_leave_no_slivers(run):
    metal = (own_file(run, "pin", ring(0, 1.3, -5, 9), Translation=(0, 0, 2))
             | own_file(run, "shield", ring(4.1e3, 6e3, -10e3, 2e3), ".MICRO.",
                        Rotation=(180, 0, 63)))
    sleeve = own_file(run, "part", ring(1.3, 4.1, 0, 7), Rotation=(0, 0, 17),
                      Material="dielectric", Permittivity=2)
    assert time_step(run, GRADED | sleeve | metal) > 0.5 * time_step(run, GRADED | metal)
    assert captured(run, GRADED | sleeve | metal) == pytest.approx(
        np.pi * 7 * (4.1 ** 2 - 1.3 ** 2), rel=3e-4)


def test_a_solid_that_cannot_be_joined_is_named_and_spares_the_others(run):
    # Its profile crosses itself, and it touches the pin below the room.
    knot = own_file(run, "knot", [(1.3, -7), (3, -7), (2, -4), (4, -5.5), (1.3, -6)])
    pin = own_file(run, "pin", ring(0, 1.3, -9, 11))
    sleeve = own_file(run, "part", ring(1.3, 4.1, 0, 7), Rotation=(0, 0, 17),
                      Material="dielectric", Permittivity=2)
    log = run(GRADED | sleeve | pin | knot, "--check").log
    assert re.findall(r"Object (\w+): OpenCASCADE cannot join Solid 1", log) == ["knot"]
    assert time_step(run, GRADED | sleeve | pin | knot) > 0.5 * time_step(run, GRADED | pin | knot)


def test_a_sliver_that_remains_is_named_with_its_objects(run):
    # A cylinder has no exact surfaces that the sleeve could share.
    pin = section("Object pin", Shape="cylinder", Radius=1.3, Length=14, Center=(0, 0, 4),
                  Material="pec")
    sleeve = own_file(run, "part", ring(1.3, 4.1, 0, 7), Rotation=(0, 0, 17),
                      Material="dielectric", Permittivity=2)
    assert "Object part, pin leave a sliver" in run(GRADED | sleeve | pin, "--check").log


def test_solids_that_touch_are_one_body_within_an_object(run):
    room = ROOM | {"Mesh/Edge level": 0}
    file = coaxial_parts(run, 0)
    drawing = Drawing()
    profile = [(0, -3), (1.3, -3), (1.3, 0), (4.1, 0), (4.1, -2), (6, -2), (6, 10), (4.1, 10),
               (4.1, 7), (1.3, 7), (1.3, 11), (0, 11)]
    drawing.part("whole", drawing.solid("", profile))
    whole = drawing.save(run.scratch / "whole.step")
    assert time_step(run, room | step(file)) > 0.5 * time_step(run, room | step(whole))
    assert captured(run, room | step(file)) == pytest.approx(turned_volume(profile), rel=1e-4)


def test_objects_that_touch_are_picked_in_a_time_proportional_to_their_number(run):
    def seconds(n):
        """For a stack of discs that is refused as soon as it has been read."""
        drawing = Drawing()
        drawing.part("stack", *(drawing.solid(f"disc {i}", ring(0, 1 + i % 2, 20 + i, 21 + i))
                                for i in range(n)))
        file, case = drawing.save(run.scratch / f"stack-{n}.step"), ROOM | step(POST)
        for i in range(n):
            case |= section(f"Object disc-{i}", Shape="step", File=file, Solid=f"disc {i}")
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        assert "outside the domain" in finish(*run.start(case, "--check"), status=2).log
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    few, many = seconds(40), seconds(160)
    assert many < 6 * few


def test_a_stored_run_keeps_its_facets(run, tmp_path):
    stored = Result(Path(__file__).parent / "checkpoint-step", "")
    resumed = run({"include": stored.folder / "case.prm"}, "--resume",
                  folder=shutil.copytree(stored.folder, tmp_path / "saved"))
    np.testing.assert_allclose(resumed.table("history")["energy"],
                               stored.table("history")["energy"], rtol=1e-6)
