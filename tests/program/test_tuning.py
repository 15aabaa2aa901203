"""The strategy hp keeps its tolerance, knows that it does, and wastes no work.

source/adaptivity/tuning.h says which of these trials each tuned number is needed for.
"""

import pytest

from adaptive_cases import TRIALS

# About twice the updates that each takes. They count work, and do not depend on the machine.
BUDGETS = {
    "gaussian": 1.3e7, "fine-gaussian": 3.7e7, "coarse-trapezoid": 1.5e7, "trapezoid": 1.3e8,
    "fine-trapezoid": 2.7e8, "kink-in-a-face": 2.4e6, "square-pulse": 2.2e8, "cusp": 1.1e8,
    "centered-packet": 1.3e7, "noisy-packet": 1.9e8, "centered-trapezoid": 5.2e7,
    "interface": 4.8e5, "current": 4.1e5, "standing-wave": 2e6, "smooth-band": 4.5e7,
    "kinked-band": 3.8e8, "corner": 3.2e6, "iris": 4.2e8, "radiator": 1.8e8, "plane-pulse": 4.9e5,
    "spherical-pulse": 9.9e7}


@pytest.mark.parametrize("name", TRIALS)
@pytest.mark.full
def test_trial(run, name):
    trial = TRIALS[name]
    result = run(trial.case)
    assert result["updates"] < BUDGETS[name]
    assert result["error_estimate"] < trial.case["Adaptivity/Tolerance"]
    assert trial.error(result, trial.reference and run(trial.reference)) < 1


def test_a_changed_constant_is_named(run):
    case = TRIALS["current"].case
    changed = run(case, environment={"HPMAXWELL_TUNING": "size_slack=1"})
    assert "size_slack=1" in changed["warnings"][0]
    assert changed["updates"] != run(case)["updates"]
    for wrong in ("size_slak=1", "size_slack=x", "size_slack"):
        assert "size_sla" in run(case, environment={"HPMAXWELL_TUNING": wrong}, status=2).log
