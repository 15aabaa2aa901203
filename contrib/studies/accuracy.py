#!/usr/bin/python3
"""Usage: accuracy.py [adaptivity] [DEVICE ...]

Asks each device for an accuracy, and prints the stated and the true error as a row of
doc/validation.md. Its time stands beside that of the cheapest degree that is as accurate on a mesh
made by hand. A run that takes ten minutes is stopped, and counts as a miss.
"adaptivity" compares a mesh that follows a pulse with a fixed one.
"""
import functools
import math
import re
from subprocess import TimeoutExpired
from typing import Any

from accuracy_devices import JUDGED, TUNING, Device, Entries
from runs import OUTPUT, choose_and_run, run

TIME_LIMIT = 600


def solve(name: str, device: Device, entries: Entries) -> dict[str, Any]:
    return run(device.case, name, device.entries | {"Output/Field interval": "never"} | entries,
               seconds=TIME_LIMIT)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)).replace("e-0", "e-") + " |", flush=True)


def study(name: str, device: Device) -> None:
    @functools.cache
    def by_hand(degree: int) -> tuple[float, float]:
        try:
            done = solve(f"{name}-by-hand", device, device.by_hand | {
                "Solver/Accuracy": "none",
                "Solver/Precision": "double" if name == "notch" else "single",
                "Mesh/Degree": f"{degree}, 0, {degree}" if name == "iris" else degree})
        except TimeoutExpired:
            return math.inf, TIME_LIMIT
        return device.error(done["folder"]), done["wall"]

    def cheapest_by_hand(asked: float, patience: float) -> str:
        for degree in range(2, 8):
            missed, seconds = by_hand(degree)
            if missed <= asked or seconds > patience:
                return f"{'' if missed <= asked else 'over '}{seconds:.1f}"
        return "none"

    for asked in device.accuracies:
        start = (name, device.kind, f"{asked:.0e}")
        try:
            done = solve(f"{name}-{asked}", device, {"Solver/Accuracy": asked})
        except TimeoutExpired as stopped:
            # The folder holds the results of the last pass that has ended.
            passes = re.findall(rb"^Pass \d+: .*?(?:error (\S+))?$", stopped.stdout or b"", re.M)
            stated = f"{float(passes[-1]):.1e}" if len(passes) > 1 else "unknown"
            true = f"{device.error(OUTPUT / f'{name}-{asked}'):.1e}" if passes else "unknown"
            print_row(*start, stated, true, len(passes), f"missed: over {TIME_LIMIT}", "")
            continue
        print_row(*start, f"{done['result_error']:.1e}", f"{device.error(done['folder']):.1e}",
                  done["passes"], f"{done['wall']:.1f}", cheapest_by_hand(asked, done["wall"] / 2))
        for warning in done["warnings"]:
            print(warning)


def adaptivity() -> None:
    """A dipole's pulse in the plane, in domains of more and more pulse lengths."""
    for lengths in (2.5, 5, 10):
        size = 1.93 * lengths
        case: Entries = {"Mesh/Upper corner": f"{size}, {size}",
                         "Probe far/Position": f"{0.9 * size}, {0.3 * size}"}
        hp, fixed = (run("verification/far-pulse.prm", "far-pulse",
                         case | {"Adaptivity/Strategy": name}) for name in ("hp", "none"))
        print(f"{lengths} lengths: hp takes {hp['wall']:.1f} s, "
              f"and a fixed mesh {fixed['wall']:.1f} s", flush=True)


if __name__ == "__main__":
    choose_and_run(__doc__, {name: functools.partial(study, name, device)
                             for name, device in (TUNING | JUDGED).items()}
                   | {"adaptivity": adaptivity})
