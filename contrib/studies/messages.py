#!/usr/bin/python3
"""Counts what a rank asks of MPI, for doc/clusters.md. It needs the build with tests.

Name the studies to run: guide, box, adaptive. Each rank gets the same small load, and there may be
fewer cores than ranks. A figure is that of the busiest rank.
"""
import json
import shutil
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from runs import OUTPUT, PROGRAM, choose_and_run, empty_case, run

Case = Mapping[str, object]
LIBRARY = PROGRAM.resolve().parent / "tests/libcount-messages.so"
RANKS = (2, 4, 8, 16, 32)
COMMON = {"Units": "natural", "Output/Field interval": "never", "Mesh/Degree": 2,
          "Solver/Integrator": "order 4"}


def count(case: Case, ranks: int) -> dict[str, Any]:
    """Each count by rank, with the numbers of steps and adaptations."""
    folder = OUTPUT / "counts"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    summary = run(empty_case(), "messages", case, launcher=[
        "mpirun", "--oversubscribe", "--mca", "mpi_yield_when_idle", "1", "-np", str(ranks),
        "env", f"LD_PRELOAD={LIBRARY}", f"HPMAXWELL_COUNTS={folder}"])
    counts = [json.loads((folder / f"{rank}.json").read_text()) for rank in range(ranks)]
    return ({key: np.array([each[key] for each in counts]) for key in counts[0]}
            | {key: summary[key] for key in ("steps", "adaptations")})


def count_a_step(case: Case, ranks: int) -> dict[str, Any]:
    """The difference of two runs leaves out the set-up and the end."""
    before, after = (count({**case, "Solver/End time": time}, ranks) for time in (20, 40))
    return {key: (after[key] - before[key]) / (after["steps"] - before["steps"]) for key in after}


def count_an_adaptation(case: Case, ranks: int) -> dict[str, Any]:
    """This takes a whole run, since the first mesh depends on the end time."""
    counts = count({**case, "Solver/End time": 6}, ranks)
    return {key: value / counts["adaptations"] for key, value in counts.items()}


def print_table(case_for: Callable[[int], Case],
                measure: Callable[[Case, int], dict[str, Any]]) -> None:
    print("| Ranks | Partners | Messages | kB | Global collectives | Sums at ports | All-to-all |")
    for ranks in RANKS:
        mean = measure({**COMMON, **case_for(ranks)}, ranks)
        print(f"| {ranks} | {(mean['messages'] > 0).sum(axis=1).max()}",
              f"{mean['messages'].sum(axis=1).max():.1f}",
              f"{mean['bytes'].sum(axis=1).max() / 1e3:.1f}", f"{mean['global'].max():.2f}",
              f"{mean['partial'].max():.1f}", f"{mean['all_to_all'].max():g} |", sep=" | ",
              flush=True)


def mesh(*cells: int) -> dict[str, object]:
    """Root cells of size one."""
    text = ",".join(map(str, cells))
    return {"Dimension": len(cells), "Mesh/Lower corner": ",".join("0" * len(cells)),
            "Mesh/Upper corner": text, "Mesh/Root cells": text}


def guide() -> None:
    """A guide with two ports, which grows in length."""
    def case(ranks: int) -> Case:
        return mesh(8, 4, 2 * ranks) | {
            "Port a/Lower corner": "0,0,0", "Port a/Upper corner": "8,4,0",
            "Port a/Direction": "+z", "Port a/Excite": "true",
            "Port a/Frequency range": "0.08,0.12", "Spectra/Frequencies": 3,
            "Port b/Lower corner": f"0,0,{2 * ranks}", "Port b/Upper corner": f"8,4,{2 * ranks}",
            "Port b/Direction": "-z", "Port b/Excite": "false"}
    print_table(case, count_a_step)


def box() -> None:
    """A periodic box, which doubles along each axis in turn."""
    def case(ranks: int) -> Case:
        doublings = ranks.bit_length() - 1
        return mesh(*(4 << (doublings + 2 - d) // 3 for d in range(3))) | {
            "Boundary/Default": "periodic", "Initial field/E": "0; 0; sin(pi*x/2)"}
    print_table(case, count_a_step)


def adaptive() -> None:
    """A strip with a pulse for each rank."""
    def case(ranks: int) -> Case:
        return mesh(4 * ranks, 4) | {
            "Initial field/E": "0; 0; exp(-8*cos(pi*x/4)^2 - 4*(y - 2)^2)",
            "Adaptivity/Strategy": "hp", "Adaptivity/Tolerance": 0.03,
            "Adaptivity/Maximum level": 2, "Adaptivity/Maximum degree": 3,
            "Adaptivity/Steps between": 4}
    print_table(case, count_an_adaptation)


if __name__ == "__main__":
    choose_and_run(__doc__, {"guide": guide, "box": box, "adaptive": adaptive})
