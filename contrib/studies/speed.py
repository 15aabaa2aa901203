#!/usr/bin/python3
"""Times whole runs, against each other and against Meep and openEMS, for doc/speed.md.

Name the studies to run: local-steps, media, memory, parts, rivals. The machine should be idle. The
rivals come from `contrib/install-packages compare`, and every code gets one core.
"""
import json
import os
import runpy
import subprocess
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from runs import IMAGES, ROOT, choose_and_run, run, table

EXACT = runpy.run_path(str(ROOT / "contrib/compare/exact.py"))
Points = list[tuple[float, float]]


def rival(script: str, options: str, seconds: str) -> tuple[float, float]:
    """Seconds and error of a driver in contrib/compare/."""
    done = subprocess.run([str(ROOT / "contrib/compare" / script), *options.split()], check=True,
                          capture_output=True, text=True,
                          env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    report = json.loads([line for line in done.stdout.splitlines() if line.startswith("{")][-1])
    return report[seconds], abs(report["error"])


def cavity() -> tuple[Points, Points]:
    ours = [run("benchmarks/cavity.prm", "cavity", {
        "Mesh/Root cells": roots, "Mesh/Degree": degree, "Solver/Precision": "single"}, threads=1)
        for roots, degree in (("2,1,3", "7,7,6"), ("2,2,3", "7,5,7"), ("3,2,3", "6,6,7"),
                              ("3,2,4", "7"))]
    return ([(done["seconds"]["stepping"], done["error"]) for done in ours],
            [rival("meep_cavity.py", f"--resolution {n}", "stepping_seconds")
             for n in (48, 96, 176)])


def iris() -> tuple[Points, Points]:
    ours = []
    for degree in (2, 3, 4):
        done = run("benchmarks/iris.prm", "iris", {"Mesh/Degree": f"{degree},0,{degree}"}, 1)
        row = np.loadtxt(done["folder"] / "s-parameters.s2p", comments=("!", "#"))[1]
        exact = EXACT["iris_scattering"](10e9, 22.86, 12, 2)[0]
        ours.append((done["wall"], abs(np.hypot(row[1], row[2]) - abs(exact))))
    return ours, [rival("openems_iris.py", f"--resolution {size} --coarsest 1 --growth {growth}",
                        "process_seconds")
                  for size, growth in ((0.06, 1.3), (0.08, 1.09), (0.06, 1.07))]


def sphere() -> tuple[Points, Points]:
    ours = []
    for degree in (1, 2, 3):
        done = run("benchmarks/sphere.prm", "sphere", {"Mesh/Degree": degree}, threads=1)
        found = table(done["folder"] / "far-field-back.csv")
        ratio = found["rcs"] / EXACT["sphere_back_scatter"](10e9, 5)
        ours.append((done["wall"], abs(10 * np.log10(ratio))))
    return ours, [rival("openems_sphere.py", f"--resolution {n} --end-time 4e-10",
                        "process_seconds") for n in (8, 18, 28)]


def rivals() -> None:
    figure = Figure(figsize=(10, 3.3), layout="constrained")
    cases = ((cavity, "Meep", "error", 5e-3), (iris, "openEMS", "error of |S11|", 1.5e-3),
             (sphere, "openEMS", "error, dB", 0.5))
    for axes, (case, other, measure, goal) in zip(figure.subplots(1, 3), cases):
        for label, points in zip(("hpmaxwell", other), case()):
            print(case.__name__, label, *(f"{e:.2g} in {s:.3g} s;" for s, e in points), flush=True)
            axes.loglog(*np.transpose(points), "o-", label=label)
        axes.xaxis.set_minor_formatter(LogFormatter())
        axes.axhline(goal, color="0.6", linestyle="--")
        axes.set(title=case.__name__, xlabel="seconds", ylabel=measure)
        axes.legend()
    figure.savefig(IMAGES / "speed-rivals.png", dpi=90)


def local_steps() -> None:
    spot: dict[str, Any] = {
        "Mesh/Root cells": "16,16,16", "Mesh/Degree": 3, "Solver/End time": 0.1,
        "Refinement spot/Lower corner": "0.499,0.499,0.499", "Refinement spot/Level": 4,
        "Refinement spot/Upper corner": "0.501,0.501,0.501"}
    on, off = (run("benchmarks/cavity.prm", "spot", spot | {"Solver/Local time stepping": choice})
               for choice in ("true", "false"))
    print(f"local steps: {off['seconds']['stepping'] / on['seconds']['stepping']:.2f} times as "
          f"fast, with {on['error'] / off['error']:.3f} times the error")


def media() -> None:
    """A cavity that is filled with a medium of one pole, against a plain dielectric."""
    filled: dict[str, Any] = {
        "Mesh/Degree": 3, "Solver/Flux": "upwind", "Object all/Lower corner": "-9,-9,-9",
        "Object all/Upper corner": "9,9,9", "Object all/Permittivity": 2,
        "Initial field/E": "y; z; x", "Exact field/E": "", "Exact field/H": ""}
    poles: dict[str, dict[str, Any]] = {
        "plain": {}, "Debye": {"Object all/Debye": "1, 1"},
        "Lorentz": {"Object all/Lorentz": "1, 1, 0.1"}}
    for roots, end in ((6, 4), (22, 0.06)):
        size = {"Mesh/Root cells": f"{roots},{roots},{roots}", "Solver/End time": end}
        best = dict.fromkeys(poles, np.inf)
        for _ in range(3):
            for kind, pole in poles.items():
                done = run("benchmarks/cavity.prm", "media", filled | size | pole, 1)
                best[kind] = min(best[kind], done["seconds"]["stepping"] / done["steps"])
        print(f"{roots}^3 cells, time a step:",
              *(f"{kind} {best[kind] / best['plain']:.2f}" for kind in poles))


def memory() -> None:
    for roots in (43, 93):
        done = run("benchmarks/cavity.prm", "large", {
            "Mesh/Root cells": f"{roots},{roots},{roots}", "Mesh/Degree": "2,1,1",
            "Initial field/E": "y; z; x", "Exact field/E": "", "Exact field/H": "",
            "Solver/End time": 2 / roots})
        print(f"{done['cells_max']} cells, {done['dofs_max']} unknowns: "
              f"{done['peak_memory_bytes'] / 1e9:.2f} GB, "
              f"{done['seconds']['stepping'] / done['steps']:.4f} s a step")


def parts() -> None:
    """deal.II's own ways of applying the operator and of moving the field, against ours."""
    small: dict[str, Any] = {"Mesh/Root cells": "6,6,6", "Mesh/Degree": 3}
    ours, assembled = (run("benchmarks/cavity.prm", "parts", small | {"Solver/Operator": name}, 1)
                       for name in ("tabulated", "assembled"))
    print(f"assembled: {assembled['seconds']['stepping'] / ours['seconds']['stepping']:.1f} times "
          "the stepping")
    short: dict[str, Any] = {"Solver/End time": 10, "Output/Field interval": "never"}
    ours, theirs = (run("examples/pulse.prm", "parts", short | {"Adaptivity/Transfer": name}, 1)
                    for name in ("direct", "SolutionTransfer"))
    ratio = theirs["seconds"]["adaptation"] / ours["seconds"]["adaptation"]
    print(f"SolutionTransfer: {ratio:.1f} times the adaptation")


if __name__ == "__main__":
    choose_and_run(__doc__, {"local-steps": local_steps, "media": media, "memory": memory,
                             "parts": parts, "rivals": rivals})
