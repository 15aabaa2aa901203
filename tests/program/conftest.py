"""The tests of the whole program, whose path is in the environment variable HPMAXWELL.

HPMAXWELL_LAUNCHER may name the launcher of the same build, which saves a third of a second a run.
"""

import os
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture(scope="session")
def launcher():
    if "HPMAXWELL_LAUNCHER" not in os.environ:
        yield None
        return
    with subprocess.Popen(os.environ["HPMAXWELL_LAUNCHER"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as process:
        yield process


@pytest.fixture(scope="module")
def run(tmp_path_factory, launcher):
    from harness import Program

    if "HPMAXWELL" not in os.environ:
        pytest.exit("set HPMAXWELL to the path of the program", returncode=2)
    return Program(Path(os.environ["HPMAXWELL"]).resolve(), tmp_path_factory.mktemp("runs"),
                   launcher)
