#!/usr/bin/python3
"""An inductive iris in a WR-90 guide in openEMS: the error of |S11| at 10 GHz, one port excited.

The window is 12 mm wide and 2 mm thick, half way along 32 mm of guide. The grid is graded towards
the window's edges, and has in y the two cells that openEMS needs at least.
"""
import argparse

import numpy as np

from exact import iris_scattering
from openems_model import PML, PML_CELLS, Model, growing, padded
from openems_port import Port
from report import positive, print_report, process_cost

WIDTH, HEIGHT, LENGTH = 22.86, 10.16, 32.0
WINDOW, THICKNESS = 12.0, 2.0
BAND = np.linspace(9e9, 11e9, 3)

# The pulse is centred above the band, so that it can be short and still spare the cut-off at
# 6.6 GHz, where the guide rings for long.
PULSE_CENTRE, HALF_BANDWIDTH = 12e9, 3.5e9
FADE = 2e-10


def graded_lines(length: float, gap: float, finest: float, coarsest: float,
                 growth: float) -> np.ndarray:
    """Lines from 0 to `length`, finest at both ends of a centred `gap`."""
    inner = gap / 2 - growing(gap / 2, finest, coarsest, growth)[::-1]
    outer = gap / 2 + growing((length - gap) / 2, finest, coarsest, growth)[1:]
    half = np.concatenate([inner, outer])
    return length / 2 + np.concatenate([-half[:0:-1], half])


def build(finest: float, coarsest: float, growth: float, end_time: float) -> tuple[Model, Port]:
    """The guide, which runs into absorbing layers at both ends, with its plates and port."""
    x = graded_lines(WIDTH, WINDOW, finest, coarsest, growth)
    z = padded(graded_lines(LENGTH, THICKNESS, finest, coarsest, growth),
               PML_CELLS + Port.SPAN + 2, PML_CELLS)
    model = Model([x, np.linspace(0, HEIGHT, 3), z], ["PEC"] * 4 + [PML] * 2,
                  PULSE_CENTRE, HALF_BANDWIDTH, end_time)
    metal = model.structure.AddMetal("plates")
    plate, slack = (WIDTH - WINDOW) / 2, 1e-6
    for start in (0, WIDTH - plate):
        metal.AddBox([start - slack, 0, (LENGTH - THICKNESS) / 2 - slack],
                     [start + plate + slack, HEIGHT, (LENGTH + THICKNESS) / 2 + slack], priority=10)
    return model, Port(model, (0, WIDTH), (0, HEIGHT), 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resolution", type=positive, default=0.06,
                        help="cell size at the window's edges, mm (%(default)s)")
    parser.add_argument("--coarsest", type=positive, default=0.5,
                        help="largest cell size, mm (%(default)s)")
    parser.add_argument("--growth", type=positive, default=1.07,
                        help="ratio of neighbouring cells (%(default)s)")
    parser.add_argument("--end-time", type=positive, default=1.2e-9, help="s (%(default)s)")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    if options.growth < 1:
        parser.error("the growth must be at least 1")

    model, port = build(options.resolution, options.coarsest, options.growth, options.end_time)
    with model.run(options.threads) as run:
        incident, outgoing = port.waves(run, BAND, FADE)
    s11 = abs(outgoing / incident)
    cost = process_cost()
    exact = np.array([abs(iris_scattering(f, WIDTH, WINDOW, THICKNESS)[0]) for f in BAND])
    errors, middle = abs(s11 - exact), len(BAND) // 2
    print_report(run.cells, run.steps, run.stepping_seconds, cost, case="iris", **vars(options),
                 s11=s11[middle], exact=exact[middle], error=errors[middle],
                 error_9_to_11_ghz=errors.max())


if __name__ == "__main__":
    main()
