#!/usr/bin/python3
"""Switches off each tuned number in source/, and runs the test that its comment names.

Each test must then fail. The status is 1 if one passes: that number may no longer be needed.
It takes a build with the tests, and some minutes. Name constants to try only those.
"""
import functools
import os
import re
import subprocess
import sys

from runs import PROGRAM, ROOT

CONSTANT = re.compile(r'Off: (\S+)\. Test:[\s/]+(\S+)\.\s+(?:inline )?const double \w+ =\s+'
                      r'(?:tuning::)?tuned\("(\w+)"')


def command_for(test: str, is_of_adaptivity: bool) -> list[str]:
    """A test is a suite of unit tests, a function in tests/program, or a trial."""
    if test[0].isupper():
        return [str(PROGRAM.parent / "tests/unit-tests"), f"--gtest_filter={test}.*"]
    pytest = [sys.executable, "-B", "-m", "pytest", "-p", "no:cacheprovider"]
    if test.startswith("test_"):
        (file,) = (file for file in (ROOT / "tests/program").glob("test_*.py")
                   if f"def {test}(" in file.read_text())
        return [*pytest, f"{file}::{test}"]
    trials = "test_tuning.py" if is_of_adaptivity else "test_mesher.py"
    return [*pytest, f"{ROOT}/tests/program/{trials}::test_trial[{test}]"]


@functools.cache
def fails(test: str, is_of_adaptivity: bool, tuning: str) -> bool:
    done = subprocess.run(command_for(test, is_of_adaptivity), capture_output=True, text=True,
                          env=os.environ | {"HPMAXWELL": str(PROGRAM), "HPMAXWELL_TUNING": tuning})
    if done.returncode > 1 or "no tuned constant" in done.stdout:
        sys.exit(done.stdout + done.stderr)
    return done.returncode == 1


def main() -> int:
    idle = 0
    for file in sorted(file for file in (ROOT / "source").rglob("*") if file.is_file()):
        text = file.read_text()
        constants = CONSTANT.findall(text)
        if len(constants) != text.count('tuned("'):
            sys.exit(f"{file}: a constant lacks its line 'Off: VALUE. Test: NAME.'")
        for off, test, name in constants:
            if sys.argv[1:] and name not in sys.argv[1:]:
                continue
            fails_with = functools.partial(fails, test, ROOT / "source/adaptivity" in file.parents)
            is_needed = fails_with(f"{name}={off}") and not fails_with("")
            print(f"{name} = {off}: {test} {'fails' if is_needed else 'DOES NOT TELL'}", flush=True)
            idle += not is_needed
    return min(idle, 1)


if __name__ == "__main__":
    sys.exit(main())
