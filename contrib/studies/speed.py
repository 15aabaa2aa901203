#!/usr/bin/python3
"""Times whole runs against each other, for doc/speed.md.

Name the studies to run: local-steps, media, memory, parts. The machine should be idle.
"""
import re
from typing import Any

import numpy as np

from runs import choose_and_run, run


def local_steps() -> None:
    """What local steps gain in time, beside what a step for each cell would gain in work."""
    cases: dict[str, tuple[str, dict[str, Any]]] = {
        "refined vertex": ("benchmarks/cavity.prm", {
            "Mesh/Root cells": "16,16,16", "Mesh/Degree": 3, "Solver/End time": 0.05,
            "Refinement spot/Lower corner": "0.499,0.499,0.499", "Refinement spot/Level": 4,
            "Refinement spot/Upper corner": "0.501,0.501,0.501"}),
        **{name: (f"examples/{name}.prm", {"Solver/End time": end}) for name, end in (
            ("low-pass", 1.5e-10), ("patch", 1.5e-10), ("strip-dipole", 3e-10))}}
    for name, (case, entries) in cases.items():
        entries |= {"Output/Field interval": "never", "Solver/Integrator": "order 4"}
        runs = [[run(case, "steps", entries | {"Solver/Local time stepping": choice}, 1)
                 for choice in ("true", "false")] for _ in range(2)]
        on, off = np.min([[done["seconds"]["stepping"] for done in pair] for pair in runs], axis=0)
        ideal = re.findall(r"would save the factor (\S+)", runs[0][0]["log"])
        print(f"{name}: {off / on:.2f} times as fast, ideally", *ideal, flush=True)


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
                             "parts": parts})
