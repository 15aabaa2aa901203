"""What the processes ask of MPI in the time loop. A run less a shorter one leaves out the rest."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import cases
from harness import NATURAL, Program, Result, assert_same_tables, box, section

Case = dict[str, Any]


def count(run: Program, case: Case, ranks: int) -> tuple[Result, dict[str, Any]]:
    """A run, and each of its counts by rank."""
    library = Path(os.environ["HPMAXWELL_BUILD"]).resolve() / "tests/libcount-messages.so"
    folder = run.scratch / f"counts-{run.count}"
    folder.mkdir()
    result = run(case, ranks=ranks,
                 prefix=["env", f"LD_PRELOAD={library}", f"HPMAXWELL_COUNTS={folder}"])
    counts = [json.loads((folder / f"{rank}.json").read_text()) for rank in range(ranks)]
    return result, {key: np.array([each[key] for each in counts]) for key in counts[0]}


def count_a_step(run: Program, case: Case, ranks: int) -> tuple[Result, dict[str, Any]]:
    """The same for a mean step of the run's second half."""
    half = case | {"Solver/End time": case["Solver/End time"] / 2}
    (short, before), (result, after) = count(run, half, ranks), count(run, case, ranks)
    return result, {key: (after[key] - before[key]) / (result["steps"] - short["steps"])
                    for key in after}


def test_most_steps_need_no_collective(run: Program) -> None:
    """The active region grows in all of the run, and from the first rank into the second."""
    case = (NATURAL | {"Dimension": 2, "Solver/End time": 10}
            | box("Mesh", (0, 0), (100, 1), Root_cells=(200, 2), Degree=2)
            | box("Object glass", (24, 0), (26, 1), Permittivity=2, Conductivity=0.1)
            | box("Source s", (22, 0), (23, 1), J="0; 0; sin(pi*y)*sin(4*t)")
            | section("Probe p", Position=(26.6, 0.4)))
    result, step = count_a_step(run, case, 4)
    assert step["global"].max() < 0.75 and step["partial"].max() == 0
    assert np.array_equal(step["messages"] > 0, abs(np.subtract.outer(range(4), range(4))) == 1)
    assert_same_tables(run(case), result)


@pytest.mark.full
def test_a_stage_sums_only_among_the_ranks_of_a_port(run: Program) -> None:
    case = (NATURAL | {"Dimension": 2, "Solver/End time": 4, "Spectra/Frequencies": 3}
            | box("Mesh", (0, 0), (1, 1), Root_cells=(8, 8), Degree=2)
            | box("Object fin", (0.5, 0), (0.5, 0.5), Material="pec")
            | box("Refinement spot", (0.8, 0.8), (0.85, 0.85), Level=1)
            | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true",
                  Frequency_range=(0.6, 1)))
    result, step = count_a_step(run, case, 4)
    assert "Local time steps" in result.log
    # One gives the monitors the port's signal. One in each stage would add four at least.
    assert step["global"].max() < 3
    assert step["partial"].max() >= 4 and step["partial"].min() == 0
    assert_same_tables(run(case), result)


def test_adaptation_has_no_all_to_all(run: Program) -> None:
    result, counts = count(run, cases.CUT_ADAPTIVE | {"Solver/End time": 2}, 4)
    assert result["adaptations"] > 1 and counts["global"].min() > 0
    assert counts["all_to_all"].max() == 0
