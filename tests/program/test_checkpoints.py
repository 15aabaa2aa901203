"""Runs that are stopped, killed or go wrong, and the folders that they leave."""

import re
import shutil
import signal
import time
from xml.etree import ElementTree

import numpy as np
import pytest

import cases
from harness import PATIENCE, assert_same_tables, finish, section, verification

SAVING = cases.BLOB | {"Checkpoint/Interval": 0.5}
LONG = verification("packet-1d") | {
    "Adaptivity/Tolerance": 1e-5, "Adaptivity/Maximum degree": 4, "Output/Field interval": 6,
    "Probe p/Position": 30, "Probe p/Interval": 0.5, "Checkpoint/Interval": 2}


def frames(result):
    entries = list(ElementTree.parse(result.folder / "fields.pvd").iter("DataSet"))
    assert all((result.folder / entry.get("file")).exists() for entry in entries)
    return [float(entry.get("timestep")) for entry in entries]


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def stop(run, case, signal_number, sign, status, **how):
    """Sends the signal as soon as the file `sign` shows that the run is under way."""
    folder, process = run.start(case, **how)
    deadline = time.monotonic() + PATIENCE
    while not (folder / sign).exists() and process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.001)
    process.send_signal(signal_number)
    result = finish(folder, process, status)
    assert not (folder / "summary.json").exists()
    return result


@pytest.fixture(scope="module")
def unbroken(run):
    return run(LONG)


@pytest.fixture(scope="module")
def original(run):
    return run(SAVING)


@pytest.fixture
def saved(original, tmp_path):
    return shutil.copytree(original.folder, tmp_path / "saved")


def test_resume_after_sigkill(run, unbroken):
    killed = stop(run, LONG, signal.SIGKILL, "fields/frame-00002.vtu", -signal.SIGKILL)
    resumed = run(LONG, "--resume", folder=killed.folder)
    assert_same_tables(resumed, unbroken, 0)
    assert frames(resumed) == frames(unbroken)
    for key in ("steps", "adaptations", "dofs_mean", "error", "error_estimate"):
        assert resumed[key] == unbroken[key]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "SIGINT"])
def test_a_signal_writes_a_checkpoint(run, unbroken, number):
    case = LONG | {"Checkpoint/Interval": "never"}
    stopped = stop(run, case, number, "fields/frame-00001.vtu", 1)
    assert "--resume" in stopped.log
    resumed = run(case, "--resume", folder=stopped.folder)
    assert_same_tables(resumed, unbroken, 0)
    assert frames(resumed) == frames(unbroken)


def test_resume_within_the_run_of_the_second_port(run):
    case = cases.PORTS | {"Solver/End time": 150, "Mesh/Degree": 4}
    stopped = stop(run, case, signal.SIGTERM, "excited-b/history.csv", 1)
    assert_same_tables(run(case, "--resume", folder=stopped.folder, ranks=2), run(case))


@pytest.mark.parametrize("case, before, after", [
    pytest.param(cases.ADAPTIVE, 2, 3, id="adaptive-2-3"),
    pytest.param(cases.ADAPTIVE_3D, 3, 1, id="adaptive-3d-3-1"),
    pytest.param(cases.ADAPTIVE | {"Adaptivity/Anisotropic": "hp"}, 1, 1, id="anisotropic"),
    pytest.param(cases.LOCAL_STEPS, 1, 2, id="local-steps-1-2"),
    pytest.param(cases.CUT_ADAPTIVE, 2, 1, id="cut-cells-2-1"),
    pytest.param(cases.EDGES_ADAPTIVE, 2, 1, id="edges-2-1"),
    pytest.param(cases.ANY_LEVEL, 1, 1, id="any-level"),
    pytest.param(cases.SCATTERER, 2, 1, id="plane-wave-and-pml-2-1"),
    pytest.param(cases.PORTS, 2, 1, id="ports-2-1"),
    pytest.param(cases.MEDIA_ADAPTIVE, 2, 1, id="media-2-1"),
    pytest.param(cases.LINES, 1, 2, id="lines-1-2"),
    pytest.param(cases.ANTENNA, 2, 3, id="far-field-2-3"),
    pytest.param(cases.BLOB | {"Solver/Precision": "single"}, 1, 1, id="single")])
def test_resume_equals_an_unbroken_run(run, case, before, after):
    end = case["Solver/End time"]
    case = (case | {"Checkpoint/Interval": 0.35 * end, "Output/Field interval": end / 4}
            | section("Probe long", From=case["Mesh/Lower corner"], Points=500, Interval=end / 8,
                      To=case["Mesh/Upper corner"][:1] + case["Mesh/Lower corner"][1:]))
    whole = run(case)
    # Unlike a signal, a table that outgrows a limit ends the run at a known time: well after the
    # checkpoint, with rows and frames to take back.
    limit = int(0.7 * (whole.folder / "probe-long.csv").stat().st_size)
    broken = run(case, ranks=before, status=1, prefix=["prlimit", f"--fsize={limit}"],
                 # MPI's shared memory is a file, and would pass the limit.
                 environment={"OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo"})
    assert "probe-long.csv" in broken.log
    resumed = run(case, "--resume", folder=broken.folder, ranks=after)
    assert 0 < float(re.search(r"Resuming at time (\S+)", resumed.log)[1]) < 0.9 * end
    assert_same_tables(resumed, whole)
    assert frames(resumed) == frames(whole)


def test_a_later_end_time(run, saved):
    later = SAVING | {"Solver/End time": 2.5}
    resumed = run(later, "--resume", folder=saved)
    assert resumed["end_time"] == 2.5
    np.testing.assert_allclose(resumed.field("line"), run(later).field("line"), atol=1e-12)
    assert (np.diff(resumed.table("history")["time"]) > 0).all()


def test_a_checkpoint_of_a_later_format_is_refused(run, saved):
    file = saved / "checkpoint.bin"
    file.write_bytes(flip(file.read_bytes(), len("hpmaxwell checkpoint") + 1))
    assert "format version 260" in run(SAVING, "--resume", folder=saved, status=2).log


def flip(data, position):
    return data[:position] + bytes([data[position] ^ 1]) + data[position + 1:]


@pytest.mark.parametrize("damage", [
    lambda data: b"", lambda data: data[:len(data) // 2], lambda data: data + b"x",
    lambda data: flip(data, 0), lambda data: flip(data, 200), lambda data: flip(data, -9)],
    ids=["empty", "cut", "longer", "start", "state", "field"])
def test_a_damaged_checkpoint_is_refused(run, saved, damage):
    file = saved / "checkpoint.bin"
    file.write_bytes(damage(file.read_bytes()))
    before = contents(saved)
    assert f"{file} is damaged" in run(SAVING, "--resume", folder=saved, status=2).log
    assert contents(saved) == before


@pytest.mark.parametrize("entry, value", [
    ("Object glass/Permittivity", 3), ("Mesh/Degree", 3), ("Solver/End time", 1)])
def test_a_checkpoint_of_another_case_is_refused(run, saved, entry, value):
    before = contents(saved)
    log = run(SAVING | {entry: value}, "--resume", folder=saved, status=2).log
    assert "checkpoint" in log and entry.partition("/")[2] in log
    assert contents(saved) == before


def test_resume_needs_a_checkpoint(run):
    assert "no checkpoint" in run(SAVING, "--resume", status=2).log


def test_a_failing_write_keeps_the_last_checkpoint(run, saved):
    later, file = SAVING | {"Solver/End time": 2.5}, saved / "checkpoint.bin"
    good = file.read_bytes()
    failed = run(later, "--resume", folder=saved, status=1,
                 prefix=["prlimit", f"--fsize={len(good) - 1000}"])
    assert "cannot write" in failed.log and "checkpoint" in failed.log
    assert file.read_bytes() == good
    np.testing.assert_allclose(run(later, "--resume", folder=saved).field("line"),
                               run(later).field("line"), atol=1e-12)


def test_a_new_run_spares_a_checkpoint(run, saved):
    before = contents(saved)
    assert "--overwrite" in run(cases.BLOB, folder=saved, status=2).log
    assert contents(saved) == before
    run(cases.BLOB, "--overwrite", folder=saved)
    assert not (saved / "checkpoint.bin").exists()


def test_a_new_run_removes_earlier_results_and_nothing_else(run):
    folder = run(cases.PORTS | {"Output/Field interval": 10, "Probe p/Position": (1, 0.5)}).folder
    (folder / "notes.txt").write_text("mine")
    run(cases.BLOB, folder=folder)
    fresh = {file.name for file in run(cases.BLOB).folder.iterdir()}
    assert {file.name for file in folder.iterdir()} == fresh | {"notes.txt"}


@pytest.mark.parametrize("change", [
    {}, {"Solver/Precision": "single"}, {"Source s/J": "0; 0; sin(t)"}],
    ids=["no-source", "single", "source"])
def test_a_run_that_blows_up_says_when_and_where(run, change):
    case = verification("rectangle-2d") | {"Solver/Step factor": 3, "Solver/End time": 100,
                                           "Probe p/Position": (0.1, 0.1)}
    failed = run(case | change, status=1)
    assert re.search(r"at time [\d.e-]+, near \(", failed.log), failed.log
    assert not (failed.folder / "summary.json").exists()
    assert np.isfinite(failed.table("history")["energy"]).all()
    assert np.isfinite(failed.field("p")).all()


def test_a_table_that_cannot_grow_stays_readable(run):
    failed = run(cases.BLOB | {"Probe line/Interval": 0, "Solver/End time": 20}, status=1,
                 prefix=["prlimit", "--fsize=300000"])
    assert "probe-line.csv" in failed.log and "time" in failed.log
    assert (failed.folder / "probe-line.csv").read_text().endswith("\n")
    assert failed.field("line").shape[1] == 6
