#!/usr/bin/python3
"""A metal sphere of radius 5 mm in openEMS: the error of its back-scatter at 10 GHz, in dB.

The grid is uniform over the sphere and grows outwards, through the boundary of the total field and
the far-field surface, to the absorbing layers.
"""
import argparse

import numpy as np
from openEMS.nf2ff import nf2ff

from exact import LIGHT_SPEED, sphere_back_scatter
from openems_model import METRES_PER_UNIT, PML, PML_CELLS, Model, Run, padded
from report import positive, print_report, process_cost

RADIUS = 5.0
FREQUENCY = 10e9
GROWTH = 1.4
COARSEST = LIGHT_SPEED / FREQUENCY / 15

# Cells from the sphere to each.
TOTAL_FIELD, SURFACE, BOUNDARY = 2, 4, 6


def build(cells: int, boundary: str, end_time: float) -> tuple[Model, nf2ff]:
    """The scene, with `cells` across the sphere, under a wave along +z with E along x."""
    sizes = np.minimum(2 * RADIUS / cells * GROWTH ** np.arange(BOUNDARY), COARSEST)
    outer = RADIUS + np.cumsum(sizes)
    lines = np.concatenate([-outer[::-1], np.linspace(-RADIUS, RADIUS, cells + 1), outer])
    if boundary == "pml":
        lines = padded(lines, PML_CELLS, PML_CELLS)
    model = Model([lines] * 3, [PML if boundary == "pml" else "MUR"] * 6,
                  FREQUENCY, FREQUENCY, end_time)
    model.structure.AddMetal("sphere").AddSphere(center=[0, 0, 0], radius=RADIUS, priority=10)

    wave = model.structure.AddExcitation("wave", exc_type=10, exc_val=[1, 0, 0])
    wave.SetPropagationDir([0, 0, 1])
    wave.SetFrequency(FREQUENCY)
    total, surface = (np.full(3, outer[n - 1]) for n in (TOTAL_FIELD, SURFACE))
    wave.AddBox(-total, total)
    return model, nf2ff(model.structure, "surface", -surface, surface, frequency=[FREQUENCY])


def back_scatter(surface: nf2ff, run: Run) -> float:
    """The radar cross-section in mm^2, from the far field at 1 m and the incident spectrum."""
    far = surface.CalcNF2FF(str(run.directory), FREQUENCY, [180.0], [0.0])
    times, pulse = np.loadtxt(run.directory / "et", unpack=True)
    incident = 2 * run.time_step * abs(pulse @ np.exp(-2j * np.pi * FREQUENCY * times))
    return float(4 * np.pi * (far.E_norm[0].item() / incident / METRES_PER_UNIT) ** 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resolution", type=int, default=18,
                        help="cells across the sphere (%(default)s)")
    parser.add_argument("--boundary", choices=("pml", "mur"), default="pml", help="(%(default)s)")
    parser.add_argument("--end-time", type=positive, default=5e-10, help="s (%(default)s)")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    if options.resolution < 2:
        parser.error("the sphere needs at least 2 cells")

    model, surface = build(options.resolution, options.boundary, options.end_time)
    with model.run(options.threads) as run:
        rcs = back_scatter(surface, run)
    cost = process_cost()
    exact = sphere_back_scatter(FREQUENCY, RADIUS)
    print_report(run.cells, run.steps, run.stepping_seconds, cost, case="sphere", **vars(options),
                 rcs=rcs, exact=exact, error=10 * np.log10(rcs / exact))


if __name__ == "__main__":
    main()
