#!/usr/bin/python3
"""Three modes ringing in a metal unit cube in Meep: the relative error of E and H at t = 2.

The error is taken in the energy norm. Each component starts, and is compared, at its own points of
Yee's grid and at its own time, H half a step before E, so no interpolation counts against Meep.
The fields go in and out through Meep's checkpoint file, which holds the grid's values as they are.
"""
import argparse
import atexit
import math
import tempfile
import time
from pathlib import Path
from typing import Iterator

import h5py
import meep
import numpy as np

from exact import cavity_field
from report import print_report

END_TIME = 2.0

# Meep's components, and which of Ex ... Hz each equals in vacuum.
INTENSITIES = dict(zip((meep.Ex, meep.Ey, meep.Ez, meep.Hx, meep.Hy, meep.Hz), range(6)))
DENSITIES = dict(zip((meep.Dx, meep.Dy, meep.Dz, meep.Bx, meep.By, meep.Bz), range(6)))
COMPONENTS = INTENSITIES | DENSITIES

# The checkpoint stores array lengths in single precision, which is exact up to 256^3.
FINEST = 255


def exact_on_grid(component: int, cells: int, now: float, time_step: float) -> np.ndarray:
    """The array that Meep should hold. Staggered axes end with a point outside the cube."""
    magnetic, axis = divmod(component, 3)
    lines = [(np.arange(cells + 1) + 0.5 * ((a == axis) != magnetic)) / cells for a in range(3)]
    return cavity_field(component, lines, now - magnetic * time_step / 2)


def stored_arrays(checkpoint: h5py.File) -> Iterator[tuple[int, slice]]:
    """Each stored component of a single chunk, and its place in the data set of fields."""
    (lengths,) = checkpoint["num_f"][:, :, 0].astype(int)
    for component, (length, end) in enumerate(zip(lengths, np.cumsum(lengths))):
        if length:
            yield component, slice(end - length, end)


def start(cells: int, time_step: float, path: str) -> meep.Simulation:
    """A simulation at t = 0 that holds the exact fields. Meep's walls are metal by default."""
    simulation = meep.Simulation(cell_size=meep.Vector3(1, 1, 1), resolution=cells,
                                 Courant=time_step * cells, eps_averaging=False)
    simulation.init_sim()
    simulation.fields.require_component(meep.Ex)
    simulation.fields.step()  # allocates every array
    simulation.dump_fields(path)
    with h5py.File(path, "r+") as checkpoint:
        checkpoint["t"][0] = 0
        for component, place in stored_arrays(checkpoint):
            field = exact_on_grid(COMPONENTS[component], cells, 0, time_step)
            checkpoint["f"][place] = field.ravel()
    simulation.load_fields(path)
    return simulation


def relative_error(simulation: meep.Simulation, cells: int, time_step: float, path: str) -> float:
    """The error at the end time, over the points inside the cube."""
    simulation.dump_fields(path)
    error = norm = 0.0
    inside = (slice(cells),) * 3
    with h5py.File(path, "r") as checkpoint:
        for component, place in stored_arrays(checkpoint):
            if component in INTENSITIES:
                exact = exact_on_grid(INTENSITIES[component], cells, END_TIME, time_step)
                found = checkpoint["f"][place].reshape(exact.shape)
                error += np.sum((found - exact)[inside] ** 2)
                norm += np.sum(exact[inside] ** 2)
    return math.sqrt(error / norm)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resolution", type=int, default=176, help="cells an edge (%(default)s)")
    parser.add_argument("--courant", type=float, default=0.577,
                        help="largest time step over cell size. Meep's own default is 0.5, but "
                             "the limit, 1/sqrt(3), is faster and more accurate (%(default)s)")
    options = parser.parse_args()
    cells = options.resolution
    if not 8 <= cells <= FINEST:
        parser.error(f"the resolution must be from 8 to {FINEST}")
    if not 0 < options.courant < 1 / math.sqrt(3):
        parser.error("the Courant number must be between 0 and 1/sqrt(3)")

    meep.verbosity(0)
    atexit.unregister(meep.report_elapsed_time)
    steps = math.ceil(END_TIME * cells / options.courant)
    time_step = END_TIME / steps
    with tempfile.TemporaryDirectory(prefix="meep-") as directory:
        path = str(Path(directory) / "fields.h5")
        simulation = start(cells, time_step, path)
        began, cpu_began = time.perf_counter(), time.process_time()
        for _ in range(steps):
            simulation.fields.step()
        seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
        error = relative_error(simulation, cells, time_step, path)
    print_report(cells ** 3, steps, seconds, case="cavity", resolution=cells,
                 courant=time_step * cells, error=error,
                 stepping_cpu_seconds=round(cpu_seconds, 3))


if __name__ == "__main__":
    main()
