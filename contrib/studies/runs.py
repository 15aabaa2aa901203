"""Runs the program for a study, and reads its frames."""
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("HPMAXWELL", ROOT / "build/hpmaxwell"))
OUTPUT = Path(os.environ.get("HPMAXWELL_OUTPUT", ROOT / "output-studies"))
IMAGES = ROOT / "doc/images"
Real = NDArray[np.float64]


def run(case: str, name: str, entries: Mapping[str, object], threads: int = 0,
        launcher: Sequence[str] = (), seconds: float | None = None) -> dict[str, Any]:
    """The summary of a case in prm/, with the process's wall time, log and folder added.

    A run that takes more than the seconds is killed, with subprocess.TimeoutExpired.
    """
    command = [*launcher, str(PROGRAM), str(ROOT / "prm" / case), "--output", str(OUTPUT / name)]
    command += ["--overwrite"] + (["--threads", str(threads)] if threads else [])
    for entry, value in entries.items():
        command += ["--set", f"{entry}={value}"]
    start = time.perf_counter()
    log = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True,
                         timeout=seconds).stdout
    wall = time.perf_counter() - start
    summary: dict[str, Any] = json.loads((OUTPUT / name / "summary.json").read_text())
    return summary | {"wall": wall, "log": log, "folder": OUTPUT / name}


def empty_case() -> str:
    (OUTPUT / "empty.prm").write_text("")
    return str(OUTPUT / "empty.prm")


def choose_and_run(usage: str, studies: Mapping[str, Callable[[], None]]) -> None:
    """Runs the studies that the command line names, or all of them."""
    if not set(sys.argv[1:]) <= set(studies):
        sys.exit(usage)
    OUTPUT.mkdir(parents=True, exist_ok=True)
    for name in sys.argv[1:] or studies:
        studies[name]()


def table(file: Path) -> Any:
    """A CSV file's columns, by name."""
    return np.genfromtxt(file, delimiter=",", names=True)


def frames(folder: Path) -> list[tuple[float, Path]]:
    """The times and files of a run's frames."""
    listed = ElementTree.parse(folder / "fields.pvd").iter("DataSet")
    return [(float(entry.attrib["timestep"]), folder / entry.attrib["file"]) for entry in listed]


@dataclass
class Cell:
    """A cell of a frame, with the points at which it is given."""

    points: Real
    electric: Real
    degree: int
    level: int


def read_grid(file: Path, *names: str) -> list[Any]:
    """Points, the cells' points and their starts, and named arrays. It needs python3-paraview."""
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(file))
    reader.Update()
    grid = reader.GetOutput()
    return [vtk_to_numpy(array) for array in (
        grid.GetPoints().GetData(), grid.GetCells().GetConnectivityArray(),
        grid.GetCells().GetOffsetsArray(), *map(grid.GetPointData().GetArray, names))]


def mesh_walls(case: str) -> Real:
    """The four corners of each metal wall in the mesh of a 3D case in prm/."""
    subprocess.run([PROGRAM, ROOT / "prm" / case, "--check", "--output", OUTPUT / "walls"],
                   check=True, stdout=subprocess.DEVNULL)
    points, members, _ = read_grid(OUTPUT / "walls/mesh-walls.vtu")
    return points[members].reshape(-1, 4, 3)


def cells(file: Path, axis: int = 2, plane: float = 0) -> Iterator[Cell]:
    """The cells of a frame that meet a plane."""
    points, members, starts, electric, degree, level = read_grid(file, "E", "degree", "level")
    lowest = np.minimum.reduceat(points[members, axis], starts[:-1])
    highest = np.maximum.reduceat(points[members, axis], starts[:-1])
    for c in np.flatnonzero((lowest <= plane) & (plane <= highest)):
        own = members[starts[c]:starts[c + 1]]
        yield Cell(points[own], electric[own], int(degree[own[0]]), int(level[own[0]]))
