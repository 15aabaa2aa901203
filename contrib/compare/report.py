"""The JSON record that every driver prints."""
import argparse
import json
import math
import os
import resource
import time
from typing import Any


def positive(text: str) -> float:
    """An argparse type for lengths and times."""
    value = float(text)
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"must be positive and finite, not {text}")
    return value


def process_seconds() -> float:
    """Wall time since this process started, the interpreter and its imports included."""
    with open("/proc/self/stat") as stat:
        start_ticks = int(stat.read().rpartition(")")[2].split()[19])
    return time.clock_gettime(time.CLOCK_BOOTTIME) - start_ticks / os.sysconf("SC_CLK_TCK")


def process_cost() -> dict[str, float]:
    """What the process has used so far."""
    return {
        "process_seconds": round(process_seconds(), 2),
        "process_cpu_seconds": round(time.process_time(), 2),
        "peak_memory_bytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    }


def print_report(cells: int, steps: int, stepping_seconds: float,
                 cost: dict[str, float] | None = None, **figures: Any) -> None:
    """Print the figures of a run and what it cost, on one line.

    A `cost` taken earlier keeps the work on the exact answer from counting against the solver.
    """
    print(json.dumps({
        **figures,
        "cells": cells,
        "steps": steps,
        "cell_updates": cells * steps,
        "stepping_seconds": round(stepping_seconds, 3),
        **(cost or process_cost()),
    }), flush=True)
