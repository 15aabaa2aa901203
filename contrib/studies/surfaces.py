#!/usr/bin/python3
"""Measures cut cells, for doc/validation.md and doc/speed.md.

Name the studies to run: convergence, facets, set-up. The machine should be idle.
"""
import runpy
import struct
from pathlib import Path

import numpy as np

from runs import OUTPUT, ROOT, Real, choose_and_run, empty_case, run

CAVITIES = runpy.run_path(str(ROOT / "contrib/compare/cavities.py"))


def convergence() -> None:
    """The error after one period, and its order between two grids."""
    upright = CAVITIES["tilted_box"]((0, 0, 0))
    for name, case in (("sphere", CAVITIES["sphere"]()), ("tilted box", CAVITIES["tilted_box"]()),
                       ("upright box", upright)):
        for degree in (1, 2, 3, 4):
            coarse, fine = (run(empty_case(), "cavity", case | {
                "Mesh/Root cells": f"{n},{n},{n}", "Mesh/Degree": degree})["error"]
                for n in (8, 15))
            print(f"{name}, degree {degree}: {coarse:.1e} and {fine:.1e}, order "
                  f"{np.log(coarse / fine) / np.log(15 / 8):.1f}", flush=True)


def knobbly_ring(n: int) -> Real:
    """A torus of 4 n^2 triangles, with bumps so that it is convex nowhere for long."""
    u, v = np.meshgrid(*(np.arange(m + 1) % m * 2 * np.pi / m for m in (2 * n, n)), indexing="ij")
    tube = 0.3 + 0.03 * np.sin(5 * u) * np.cos(3 * v)
    ring = 0.6 + tube * np.cos(v)
    points = np.stack([ring * np.cos(u), ring * np.sin(u), tube * np.sin(v)], axis=-1)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3)
                           for corners in ((a, b, c), (a, c, d))])


def write_stl(file: Path, triangles: Real) -> None:
    records = np.zeros(len(triangles), [("normal", "3f4"), ("corners", "(3,3)f4"), ("rest", "u2")])
    records["corners"] = triangles
    file.write_bytes(struct.pack("<80sI", b"ring", len(records)) + records.tobytes())


def facets() -> None:
    """Whole runs of one step around a metal part from an STL file."""
    for n in (158, 500):
        write_stl(OUTPUT / "ring.stl", knobbly_ring(n))
        done = run(empty_case(), "ring", {
            "Units": "natural", "Mesh/Lower corner": "-1.2,-1.2,-1.2", "Solver/End time": 1e-3,
            "Mesh/Upper corner": "1.2,1.2,1.2", "Mesh/Root cells": "16,16,16",
            "Object ring/Shape": "stl", "Object ring/File": OUTPUT / "ring.stl",
            "Object ring/Rotation": "20,30,40", "Initial field/H": "0;0;1",
            "Output/Field interval": "never"})
        print(f"{4 * n * n} facets: {done['wall']:.1f} s, "
              f"{done['peak_memory_bytes'] / 1e9:.2f} GB", flush=True)


def set_up() -> None:
    """All that a process spends outside its time loop."""
    for name in ("sphere", "stl-target", "dielectric-resonator", "step-post"):
        done = run(f"examples/{name}.prm", name, {})
        seconds = done["seconds"]
        loop = seconds["stepping"] + seconds["adaptation"] + seconds["output"]
        print(f"{name}: {1 - loop / done['wall']:.0%} of {done['wall']:.1f} s", flush=True)


if __name__ == "__main__":
    choose_and_run(__doc__, {"convergence": convergence, "facets": facets, "set-up": set_up})
