"""Runs the program and reads what it writes.

A case is a dictionary from "Subsection/Entry" to values. The key "include" names a file to start
from, and the value None leaves an entry out.
"""

import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

PRM = Path(__file__).resolve().parents[2] / "prm"
ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_mpi_yield_when_idle": "1"}
# Only a run that hangs gets this far.
PATIENCE = 600

NATURAL = {"Units": "natural", "Output/Field interval": "never"}


def section(name, **entries):
    """The entries of one subsection. An underscore stands for a space."""
    return {f"{name}/{key.replace('_', ' ')}": value for key, value in entries.items()}


def box(name, lower, upper, **entries):
    return section(name, Lower_corner=lower, Upper_corner=upper, **entries)


def exact(electric, magnetic):
    """A solution: the run starts from it and is measured against it."""
    return (section("Initial field", E=electric, H=magnetic)
            | section("Exact field", E=electric, H=magnetic))


def verification(name):
    return {"include": PRM / "verification" / f"{name}.prm", "Output/Field interval": "never"}


def example(name):
    return {"include": PRM / "examples" / f"{name}.prm", "Output/Field interval": "never"}


def by_hand(name, cells, degree, end):
    """An example that runs once, on the mesh that is given."""
    return (example(name) | section("Mesh", Root_cells=cells, Degree=degree)
            | section("Solver", Accuracy="", End_time=end))


def as_text(case):
    lines = [f"include {case['include']}"] if "include" in case else []
    for path, value in case.items():
        if path == "include" or value is None:
            continue
        if isinstance(value, (tuple, list)):
            value = ", ".join(map(str, value))
        subsection, _, entry = path.rpartition("/")
        line = f"set {entry} = {value}"
        lines += [f"subsection {subsection}", "  " + line, "end"] if subsection else [line]
    return "\n".join(lines) + "\n"


@dataclass
class Result:
    folder: Path
    log: str

    def __getitem__(self, key):
        return json.loads((self.folder / "summary.json").read_text())[key]

    def table(self, name):
        return np.atleast_1d(np.genfromtxt(self.folder / f"{name}.csv", delimiter=",", names=True))

    def field(self, probe):
        """The six components, by row of the probe's file."""
        return np.loadtxt(self.folder / f"probe-{probe}.csv", delimiter=",", skiprows=1,
                          ndmin=2)[:, 4:]

    def scattering(self):
        """The frequencies, and S by frequency, row and column, of one or two ports."""
        (file,) = self.folder.glob("s-parameters.s[12]p")
        rows, n = np.loadtxt(file, comments=("!", "#")), int(file.suffix[2])
        s = rows[:, 1::2] + 1j * rows[:, 2::2]
        return rows[:, 0], s.reshape(-1, n, n).transpose(0, 2, 1)


class Program:
    """Calls the program in a scratch folder, with a new output folder unless one is given.

    Plain runs go through the launcher, if there is one: see launcher.cc.
    """

    def __init__(self, executable, scratch, launcher=None):
        self.executable, self.scratch, self.count = executable, scratch, 0
        self.launcher = launcher

    def command(self, case, *options, folder=None, threads=1):
        self.count += 1
        folder = folder or self.scratch / f"output-{self.count}"
        if isinstance(case, dict):
            text, case = as_text(case), self.scratch / f"case-{self.count}.prm"
            case.write_text(text)
        words = [self.executable, case, "--output", folder,
                 *([] if threads is None else ["--threads", threads]), *options]
        return folder, list(map(str, words))

    def start(self, *arguments, ranks=1, prefix=(), environment=None, **how):
        folder, command = self.command(*arguments, **how)
        mpirun = ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", ranks]
        return folder, subprocess.Popen(
            list(map(str, [*(mpirun if ranks > 1 else []), *prefix, *command])), cwd=self.scratch,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
            errors="replace", env=os.environ | ENVIRONMENT | (environment or {}))

    def __call__(self, *arguments, status=0, ranks=1, prefix=(), environment=None, **how):
        if ranks > 1 or prefix or environment or not self.launcher:
            return finish(*self.start(*arguments, ranks=ranks, prefix=prefix,
                                      environment=environment, **how), status)
        folder, command = self.command(*arguments, **how)
        with tempfile.NamedTemporaryFile("r", errors="replace") as file:
            print(json.dumps({"arguments": command, "folder": str(self.scratch), "log": file.name,
                              "seconds": PATIENCE}), file=self.launcher.stdin, flush=True)
            ended_with, log = int(self.launcher.stdout.readline()), file.read()
        assert ended_with == status, f"{' '.join(command)}\n{log}"
        return Result(folder, log)


def finish(folder, process, status=0):
    try:
        log, _ = process.communicate(timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        process.terminate()
        try:
            process.wait(5)
        finally:
            process.kill()
        pytest.fail(f"hangs: {' '.join(process.args)}")
    assert process.returncode == status, f"{' '.join(process.args)}\n{log}"
    return Result(folder, log)


def assert_same_tables(one, other, tolerance=1e-10):
    """Every table and Touchstone file agrees, relative to the size of the quantity."""
    def tables(result):
        return sorted(file.relative_to(result.folder) for pattern in ("*.csv", "*.s?p")
                      for file in result.folder.rglob(pattern))

    assert tables(one) == tables(other) != []
    for name in tables(one):
        if name.suffix != ".csv":
            np.testing.assert_allclose(one.scattering()[1], other.scattering()[1], rtol=0,
                                       atol=tolerance)
            continue
        a, b = (np.genfromtxt(result.folder / name, delimiter=",", names=True, dtype=None,
                              encoding="utf-8") for result in (one, other))
        assert a.shape == b.shape, name
        for column in a.dtype.names if a.size else ():
            if a[column].dtype.kind not in "if":
                assert np.array_equal(a[column], b[column]), (name, column)
                continue
            # A component that vanishes by symmetry holds the round-off of the others.
            kin = next((group for group in (("E", "H"), ("energy",), ("incident", "outgoing"))
                        if column.startswith(group)), column)
            scale = 1 if column.startswith("error") else max(
                abs(a[key]).max() for key in a.dtype.names if key.startswith(kin))
            difference = abs(a[column] - b[column]).max()
            assert difference <= tolerance * scale, (name, column, difference / scale)


def decibels(amplitude):
    return 20 * np.log10(np.max(np.abs(amplitude)))
