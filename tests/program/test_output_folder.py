"""A run replaces and removes only what a run has written, and writes names as text."""

import csv
import re
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest
import skrf

import cases
from harness import PRM, box, section
from test_checkpoints import LONG, contents, stop

LIST = ".hpmaxwell-files"
CASE = (cases.NATURAL | {"Dimension": 2, "Solver/End time": 0.2, "Spectra/Frequencies": 2,
                         "Output/Field interval": 1}
        | box("Mesh", (0, 0), (2, 1), Root_cells=(2, 2), Degree=1)
        | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true", Frequency_range=(0.6, 1))
        | box("Port b", (2, 0), (2, 1), Direction="-x", Excite="true", Frequency_range=(0.6, 1))
        | section("Probe p", Position=(1, 0.5), Interval=1))
OTHER_CASE = cases.BLOB | {"Solver/End time": 0.1}


def names(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*")}


def put(folder, files):
    for name in files:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("measured")


def assert_refused(run, case, folder, name, *options, **how):
    before = names(folder), contents(folder)
    log = run(case, *options, folder=folder, status=2, **how).log
    assert f"would overwrite {folder / name}," in log
    assert (names(folder), contents(folder)) == before
    return log


@pytest.fixture(scope="module")
def original(run):
    return run(CASE, "--check", folder=run(CASE, ranks=2).folder, ranks=2).folder


@pytest.fixture(scope="module")
def other_names(run):
    return names(run(OTHER_CASE).folder)


@pytest.fixture
def results(original, tmp_path):
    """A copy of a folder in which CASE has run and been checked."""
    return shutil.copytree(original, tmp_path / "copy")


def test_results_go_and_other_files_stay(run, results, original, other_names):
    put(results, ["s-parameters.s1p", "probe-measured.csv", "port-vna.csv", "mesh.vtu",
                  "summary.json.part", "parameters.prm.part", "checkpoint.bin.new", "port-a.csv",
                  "fields/frame-00002.vtu", "excited-x/history.csv"])
    for source, copy in (("probe-p.csv", "probe-old.csv"), ("mesh.0.vtu", "mesh.7.vtu"),
                         ("s-parameters.s2p", "s-parameters.s3p"),
                         ("fields/frame-00000.0.vtu", "fields/frame-00009.vtu")):
        shutil.copy(results / source, results / copy)
    shutil.copytree(results / "excited-b", results / "excited-b-old")
    (results / "excited-empty").mkdir()
    (results / "port-b.csv").rename(results / "moved.csv")
    (results / "port-b.csv").symlink_to("moved.csv")

    mine = names(results) - names(original) | {"port-a.csv", "port-b.csv", "fields"}
    before = contents(results)
    for _ in range(2):
        run(OTHER_CASE, folder=results)
        assert names(results) == other_names | mine
    assert all((results / name).read_bytes() == before[results / name]
               for name in mine if (results / name).is_file())


def test_a_case_runs_again_on_another_number_of_processes(run, results):
    run(CASE, "--check", folder=results, ranks=2)
    run(CASE, folder=results)
    assert names(results) == names(run(CASE).folder)


@pytest.mark.parametrize("name", [
    "summary.json", "parameters.prm", "checkpoint.bin", "history.csv", "port-b.csv",
    "s-parameters.s2p", "fields.pvd", "fields/frame-00001.vtu", "excited-b/probe-p.csv",
    "excited-b/adaptations.csv", "fields", "excited-b", LIST])
def test_a_file_in_the_way_is_refused(run, tmp_path, name):
    put(tmp_path, [name])
    assert_refused(run, CASE, tmp_path, name, "--overwrite")


def test_a_far_field_is_refused_before_the_run(run, tmp_path):
    put(tmp_path, ["far-field-f.csv"])
    assert_refused(run, cases.ANTENNA, tmp_path, "far-field-f.csv", ranks=2)


@pytest.mark.parametrize("name", ["s-parameters.s2p", "excited-b/probe-p.csv"])
def test_a_measurement_in_the_place_of_a_result_is_refused(run, results, name):
    put(results, [name])
    assert_refused(run, CASE, results, name)


@pytest.mark.parametrize("edit", [lambda text: text + "1,2\n", lambda text: text[:-2] + "x\n"],
                         ids=["longer", "as-long"])
def test_an_edited_table_is_refused(run, edit):
    file = run(CASE).folder / "probe-p.csv"
    file.write_text(edit(file.read_text()))
    assert_refused(run, CASE, file.parent, file.name)


def test_a_frame_that_the_run_does_not_reach_is_not_in_the_way(run, tmp_path):
    put(tmp_path, ["fields/frame-00002.vtu"])
    run(CASE, folder=tmp_path)
    assert (tmp_path / "fields/frame-00002.vtu").read_text() == "measured"


@pytest.mark.parametrize("name", ["history.csv", "summary.json", "excited-b"])
def test_a_link_is_not_written_through(run, tmp_path, name):
    (tmp_path / name).symlink_to("nowhere")
    assert_refused(run, CASE, tmp_path, name)


def test_frames_may_go_to_a_linked_folder(run, tmp_path):
    put(tmp_path, ["scratch/notes.txt", "out/notes.txt"])
    (tmp_path / "out/fields").symlink_to(tmp_path / "scratch")
    for case, n_frames in ((CASE, 2), (CASE, 2), (OTHER_CASE, 0)):
        run(case, folder=tmp_path / "out")
        assert len(names(tmp_path / "scratch")) == 1 + n_frames
    assert (tmp_path / "out/fields").is_symlink()


def test_a_check_spares_a_mesh_of_the_user(run, tmp_path):
    put(tmp_path, ["mesh.vtu", "mesh-walls.vtu"])
    assert_refused(run, CASE, tmp_path, "mesh.vtu", "--check")
    (tmp_path / "mesh.vtu").unlink()
    sheet = CASE | box("Object sheet", (1, 0), (1, 0.5), Material="pec") | {
        "Probe p/Position": (0.5, 0.5)}
    assert_refused(run, sheet, tmp_path, "mesh-walls.vtu", "--check")
    run(CASE, "--check", folder=tmp_path)
    assert (tmp_path / "mesh-walls.vtu").read_text() == "measured"


@pytest.mark.parametrize("options, name", [
    ((), "parameters.prm"), (("--overwrite",), "parameters.prm"), (("--check",), "mesh.0.vtu")])
def test_results_without_their_list_are_refused(run, results, options, name):
    (results / LIST).unlink()
    case = CASE if "--check" in options else OTHER_CASE
    assert "no list of results" in assert_refused(run, case, results, name, *options, ranks=2)


@pytest.mark.parametrize("is_checked", [False, True])
def test_resuming_without_a_list_keeps_copies_of_what_it_changes(run, is_checked):
    case = cases.BLOB | {"Checkpoint/Interval": 1, "Output/Field interval": 0.5}
    later, folder = case | {"Solver/End time": 2}, run(case).folder
    (folder / LIST).unlink()
    put(folder, ["summary.json", "fields/frame-00004.vtu", "fields/frame-00009.vtu", "notes.txt"])
    before = {file.relative_to(folder): data for file, data in contents(folder).items()
              if file.name != "checkpoint.bin"}
    if is_checked:
        run(later, "--check", folder=folder)

    put(folder, ["before-resume/history.csv"])
    assert_refused(run, later, folder, "before-resume/history.csv", "--resume")
    shutil.rmtree(folder / "before-resume")

    resumed = run(later, "--resume", folder=folder)
    assert "before-resume" in resumed.log
    np.testing.assert_allclose(resumed.field("line"), run(later).field("line"), atol=1e-12)
    # The folder has a list from then on, and the copies are the user's.
    run(OTHER_CASE | {"Output/Field interval": "never"}, "--overwrite", folder=folder)
    after = contents(folder)
    for name, data in before.items():
        assert data in (after.get(folder / name), after.get(folder / "before-resume" / name)), name


def test_what_a_killed_run_left_is_removed(run, other_names):
    case = LONG | {"Output/Field interval": 0}
    folder = stop(run, case, signal.SIGKILL, "fields/frame-00009.vtu", -signal.SIGKILL).folder
    put(folder, ["probe-p.csv"])
    assert_refused(run, case, folder, "probe-p.csv", "--overwrite")
    run(OTHER_CASE, "--overwrite", folder=folder)
    assert names(folder) == other_names | {"probe-p.csv"}


def test_a_resumed_run_spares_the_files_of_the_user(run):
    case = cases.BLOB | {"Checkpoint/Interval": 1, "Output/Field interval": 0.5}
    later, folder = case | {"Solver/End time": 2}, run(case).folder
    mine = ["fields/frame-00001.vtu", "fields/frame-00005.vtu", "checkpoint.bin.new"]
    put(folder, [*mine, "fields/frame-00004.vtu"])
    assert_refused(run, later, folder, "fields/frame-00004.vtu", "--resume")
    (folder / "fields/frame-00004.vtu").unlink()

    copy = (folder / "checkpoint.bin").read_bytes()
    for _ in range(2):
        assert run(later, "--resume", folder=folder)["end_time"] == 2
        (folder / "checkpoint.bin").write_bytes(copy)
    assert all((folder / name).read_text() == "measured" for name in mine)


def test_edited_parameters_are_replaced_only_by_themselves(run):
    file = run(OTHER_CASE).folder / "parameters.prm"
    file.write_text(file.read_text().replace("0.25", " 0.05"))
    assert_refused(run, OTHER_CASE, file.parent, file.name)
    assert 0.05 in run(file, folder=file.parent).table("probe-line")["time"]


@pytest.mark.parametrize("ports, cells", [
    (("-2+3", "Tür"), ["'-2+3", "Tür"]), (("+1", "@x"), ["'+1", "'@x"]),
    (("$^$ a! Gamma", "\U0001d438-1"), ["$^$ a! Gamma", "\U0001d438-1"])])
def test_the_names_of_ports_stay_text(run, ports, cells):
    case = {entry.replace("Port a", "Port " + ports[0]).replace("Port b", "Port " + ports[1]): value
            for entry, value in cases.PORTS.items()}
    result = run(case)
    with open(result.folder / f"port-{ports[0]}.csv", encoding="utf-8") as file:
        assert list(dict.fromkeys(row["excited"] for row in csv.DictReader(file))) == cells

    touchstone = result.folder / "s-parameters.s2p"
    assert touchstone.read_bytes().isascii()
    network = skrf.Network(str(touchstone))
    names = re.findall(rb"^! Port\[\d\] = (.*)", touchstone.read_bytes(), re.MULTILINE)
    assert tuple(name.decode("unicode_escape") for name in names) == ports
    np.testing.assert_array_equal(network.s, result.scattering()[1])
    run(case, folder=result.folder)

    subprocess.run([sys.executable, PRM.parent / "contrib/plot-results.py", result.folder],
                   check=True)
    assert (result.folder / f"port-{ports[0]}.png").exists()
