#!/usr/bin/python3
"""prm/examples/low-pass.prm and patch.prm in openEMS. It prints a CSV table.

Each metal edge lies a third of the way into a cell, as openEMS's manual advises, and the cells grow
away from the edges.
"""

import argparse
from collections.abc import Sequence

import numpy as np

from openems_model import PML, PML_CELLS, Model, growing, padded
from report import positive

GROWTH = 1.25


def graded(ends: Sequence[float], edges: Sequence[tuple[float, int]], finest: float,
           coarsest: float, fixed: Sequence[float] = ()) -> np.ndarray:
    """Lines that are finest at `fixed` ones, and at edges whose metal lies towards a sign."""
    fine = sorted([*fixed, *(x + sign * finest * part for x, sign in edges
                             for part in (1 / 3, -2 / 3))])
    pieces = [fine[0] - growing(fine[0] - ends[0], finest, coarsest, GROWTH)[:0:-1]
              if fine[0] > ends[0] else np.zeros(0)]
    for a, b in zip(fine, fine[1:]):
        half = growing((b - a) / 2, finest, coarsest, GROWTH)
        pieces.append(np.concatenate([a + half, b - half[-2:0:-1]]) if b - a > 1.5 * finest
                      else np.array([a]))
    return np.concatenate([*pieces, fine[-1] + growing(ends[1] - fine[-1], finest, coarsest,
                                                       GROWTH)])


def low_pass(finest: float, threads: int, margin: float = 5, line: float = 10,
             end_time: float = 3e-9) -> dict[str, np.ndarray]:
    """The magnitudes of S11 and S21, between lines that run into the absorbing layers."""
    height, coarsest = 0.794, min(0.7, 4 * finest)
    x = padded(graded((2 - line, 20.54 + line), [(10, 1), (12.54, -1)], finest, coarsest),
               PML_CELLS, PML_CELLS)
    y = padded(graded((-margin, 20.32 + margin),
                      [(0, 1), (5.65, 1), (8.063, -1), (12.257, 1), (14.67, -1), (20.32, -1)],
                      finest, coarsest), PML_CELLS, PML_CELLS)
    z = padded(graded((0, 2 + margin), [], finest, coarsest, [height]), 0, PML_CELLS)
    model = Model([x, y, z], [PML] * 4 + ["PEC", PML], 6.5e9, 6.5e9, end_time)
    board = model.structure.AddMaterial("board", epsilon=2.2)
    board.AddBox([x[0], y[0], 0], [x[-1], y[-1], height])
    metal = model.structure.AddMetal("strips")
    metal.AddBox([10, 0, height], [12.54, 20.32, height], priority=10)
    ports = [model.solver.AddMSLPort(number, metal, [end, side, height], [bar, side + 2.413, 0],
                                     "x", "z", excite=-1 if number == 1 else 0, priority=10,
                                     FeedShift=3 - line - x[0], MeasPlaneShift=abs(plane - end))
             for number, end, bar, side, plane in ((1, x[0], 10, 5.65, 10 - line),
                                                   (2, x[-1], 12.54, 12.257, 12.54 + line))]
    frequency = np.linspace(1e9, 12e9, 221)
    with model.run(threads) as run:
        for port in ports:
            port.CalcPort(str(run.directory), frequency, ref_impedance=50)
    s11, s21 = (port.uf_ref / ports[0].uf_inc for port in ports)
    return {"frequency": frequency, "S11": abs(s11), "S21": abs(s21)}


def patch(finest: float, threads: int) -> dict[str, np.ndarray]:
    """The impedance of the whole antenna."""
    height, coarsest = 1.575, min(1.5, 8 * finest)
    x = graded((-32, 32), [(-18, 1), (-8.2, 1), (8.2, -1), (18, -1)], finest, coarsest,
               [-4, -3.2, -2.4])
    y = graded((-32, 32), [(-18, 1), (-10, 1), (10, -1), (18, -1)], finest, coarsest, [0])
    z = graded((-14, 16), [], finest, coarsest, [0, height])
    model = Model([padded(lines, PML_CELLS, PML_CELLS) for lines in (x, y, z)], [PML] * 6, 6e9, 3e9,
                  6e-9)
    model.structure.AddMaterial("board", epsilon=2.2).AddBox([-18, -18, 0], [18, 18, height])
    metal = model.structure.AddMetal("sheets")
    metal.AddBox([-18, -18, 0], [18, 18, 0], priority=10)
    metal.AddBox([-8.2, -10, height], [8.2, 10, height], priority=10)
    port = model.solver.AddLumpedPort(1, 50, [-4, 0, 0], [-2.4, 0, height], "z", 1, priority=5)
    frequency = np.linspace(5e9, 6.6e9, 33)
    with model.run(threads) as run:
        port.CalcPort(str(run.directory), frequency)
    impedance = port.uf_tot / port.if_tot
    return {"frequency": frequency, "resistance": impedance.real, "reactance": impedance.imag}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=("low-pass", "patch"))
    parser.add_argument("--resolution", type=positive, default=0.2,
                        help="cell size at the edges, mm (%(default)s)")
    parser.add_argument("--threads", type=int, default=1)
    of_filter = parser.add_argument_group("for the low-pass filter")
    of_filter.add_argument("--margin", type=positive, default=5,
                           help="from the bar to the absorbing layers, mm (%(default)s)")
    of_filter.add_argument("--line", type=positive, default=10,
                           help="from the bar to where the waves are measured, mm (%(default)s)")
    of_filter.add_argument("--end-time", type=positive, default=3e-9, help="s (%(default)s)")
    options = parser.parse_args()
    columns = patch(options.resolution, options.threads) if options.case == "patch" else low_pass(
        options.resolution, options.threads, options.margin, options.line, options.end_time)
    print(",".join(columns))
    for row in zip(*columns.values()):
        print(",".join(f"{value:.6g}" for value in row))


if __name__ == "__main__":
    main()
