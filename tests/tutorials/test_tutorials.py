"""The tutorials, against the exact answers that their pages derive."""

import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

SOURCES = Path(__file__).resolve().parents[2] / "doc/tutorials"
BUILT = Path(os.environ["HPMAXWELL_BUILD"]) / "tests/tutorials"
FLUENCE = 0.03 * math.sqrt(math.pi / 2)


def printed_table(program: str, folder: Path) -> np.ndarray:
    text = subprocess.check_output([BUILT / program], cwd=folder, text=True, timeout=300)
    return np.genfromtxt(text.splitlines(), names=True)


def run_pulse(folder: Path, *options: str, ranks: int = 1) -> None:
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks)]
    subprocess.run(
        (launcher if ranks > 1 else []) + [
            os.environ["HPMAXWELL"], str(SOURCES / "2-plugin/pulse.prm"), "--threads", "1",
            "--set", f"Plugin tutorial/File={BUILT}/2-plugin/libfluence-plugin.so",
            "--output", str(folder), *options],
        check=True, timeout=300)


def check_pulse(folder: Path) -> None:
    detector = np.genfromtxt(folder / "fluence-detector.csv", delimiter=",", names=True)
    assert detector["time"][0] == 0 and (np.diff(detector["time"]) > 0).all()
    assert detector["fluence"][-1] == pytest.approx(FLUENCE, rel=1e-4)
    cells = np.genfromtxt(folder / "history.csv", delimiter=",", names=True)["cells"]
    assert 100 < cells.max() < 400
    assert cells[-1] == 32


def test_adaptive_solver_follows_its_tolerance(tmp_path: Path) -> None:
    rows = printed_table("1-adaptive-solver/adaptive-solver", tmp_path)
    assert len(rows) == 3
    assert (rows["error"][1:] < rows["error"][:-1] / 2).all() and rows["error"][-1] < 1e-2
    assert (np.diff(rows["unknowns"]) > 0).all()
    # The indicator tells the two pulses apart.
    assert (rows["smooth_degree"] >= 3)[1:].all()
    assert (rows["kink_level"] >= rows["smooth_level"] + 2)[1:].all()
    assert (0 < rows["discarded"]).all() and (rows["discarded"] < rows["error"]).all()
    assert 'Name="Ey"' in (tmp_path / "solution.vtu").read_text()


@pytest.mark.parametrize("ranks", [1, 2])
def test_plugin_measures_the_fluence(tmp_path: Path, ranks: int) -> None:
    run_pulse(tmp_path, ranks=ranks)
    check_pulse(tmp_path)


def test_plugin_keeps_its_state_through_restarts(tmp_path: Path) -> None:
    # The first stop has the pulse on the detector. At the second it has left the domain.
    run_pulse(tmp_path, "--set", "Solver/End time=0.5")
    run_pulse(tmp_path, "--set", "Solver/End time=1", "--resume")
    run_pulse(tmp_path, "--resume")
    check_pulse(tmp_path)


def test_plugin_of_another_version_is_refused(tmp_path: Path) -> None:
    release = subprocess.check_output([os.environ["HPMAXWELL"], "--version"]).split()[1]
    stamp = b"built against hpmaxwell " + release.rpartition(b".")[0]
    library = (BUILT / "2-plugin/libfluence-plugin.so").read_bytes()
    assert stamp + b"\0" in library
    (tmp_path / "old.so").write_bytes(library.replace(stamp, stamp[:-1] + b"x"))
    done = subprocess.run([os.environ["HPMAXWELL"], SOURCES / "2-plugin/pulse.prm", "--check",
                           "--set", f"Plugin tutorial/File={tmp_path}/old.so"],
                          cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "old.so is no plugin for hpmaxwell" in done.stderr


def test_implicit_steps_keep_the_energy_and_lag_as_predicted(tmp_path: Path) -> None:
    rows = printed_table("3-implicit-steps/implicit-steps", tmp_path)
    steps = rows["steps"]
    assert len(steps) == 4
    lag = 2 * np.pi - 2 * steps * np.arctan(np.pi / steps)
    assert rows["error"] == pytest.approx(2 * np.sin(lag / 2), rel=0.01)
    assert (abs(rows["energy_change"]) < 1e-10).all()
    assert (rows["over_limit"] > 500).all()
