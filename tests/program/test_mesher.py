"""Each rule of the automatic mesh has a device that needs it.

The comments in source/simulation/meshing/tuning.h say which. A trial runs once, without passes, and
has limits a little above the error and the work that it has. The work is counted in updates, and
does not depend on the machine.
"""

import itertools
import runpy
from dataclasses import dataclass
from typing import Callable

import numpy as np
import pytest

from harness import NATURAL, PRM, box, example, section

EXACT = runpy.run_path(PRM.parent / "contrib/compare/exact.py")
ONCE = {"Solver/Accuracy": "none"}
# The first pass towards this accuracy has one degree more than a single run, and finer edges.
FINER = {"Solver/Accuracy": 1e-4, "Solver/Maximum passes": 1}


def guide(mode, pulse, band):
    """Two plates, one apart, with a port at each end."""
    return (NATURAL | {"Dimension": 2} | box("Mesh", (-1, 0), (1, 1))
            | section("Spectra", Frequencies=3, Frequency_range=band)
            | box("Port a", (-1, 0), (-1, 1), Direction="+x", Mode=mode, Frequency_range=pulse)
            | box("Port b", (1, 0), (1, 1), Direction="-x", Mode=mode, Excite="false"))


TE, TEM = guide("TE10", (0.6, 0.9), (0.65, 0.85)), guide(1, (0, 0.4), (0.1, 0.3))
BRIEFLY = {"Solver/End time": 0.05}


def metal(lower, upper, **entries):
    return box("Object metal", lower, upper, Material="pec", **entries)


def post(radius):
    return section("Object post", Shape="sphere", Center=(0, 0.45), Radius=radius, Material="pec")


def of_scattering(run, case, result):
    return abs(result.scattering()[1] - run(case | FINER).scattering()[1]).max()


def of_probe(run, case, result):
    finer = run(case | FINER).field("p")
    return abs(result.field("p") - finer).max() / abs(finer).max()


def of_power(run, case, result):
    return abs((abs(result.scattering()[1][:, :, 0]) ** 2).sum(axis=1) - 1).max()


def of_dipole(run, case, result):
    rows = result.table("far-field-pattern")
    return abs((rows["E_theta_re"] + 1j * rows["E_theta_im"]) / (2e3 * np.pi)
               - 1j * np.sin(np.radians(rows["theta"]))).max()


def of_signal(rows, column, band, transfer):
    some = rows[::len(rows) // 300 + 1]
    exact = EXACT["pulse_response"](some["time"], *band, transfer)
    return abs(some[column] - exact).max() / abs(exact).max()


def of_silver_wire(run, case, result):
    def transfer(frequency):
        k = 2 * np.pi * frequency / EXACT["LIGHT_SPEED"] * 1e-6
        return (EXACT["wire_back_scatter"](25 * k, EXACT["silver"](frequency), 3)
                * np.exp(-60j * k) / EXACT["VACUUM_IMPEDANCE"])

    return of_signal(result.table("probe-back"), "Hz", (4e14, 11e14), transfer)


def of_conducting_slab(run, case, result):
    def transfer(frequency):
        index = np.sqrt(1 - 3000j / (2 * np.pi * frequency * 8.8541878e-12))
        return (1 - index) / (1 + index) * np.exp(-32j * np.pi * frequency / EXACT["LIGHT_SPEED"])

    return of_signal(result.table("probe-reflected"), "Ey", (2e9, 18e9), transfer)


@dataclass
class Trial:
    case: dict
    work: float
    error: Callable | None = None
    limit: float = 0


TRIALS = {
    "dielectric-rod": Trial(
        NATURAL | {"Dimension": 2, "Solver/End time": 16} | box("Mesh", (-3, 0), (3, 3))
        | section("Boundary", Default="pml", Y_lower="pmc")
        | section("Object rod", Shape="sphere", Radius=2.2, Permittivity=2)
        | box("Source wave", (-2.6, 0), (2.6, 2.6), Type="plane wave", Direction=(1, 0),
              Polarization=(0, 0, 1), Frequency_range=(0, 1))
        | section("Probe p", Position=(2.8, 0.5), Interval=0.2), 1.6e8, of_probe, 2e-4),
    "conducting-slab": Trial(
        example("slab") | section("Object slab", Permittivity=1, Conductivity=3000)
        | {"Solver/End time": 6e-10}, 1e8, of_conducting_slab, 2e-3),
    "dipole": Trial(example("dipole"), 3.4e8, of_dipole, 1.5e-3),
    "silver-wire": Trial(example("silver-wire"), 6e8, of_silver_wire, 8e-4),
    "narrow-strip": Trial(TE | metal((0, 0.48), (0, 0.52)), 1.3e8, of_scattering, 4e-4),
    "square-post": Trial(TE | metal((0, 0.45), (0.1, 0.55)) | BRIEFLY, 2.5e4),
    "thin-plate": Trial(TEM | metal((0, 0), (0.04, 0.7)), 1.3e7, of_scattering, 2e-4),
    "narrow-gap": Trial(TEM | metal((-0.3, 1e-4), (0.3, 0.5)) | {"Solver/End time": 5e-3}, 6e6),
    "feed-pin": Trial(
        NATURAL | box("Mesh", (0, 0, 0), (1, 1, 0.1))
        | section("Boundary", X_lower="pmc", Y_lower="pmc", X_upper="radiation",
                  Y_upper="radiation")
        | section("Spectra", Frequencies=3, Frequency_range=(0.1, 0.3))
        | box("Port a", (0, 0, 0), (0.02, 0, 0.1), Type="lumped", Direction="+z", Impedance=0.3,
              Excite="true", Frequency_range=(0, 0.8)), 2.5e7, of_scattering, 5e-2),
    "tilted-sheet": Trial(TEM | metal((-0.3, 0.5), (0.3, 0.5), Rotation=2) | BRIEFLY, 4e6),
    "wedge": Trial(TEM | section("Object wedge", Shape="prism", Points="0, 0.3; 0.5, 0.5; 0, 0.7",
                                 Material="pec"), 2e8, of_power, 2.5e-3),
    "thin-wire": Trial(TE | post(0.02) | BRIEFLY, 2.1e6),
    "thin-window": Trial(TE | box("Object window", (0, 0), (0.03, 1), Permittivity=2)
                         | {"Solver/End time": 1}, 1e5),
    "post-in-large-cells": Trial(TE | post(0.15) | section("Mesh", Root_cells=(6, 3), Degree=3),
                                 1e8, of_power, 1e-3),
    "hair": Trial(TE | post(0.004) | section("Mesh", Root_cells=(6, 3), Degree=3) | BRIEFLY, 5e5),
}


@pytest.mark.parametrize("name", TRIALS)
@pytest.mark.full
def test_trial(run, name):
    trial = TRIALS[name]
    result = run(trial.case | ONCE)
    assert result["updates"] < trial.work
    if trial.error:
        assert trial.error(run, trial.case, result) < trial.limit


def facets_of(lower, upper):
    """The text of a box in an STL file."""
    for axis, side in itertools.product(range(3), (0, 1)):
        around = [(side, 0, 0), (side, 1, 0), (side, 1, 1), (side, 0, 1)][::1 if side else -1]
        a, b, c, d = (np.where(np.roll(corner, axis), upper, lower) for corner in around)
        for triangle in ((a, b, c), (a, c, d)):
            vertices = "".join("vertex {} {} {}\n".format(*point) for point in triangle)
            yield f"facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n"


def test_the_steps_of_a_part_do_not_all_get_cells(run, tmp_path):
    facets = (facet for i in range(8) for facet in facets_of(
        (0.1 + 0.08 * i, 0.3 + 0.012 * i, 0.3), (0.15 + 0.08 * i, 0.7 - 0.012 * i, 0.5 + 0.02 * i)))
    (tmp_path / "comb.stl").write_text(f"solid comb\n{''.join(facets)}endsolid comb\n")
    result = run(NATURAL | {"Solver/End time": 1e-3} | box("Mesh", (0, 0, 0), (1, 1, 1))
                 | section("Object comb", Shape="stl", File=tmp_path / "comb.stl",
                           Material="dielectric", Permittivity=2)
                 | section("Source s", Type="dipole", Position=(0.5, 0.1, 0.8),
                           Frequency_range=(0.2, 0.8)))
    assert result["cells_max"] < 1600
