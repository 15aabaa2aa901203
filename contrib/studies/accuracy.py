#!/usr/bin/python3
"""Usage: accuracy.py [adaptivity] [DEVICE ...]

Asks each device for an accuracy, and prints the stated and the true error as a row of
doc/validation.md. Its time stands beside that of the cheapest degree that is as accurate on a mesh
made by hand. "adaptivity" compares a mesh that follows a pulse with a fixed one.
"""
import functools
from typing import Any

from accuracy_devices import JUDGED, TUNING, Device, Entries
from runs import choose_and_run, run

ACCURACIES = (1e-2, 1e-3)


def solve(name: str, device: Device, entries: Entries) -> dict[str, Any]:
    return run(device.case, name, device.entries | {"Output/Field interval": "never"} | entries)


def study(name: str, device: Device) -> None:
    @functools.cache
    def by_hand(degree: int) -> tuple[float, float]:
        done = solve(f"{name}-by-hand", device, device.by_hand | {
            "Solver/Accuracy": "", "Solver/Precision": "double" if name == "notch" else "single",
            "Mesh/Degree": f"{degree}, 0, {degree}" if name == "iris" else degree})
        return device.error(done["folder"]), done["wall"]

    for asked in ACCURACIES:
        done = solve(f"{name}-{asked}", device, {"Solver/Accuracy": asked})
        beside = "none"
        for degree in range(2, 8):
            missed, seconds = by_hand(degree)
            if missed <= asked or seconds > done["wall"] / 2:
                beside = f"{'' if missed <= asked else 'over '}{seconds:.1f}"
                break
        print(f"| {name} | {device.kind} | {asked:.0e} | {done['result_error']:.1e} | "
              f"{device.error(done['folder']):.1e} | {done['passes']} | {done['wall']:.1f} | "
              f"{beside} |"
              .replace("e-0", "e-"), *done["warnings"], flush=True)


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
