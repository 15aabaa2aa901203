"""Scenes of many objects: what they take, what is printed of that, and the memory limit."""

import random
import re
import sys

import pytest

from harness import NATURAL, box, section

# Runs a command, and prints the largest resident size that it has had.
MEASURED = (sys.executable, "-c", """
import resource, subprocess, sys
status = subprocess.run(sys.argv[1:]).returncode
print("resident", 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)""")


@pytest.fixture(scope="module")
def launcher():
    """A forked run would not count the pages of its libraries, so each is a new process."""


def board(n, height=1):
    return ({"Length unit": "mm", "Output/Field interval": "never", "Solver/End time": 1e-12}
            | box("Mesh", (0, 0, 0), (3 * n + 1, 3 * n + 1, height))
            | section("Source s", Type="dipole", Position=(0.4, 0.4, 0.5),
                      Frequency_range=(1e9, 1e10)))


def posts(n, scatter=0, material="pec"):
    """Square posts in n rows and columns, whose faces a scatter moves apart."""
    generator = random.Random(1)
    x, y = ([3 * (i // 2) + 1 + i % 2 + scatter * generator.random() for i in range(2 * n)]
            for _ in "xy")
    case = board(n)
    for i in range(0, 2 * n, 2):
        for j in range(0, 2 * n, 2):
            case |= box(f"Object post-{i}-{j}", (x[i], y[j], 0), (x[i + 1], y[j + 1], 1),
                        Material=material)
    return case


def patches(n):
    """Their edges meet in the cells between them, so all share one projection."""
    side = 3 * n + 1
    case = (board(n, height=2) | box("Object substrate", (0, 0, 0), (side, side, 1), Permittivity=4)
            | section("Mesh", Root_cells=(n, n, 2), Degree=2, Edge_level=0))
    for i in range(n):
        for j in range(n):
            case |= box(f"Object patch-{i}-{j}", (3 * i + 1, 3 * j + 1, 1),
                        (3 * i + 3, 3 * j + 3, 1), Material="pec")
    return case


def rods(n):
    case = board(n) | section("Mesh", Root_cells=(4 * n, 4 * n, 2), Geometry_level=0)
    for i in range(n):
        for j in range(n):
            case |= section(f"Object rod-{i}-{j}", Shape="cylinder", Radius=0.9, Length=1,
                            Center=(3 * i + 2, 3 * j + 2, 0.5), Permittivity=6)
    return case


def vias(n):
    """They are left to the automatic mesh."""
    case = board(n) | {"Solver/End time": None, "Probe p/Position": (0.6, 0.6, 0.5)}
    for i in range(n):
        for j in range(n):
            case |= section(f"Object via-{i}-{j}", Shape="cylinder", Radius=0.3, Length=1,
                            Center=(3 * i + 2, 3 * j + 2, 0.5), Material="pec")
    return case


def far_field(n_frequencies):
    """Its sums take far more than the mesh."""
    return (NATURAL | {"Boundary/Default": "radiation", "Solver/End time": 0.01}
            | box("Mesh", (-3,) * 3, (3,) * 3, Root_cells=(6, 6, 6), Degree=1)
            | section("Source s", Type="dipole", Position=(0, 0, 0), Frequency_range=(0.1, 0.2))
            | section("Spectra", Frequency_range=(0.1, 0.2), Frequencies=n_frequencies)
            | box("Far field f", (-2,) * 3, (2,) * 3, Theta=90, Phi=0))


def printed(result):
    return 1e6 * int(re.search(r"memory about (\d+) MB", result.log)[1])


def resident(result):
    return int(re.search(r"resident (\d+)", result.log)[1])


def test_posts_that_are_alike_share_their_matrices(run):
    few, many = (run(posts(n))["peak_memory_bytes"] for n in (4, 12))
    # The fields of a post take 0.4 MB, and matrices of its own would take 15 MB.
    assert many - few < 1.5e6 * (12 ** 2 - 4 ** 2)


@pytest.mark.parametrize("case", [
    posts(1), posts(5, scatter=0.3), posts(8, material="copper"), patches(20), rods(7),
    rods(3) | {"Output/Field interval": 1e-12}, far_field(1000)],
    ids=["small", "unlike-posts", "lossy-posts", "patches", "rods", "frames", "far-field"])
def test_the_printed_memory_is_true(run, case):
    result = run(case)
    assert 1 / 1.3 < printed(result) / result["peak_memory_bytes"] < 1.3


@pytest.mark.parametrize("case", [posts(12, scatter=0.3), patches(30), rods(10), far_field(3000)],
                         ids=["posts", "patches", "rods", "far-field"])
def test_the_memory_limit_refuses_before_the_memory_is_taken(run, case):
    result = run(case | {"Solver/Memory limit": 0.35}, status=2, prefix=MEASURED)
    assert "Memory limit" in result.log
    assert resident(result) < 0.35e9


def test_a_pass_that_is_still_held_counts_against_the_limit(run):
    # The second pass would fit alone, but it is set up beside the first.
    case = (rods(5) | {"Probe p/Position": (0.6, 0.6, 0.5)}
            | section("Solver", Accuracy=1e-6, Precision="single", Memory_limit=0.68))
    result = run(case, prefix=MEASURED)
    assert result["passes"] == 1 and "the pass before" in result["warnings"][-1]
    assert resident(result) < 0.68e9


def test_a_thousand_vias_are_refused_without_cutting_them_all(run):
    # To cut the cells that would fill this limit takes minutes and gigabytes.
    result = run(vias(32) | {"Solver/Memory limit": 12}, status=2,
                 prefix=("prlimit", "--cpu=10", *MEASURED))
    assert "Memory limit" in result.log
    assert resident(result) < 0.3e9


@pytest.mark.parametrize("change", [
    {"Mesh/Geometry level": 8}, box("Refinement ball", (1, 1, 1), (3, 3, 3), Level=(0, 0, 8)),
    {"Mesh/Geometry level": 8} | box("Object cover", (0, 0, 1), (4, 4, 4), Permittivity=2)],
    ids=["level", "region", "hidden"])
def test_too_fine_facets_are_not_made(run, change):
    case = (board(1, height=4) | {"Solver/Memory limit": 2}
            | section("Object ball", Shape="sphere", Center=(2, 2, 2), Radius=0.9, Material="pec"))
    result = run(case | change, status=2, prefix=MEASURED)
    assert "Memory limit" in result.log and "Geometry level" in result.log
    assert resident(result) < 0.3e9
