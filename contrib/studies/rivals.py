#!/usr/bin/python3
"""Error against time for hpmaxwell, Meep and openEMS, for doc/speed.md.

Name the cases to run: cavity, iris, sphere, low-pass. The picture is drawn once all have run. The
machine should be idle. The rivals come from `contrib/install-packages compare`, and every code gets
one core.
"""
import io
import json
import os
import runpy
import subprocess
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from scipy.signal import argrelmin

from runs import IMAGES, OUTPUT, ROOT, Real, choose_and_run, run, table

EXACT = runpy.run_path(str(ROOT / "contrib/compare/exact.py"))
ZEROS = np.array([7.03e9, 8.19e9])  # Of the low-pass filter; see doc/examples.md.
Points = list[tuple[float, float]]  # Seconds and errors, from the cheapest run on.


def drive(script: str, options: str) -> tuple[float, str]:
    """The wall time and the output of a driver in contrib/compare/."""
    start = time.perf_counter()
    done = subprocess.run([str(ROOT / "contrib/compare" / script), *options.split()], check=True,
                          capture_output=True, text=True,
                          env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    return time.perf_counter() - start, done.stdout


def rival(script: str, options: str, seconds: str, repeats: int = 1) -> tuple[float, float]:
    """The least seconds and the error that a driver reports."""
    reports = [json.loads([line for line in drive(script, options)[1].splitlines()
                           if line.startswith("{")][-1]) for _ in range(repeats)]
    return min(report[seconds] for report in reports), abs(reports[0]["error"])


def quickest(name: str, entries: Mapping[str, object]) -> dict[str, Any]:
    """The quickest of three runs of a benchmark."""
    return min((run(f"benchmarks/{name}.prm", name, entries, threads=1) for _ in range(3)),
               key=lambda done: done["seconds"]["stepping"] + done["wall"])


def cavity() -> tuple[Points, Points]:
    ours = [quickest("cavity", {"Mesh/Root cells": roots, "Mesh/Degree": degree,
                                "Solver/Precision": "single"})
            for roots, degree in (("2,1,3", "7,7,6"), ("2,2,3", "7,6,6"), ("3,2,3", "6,6,7"),
                                  ("3,2,4", "7"))]
    return ([(done["seconds"]["stepping"], done["error"]) for done in ours],
            [rival("meep_cavity.py", f"--resolution {n}", "stepping_seconds")
             for n in (48, 96, 176)])


def iris() -> tuple[Points, Points]:
    ours = []
    exact = abs(EXACT["iris_scattering"](10e9, 22.86, 12, 2)[0])
    for degree, end in ((2, 1.1e-9), (3, 1.1e-9), (4, "")):
        done = quickest("iris", {"Mesh/Degree": f"{degree},0,{degree}", "Solver/End time": end})
        row = np.loadtxt(done["folder"] / "s-parameters.s2p", comments=("!", "#"))[1]
        ours.append((done["wall"], abs(np.hypot(row[1], row[2]) - exact)))
    return ours, [rival("openems_iris.py", f"--resolution {size} --coarsest {coarsest} "
                        f"--growth {growth} --end-time {end}", "process_seconds", repeats)
                  for size, coarsest, growth, end, repeats in (
                      (0.06, 1, 1.3, 1.2e-9, 3), (0.08, 1, 1.09, 1.2e-9, 3),
                      (0.03, 0.5, 1.07, 1.2e-9, 1), (0.02, 0.5, 1.035, 2e-9, 1))]


def sphere() -> tuple[Points, Points]:
    ours = []
    for degree in (2, "", 4):
        done = quickest("sphere", {"Mesh/Degree": degree})
        found = table(done["folder"] / "far-field-back.csv")
        ratio = found["rcs"] / EXACT["sphere_back_scatter"](10e9, 5)
        ours.append((done["wall"], abs(10 * np.log10(ratio))))
    return ours, [rival("openems_sphere.py", f"--resolution {n} --end-time 3.5e-10",
                        "process_seconds") for n in (18, 32, 56, 80)]


def missed_zeros(frequency: Real, s21: Real) -> float:
    """The larger relative error of the two zeros, each the vertex of a parabola in |S21|^2."""
    at = argrelmin(s21, order=5)[0]
    below, least, above = (s21[at + shift] ** 2 for shift in (-1, 0, 1))
    zeros = frequency[at] + (frequency[1] - frequency[0]) / 2 * (below - above) / (
        below - 2 * least + above)
    print("zeros at", zeros, flush=True)
    return float(abs(zeros[:, None] / ZEROS - 1).min(axis=0).max())


def low_pass() -> tuple[Points, Points]:
    ours, theirs = [], []
    for degree in (2, 3):
        done = run("benchmarks/low-pass.prm", "low-pass", {"Mesh/Degree": degree}, threads=1)
        rows = np.loadtxt(done["folder"] / "s-parameters.s2p", comments=("!", "#"))
        ours.append((done["wall"], missed_zeros(rows[:, 0], np.hypot(rows[:, 3], rows[:, 4]))))
    for size in (0.4, 0.2):
        wall, text = drive("openems_boards.py", f"low-pass --resolution {size} --end-time 1.6e-9")
        rows = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)
        theirs.append((wall, missed_zeros(rows[:, 0], rows[:, 2])))
    return ours, theirs


@dataclass
class Comparison:
    """A case, and the errors at which the codes are compared."""

    measure: Callable[[], tuple[Points, Points]]
    other: str
    error: str
    goals: tuple[float, ...]


CASES = {"cavity": Comparison(cavity, "Meep", "error", (5e-3,)),
         "iris": Comparison(iris, "openEMS", "error of |S11|", (1.5e-3, 3e-4)),
         "sphere": Comparison(sphere, "openEMS", "error, dB", (0.1,)),
         "low-pass": Comparison(low_pass, "openEMS", "error of the zeros", (3e-3,))}


def time_for(points: Points, goal: float) -> str:
    """By the power law through the two runs around the goal, or else through the last two."""
    after = next((i for i, (_, error) in enumerate(points) if error <= goal), None)
    if after == 0:
        return f"under {points[0][0]:.3g} s"
    (t0, e0), (t1, e1) = np.log(points[-2:] if after is None else points[after - 1:after + 1])
    seconds = np.exp(t0 + (t1 - t0) * (np.log(goal) - e0) / (e1 - e0))
    return f"{seconds:.3g} s" + (", extrapolated" if after is None else "")


def compare(name: str) -> None:
    case = CASES[name]
    curves = dict(zip(("hpmaxwell", case.other), case.measure()))
    (OUTPUT / f"rivals-{name}.json").write_text(json.dumps(curves))
    for label, points in curves.items():
        print(name, label, *(f"{error:.2g} in {seconds:.3g} s;" for seconds, error in points),
              *(f"for {goal}: {time_for(points, goal)};" for goal in case.goals), flush=True)


def draw() -> None:
    files = [OUTPUT / f"rivals-{name}.json" for name in CASES]
    if not all(file.exists() for file in files):
        return
    figure = Figure(figsize=(9, 6), layout="constrained")
    for axes, (name, case), file in zip(figure.subplots(2, 2).flat, CASES.items(), files):
        for label, points in json.loads(file.read_text()).items():
            axes.loglog(*np.transpose(points), "o-", label=label)
        for goal in case.goals:
            axes.axhline(goal, color="0.6", linestyle="--")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.set(title=name, xlabel="seconds", ylabel=case.error)
        axes.legend()
    figure.savefig(IMAGES / "speed-rivals.png", dpi=90)


if __name__ == "__main__":
    choose_and_run(__doc__, {name: partial(compare, name) for name in CASES})
    draw()
