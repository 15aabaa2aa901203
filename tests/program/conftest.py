"""The tests of the whole program, whose path is in the environment variable HPMAXWELL."""

import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    from harness import Program

    if "HPMAXWELL" not in os.environ:
        pytest.exit("set HPMAXWELL to the path of the program", returncode=2)
    return Program(Path(os.environ["HPMAXWELL"]).resolve(), tmp_path_factory.mktemp("runs"))
