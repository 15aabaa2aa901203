"""Input as people save it, and input that is wrong."""

import codecs

import pytest

import cases
from harness import PRM, as_text, assert_same_tables, box, section, verification

CLEAN = """\
# A pulse in 3 µm of glass, façade side
set Dimension = 1
set Units = natural
subsection Mesh
  set Lower corner = 0
  set Upper corner = 3
end
subsection Boundary
  set Default = radiation
end
subsection Initial field
  set E = 0; exp(-9*(x - 1)^2); 0
end
subsection Solver
  set End time = 1.5
end
"""
FORMS = {
    "utf-8-bom": CLEAN.encode("utf-8-sig"),
    "utf-16-le": codecs.BOM_UTF16_LE + CLEAN.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": ("# \u201cGlass\u201d \u2013 thin\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "no-last-newline": CLEAN.rstrip().encode(),
    "capitals": "".join(line if "exp" in line else line.upper()
                        for line in CLEAN.splitlines(True)).encode(),
    "small-letters": CLEAN.lower().encode()}


def saved(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.fixture(scope="module")
def clean(run):
    return run(saved(run.scratch / "clean.prm", CLEAN))


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms(run, clean, tmp_path, form):
    assert_same_tables(run(saved(tmp_path / "case.prm", FORMS[form])), clean, 0)


def test_includes_are_relative_to_their_file(run, clean, tmp_path):
    saved(tmp_path / "my parts/base case.prm", CLEAN.replace("1.5", "7"))
    saved(tmp_path / "my parts/short.prm",
          "include base case.prm\n" + as_text({"Solver/End time": 1.5}))
    case = saved(tmp_path / "my cases/a case.prm", "include ../my parts/short.prm\n")
    assert_same_tables(run(case, folder=tmp_path / "my results"), clean, 0)


def test_set_overrides_the_file(run, clean, tmp_path):
    case = saved(tmp_path / "case.prm", CLEAN.replace("1.5", "7"))
    assert_same_tables(run(case, "--set", "solver/end time=1.5"), clean, 0)


def refusal(run, case, *options):
    result = run(case, *options, status=2)
    assert not result.folder.exists()
    return result.log


@pytest.mark.parametrize("old, new, line, words", [
    ("Lower corner", "Lower cornr", 5, ['"Lower corner"']),
    ("subsection Boundary", "subsection Boundry", 8, ['"Boundary"']),
    ("radiation", "radation", 9, ['"radiation"']),
    ("1.5", "1,5", 15, ["End time", "decimal"]),
    ("1.5", "1.5 ns", 15, ["End time"]),
    ("1.5", "nan", 15, ["End time"]),
    ("1.5", "-1", 15, ["End time"]),
    ("corner = 3", "corner = 3, 3, 3", 6, ["Upper corner"]),
    ("corner = 3", "corner = -3", 6, ["Upper corner"]),
    ("1.5\n", "1.5\n  set End time = 2\n", 16, ["End time", "15"]),
    ("Dimension = 1", "Dimension = 4", 2, ["Dimension"]),
    ("exp(-9*(x - 1)^2)", "sqrt(x - 1)", 12, ["finite"]),
    ("exp(-9*(x - 1)^2)", "exp(-width*x)", 12, ["width"]),
    ("^2); 0", "^2)", 12, ["three"]),
    ("1.5\nend", "1.5", 14, ["end"]),
    ("set Units = natural", "include missing.prm", 3, ["missing.prm"]),
    ("set Units = natural", "include case.prm", 3, ["case.prm", "include"])])
def test_a_wrong_line_is_named(run, tmp_path, old, new, line, words):
    log = refusal(run, saved(tmp_path / "case.prm", CLEAN.replace(old, new)))
    assert all(word in log for word in [f"case.prm:{line}:", *words]), log


@pytest.mark.parametrize("change, words", [
    ({"Solver/End time": None}, ["End time"]),
    ({"Probe p/Position": (0, 2.1)}, ["Probe p", "outside"]),
    ({"Probe p/Position": (1, 1, 1)}, ["Position"]),
    ({"Probe p/Position": (1.5, 1.5)} | box("Object m", (1, 1), (2, 2), Material="pec"),
     ["Probe p", "metal"]),
    ({"Probe ../up/Position": (0, 0)}, ["../up"]),
    ({'Probe a"b/Position': (0, 0)}, ['a"b']),
    ({"Probe a,b/Position": (0, 0)}, ["a,b"]),
    ({"Probe a<b/Position": (0, 0)}, ["a<b"]),
    ({"Boundary/X lower": "periodic"}, ["X upper", "periodic"]),
    ({"Object glass/Permittivity": 0}, ["Permittivity"]),
    ({"Solver/Integrator": "leapfrog"}, ["Integrator", "centered"]),
    ({"Exact field/E": "0; 0; log(1 - t)"}, ["Exact field", "finite"]),
    ({"Source s/J": "0; 0; sqrt(-1 - t)"}, ["Source s", "finite"]),
    ({"Mesh/Degree": 8}, ["Degree"]),
    ({"Mesh/Root cells": (10 ** 5, 10 ** 5)}, ["Root cells", "limit"]),
    (box("Refinement all", (-2, -2), (2, 2), Level=18), ["Level", "limit"]),
    ({"Mesh/Root cells": (900, 900), "Solver/Memory limit": 0.5}, ["Memory limit"]),
    ({"Units": "SI"}, ["End time", "steps", "Units"]),
    ({"Mesh/Root cells": (400, 400), "Mesh/Degree": 5, "Solver/Operator": "assembled"}, ["GB"])],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "")
def test_a_wrong_case_is_refused(run, change, words):
    log = refusal(run, cases.BLOB | change)
    assert all(word in log for word in words), log


@pytest.mark.parametrize("options, word", [
    (["--set", "Solver/Flux"], "Solver/Flux"), (["--set", "Solver/Flix=upwind"], '"Flux"'),
    (["--resume", "--overwrite"], "--resume"), (["--fast"], "--fast")])
def test_a_wrong_option_is_refused(run, options, word):
    assert word in refusal(run, cases.BLOB, *options)


def test_a_missing_file_is_named(run, tmp_path):
    assert "absent.prm" in refusal(run, tmp_path / "absent.prm")


def test_bad_input_leaves_earlier_results(run):
    folder = run(cases.BLOB).folder
    before = {file: file.read_bytes() for file in folder.iterdir()}
    run(cases.BLOB | {"Initial field/E": "0; 0; sqrt(x)"}, folder=folder, status=2)
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_adaptivity_stops_at_the_memory_limit(run):
    case = (verification("rectangle-2d") | {"Solver/End time": 1e-4, "Mesh/Degree": 1}
            | section("Adaptivity", Strategy="hp", Tolerance=1e-7, Maximum_level=5,
                      Maximum_degree=2))
    start = run(case | {"Adaptivity/Strategy": "none"})
    result = run(case | {"Solver/Memory limit": 0.005})
    assert start["cells_max"] < result["cells_max"] < 16 * 4 ** 5 / 4
    assert any("memory limit" in text for text in result["warnings"])


@pytest.mark.parametrize("name", ["ADAPTIVE", "PORTS", "SCATTERER", "ANTENNA"])
def test_the_stored_parameters_run_again(run, name):
    first = run(getattr(cases, name))
    assert_same_tables(run(first.folder / "parameters.prm"), first, 0)


@pytest.mark.parametrize("file", sorted(PRM.rglob("*.prm")), ids=lambda file: file.stem)
@pytest.mark.full
def test_every_case_in_the_project_passes_check(run, file):
    result = run(file, "--check")
    assert list(result.folder.glob("mesh*vtu"))
    assert not (result.folder / "history.csv").exists()
