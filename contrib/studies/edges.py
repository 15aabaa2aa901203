#!/usr/bin/python3
"""Measures edge functions, for doc/validation.md and doc/speed.md.

Name the studies to run: cavities, iris, plate, turned-plate, cost. The machine should be idle for
the last.
"""
import runpy

import numpy as np

from runs import ROOT, choose_and_run, empty_case, run, table

EDGES = runpy.run_path(str(ROOT / "contrib/compare/metal_edges.py"))
EXACT = runpy.run_path(str(ROOT / "contrib/compare/exact.py"))
IRIS = {"Mesh/Root cells": "5,1,9", "Mesh/Degree": "3,0,3", "Solver/Accuracy": "",
        "Output/Field interval": "never"}
WITH_AND_WITHOUT = [{"Mesh/Edge functions": "true"}, {"Mesh/Edge functions": "false"}]


def cavities() -> None:
    """The error of the lowest singular resonance."""
    for name, cavity in EDGES["CAVITIES"].items():
        for degree in range(1, 5 if name == "Fichera" else 6):
            errors = []
            for entries in WITH_AND_WITHOUT:
                done = run(empty_case(), "cavity", cavity.case | entries | {"Mesh/Degree": degree})
                rows = table(done["folder"] / "probe-p.csv")
                found = EXACT["strongest_frequency"](
                    rows["time"], rows[cavity.column] - rows[cavity.column].mean())
                errors.append(f"{abs(found / cavity.frequency() - 1):.1e}")
            print(f"{name}, degree {degree}:", *errors, flush=True)


def iris() -> None:
    """The largest error of the complex S-parameters of the example."""
    for degree in range(1, 6):
        errors = []
        for entries in WITH_AND_WITHOUT:
            done = run("examples/iris.prm", "iris",
                       IRIS | entries | {"Mesh/Degree": f"{degree},0,{degree}"})
            rows = np.loadtxt(done["folder"] / "s-parameters.s2p", comments=("!", "#"))
            beta = np.sqrt((2 * np.pi * rows[:, 0] / EXACT["LIGHT_SPEED"]) ** 2
                           - (np.pi / 22.86) ** 2)
            exact = np.array([EXACT["iris_scattering"](f, 22.86, 10, 1.5) for f in rows[:, 0]])
            found = (rows[:, 1:5:2] + 1j * rows[:, 2:5:2]) * np.exp(36j * beta)[:, None]
            errors.append(f"{abs(found - exact).max():.1e}")
        print(f"degree {degree}:", *errors, flush=True)


def print_echo(view: tuple[int, str], turn: float, entries: dict[str, str]) -> None:
    done = run(empty_case(), "plate", EDGES["plate"](*view, turn) | entries)
    row = table(done["folder"] / "far-field-f.csv")
    error = EDGES["echo"](row, view[1]) - EDGES["ECHOES"][view]
    print(f"{view}, {entries}: {error:+.2f} dB, {done['cells_max']} cells, {done['wall']:.0f} s",
          flush=True)


def plate() -> None:
    for view in EDGES["ECHOES"]:
        for entries in WITH_AND_WITHOUT:
            print_echo(view, 0, entries)


def turned_plate() -> None:
    """Its edges then lie in cut cells."""
    for level in "01":
        print_echo((30, "V"), 20, {"Mesh/Edge level": level})


def cost() -> None:
    """The time for a step on one thread, over that of the same cells without functions."""
    for name, file, case in (
            ("iris", "examples/iris.prm", IRIS),
            ("Fichera", empty_case(), EDGES["CAVITIES"]["Fichera"].case | {"Solver/End time": 20}),
            ("plate", empty_case(), EDGES["plate"](0, "V") | {"Solver/End time": 1})):
        runs = [[run(file, "cost", case | entries | {
            "Mesh/Edge level": 0, "Solver/Local time stepping": "false",
            "Solver/Integrator": "order 4"}, threads=1)
            for entries in WITH_AND_WITHOUT] for _ in range(5)]
        enriched, plain = np.min([[done["seconds"]["stepping"] / done["steps"] for done in pair]
                                  for pair in runs], axis=0)
        print(f"{name}: {enriched / plain:.2f}", flush=True)


if __name__ == "__main__":
    choose_and_run(__doc__, {"cavities": cavities, "iris": iris, "plate": plate,
                             "turned-plate": turned_plate, "cost": cost})
