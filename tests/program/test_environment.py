"""The environment variables that choose the threads and the kernels."""

import os
import subprocess

import pytest

import cases

CASE = cases.BLOB | {"Solver/End time": 0.01}
CORES = sorted(os.sched_getaffinity(0))


@pytest.fixture(scope="module")
def launcher():
    """Libraries read the environment as they are loaded, so each run is a new process."""


@pytest.fixture(autouse=True)
def no_inherited_settings(monkeypatch):
    for name in ["OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OMP_PROC_BIND", "OMP_PLACES",
                 "GOMP_CPU_AFFINITY"]:
        monkeypatch.delenv(name, raising=False)


def count_threads(run, threads=None, ranks=1, prefix=(), **environment):
    return run(CASE, threads=threads, ranks=ranks, prefix=prefix,
               environment=environment)["threads"]


@pytest.fixture
def default(run, no_inherited_settings):
    return count_threads(run)


@pytest.mark.parametrize("value, threads", [("1", 1), ("3", 3), ("4,2", 4), (" 5 , 1 ", 5)])
def test_omp_num_threads(run, value, threads):
    assert count_threads(run, OMP_NUM_THREADS=value) == threads


@pytest.mark.parametrize("value", ["5", "many"])
def test_the_option_wins(run, value):
    assert count_threads(run, threads=3, OMP_NUM_THREADS=value) == 3


def test_omp_thread_limit(run):
    assert count_threads(run, OMP_THREAD_LIMIT="1") == 1
    assert count_threads(run, OMP_NUM_THREADS="5", OMP_THREAD_LIMIT="3") == 3
    assert count_threads(run, threads=5, OMP_THREAD_LIMIT="3") == 3
    assert count_threads(run, threads=2, OMP_THREAD_LIMIT="3") == 2


def test_several_ranks(run):
    assert count_threads(run, ranks=2) == 1
    assert count_threads(run, ranks=2, OMP_NUM_THREADS="3") == 3


def test_empty_variables_are_unset(run, default):
    assert count_threads(run, OMP_NUM_THREADS="", OMP_THREAD_LIMIT="",
                         HPMAXWELL_KERNELS="") == default


def test_binding_threads_loses_no_core(run, default):
    assert count_threads(run, OMP_PROC_BIND="true") == default
    assert count_threads(run, OMP_PROC_BIND="spread", OMP_PLACES="threads") == default


def test_threads_that_must_share_a_core(run):
    assert count_threads(run, prefix=["taskset", "--cpu-list", CORES[-1]]) == 1
    assert count_threads(run, OMP_PLACES=f"{{{CORES[0]}}},{{{CORES[0]}}}") == 1
    assert count_threads(run, OMP_PROC_BIND="master", OMP_PLACES="threads") == 1


@pytest.mark.parametrize("name, value", [
    *(("OMP_NUM_THREADS", value) for value in ["0", "-2", "2.5", "4,", "4,x", "2000", "9" * 30]),
    ("OMP_THREAD_LIMIT", "4,2"), ("HPMAXWELL_KERNELS", "fastest")])
def test_bad_value(run, name, value):
    log = run(CASE, threads=None, environment={name: value}, status=2).log
    assert value in log.split(f"hpmaxwell: {name} ")[1]


def test_bad_value_on_one_rank(run):
    script = '[ "$OMPI_COMM_WORLD_RANK" = 1 ] && export OMP_NUM_THREADS=x; exec "$@"'
    log = run(CASE, threads=None, ranks=2, prefix=["sh", "-c", script, "sh"], status=2).log
    assert log.count("hpmaxwell: OMP_NUM_THREADS") == 1 and "MPI_ABORT" not in log


def test_help_needs_no_good_values(run):
    assert "--threads" in subprocess.check_output(
        [run.executable, "--help"], text=True,
        env=os.environ | {"OMP_NUM_THREADS": "x", "HPMAXWELL_KERNELS": "x"})
