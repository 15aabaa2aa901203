"""An openEMS model, in millimetres, that runs in a scratch directory and tells what it cost."""
import os
import re
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS

# openEMS 0.0.35 still uses these aliases, which NumPy 1.24 removed.
for alias in (float, int, complex):
    setattr(np, alias.__name__, alias)

METRES_PER_UNIT = 1e-3
PML_CELLS = 8
PML = f"PML_{PML_CELLS}"


@dataclass(frozen=True)
class Run:
    """A finished run. As in openEMS's own output, `cells` counts nodes, the layers' included."""
    directory: Path
    cells: int
    steps: int
    time_step: float
    stepping_seconds: float


def lines_through(fixed: Sequence[float], size: float) -> np.ndarray:
    """Grid lines through the ascending `fixed` ones, with spacings as near `size` as fit."""
    pieces = [np.linspace(a, b, max(1, round((b - a) / size)) + 1)[1:]
              for a, b in zip(fixed, fixed[1:])]
    return np.concatenate([fixed[:1], *pieces])


def padded(lines: np.ndarray, below: int, above: int) -> np.ndarray:
    """The lines, with the first and the last cell repeated so many times."""
    return np.concatenate([lines[0] - (lines[1] - lines[0]) * np.arange(below, 0, -1), lines,
                           lines[-1] + (lines[-1] - lines[-2]) * np.arange(1, above + 1)])


def growing(length: float, first: float, largest: float, ratio: float) -> np.ndarray:
    """Lines from 0 to `length`; cells start at `first` at most and grow by `ratio` to `largest`."""
    lines, size = [0.0], min(first, largest)
    while lines[-1] < length * (1 - 1e-9):
        lines.append(lines[-1] + size)
        size = min(size * ratio, largest)
    return np.array(lines) * length / lines[-1]


@contextmanager
def output_to(log: Path) -> Iterator[None]:
    """Send what the C++ library prints to a file, since standard output is for the report."""
    sys.stdout.flush()
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    with log.open("a") as file:
        for stream in saved:
            os.dup2(file.fileno(), stream)
    try:
        yield
    finally:
        sys.stdout.flush()
        for stream, original in saved.items():
            os.dup2(original, stream)
            os.close(original)


class Model:
    """A grid with its boundaries and Gaussian pulse. Objects and probes go into `structure`."""

    def __init__(self, lines: Sequence[np.ndarray], boundaries: Sequence[str],
                 centre_frequency: float, half_bandwidth: float, end_time: float) -> None:
        self.lines = lines
        self.structure = ContinuousStructure()
        grid = self.structure.GetGrid()
        grid.SetDeltaUnit(METRES_PER_UNIT)
        for axis, values in zip("xyz", lines):
            grid.SetLines(axis, values)
        # openEMS tests its energy criterion every few seconds of wall time, so only a fixed end
        # time makes runs repeatable.
        self.solver = openEMS(EndCriteria=1e-30)
        self.solver.SetMaxTime(end_time)
        self.solver.SetCSX(self.structure)
        self.solver.SetBoundaryCond(list(boundaries))
        self.solver.SetGaussExcite(centre_frequency, half_bandwidth)

    @contextmanager
    def run(self, threads: int) -> Iterator[Run]:
        """Run to the end time. The files last, and the library is quiet, until the block ends."""
        home = Path.cwd()
        with tempfile.TemporaryDirectory(prefix="openems-") as name:
            directory = Path(name)
            log = directory / "log"
            with output_to(log):
                try:
                    self.solver.Run(name, numThreads=threads)
                finally:
                    os.chdir(home)
                text = log.read_text()
                cost = re.search(r"Time for (\d+) iterations with (\S+) cells : (\S+) sec", text)
                if cost is None:
                    raise RuntimeError(f"openEMS did not finish:\n{text}")
                pulse_times = np.loadtxt(directory / "et", usecols=0)
                yield Run(directory, int(np.prod([len(v) for v in self.lines])), int(cost[1]),
                          pulse_times[-1] / (len(pulse_times) - 1), float(cost[3]))
