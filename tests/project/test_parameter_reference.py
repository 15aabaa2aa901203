"""doc/parameters.md says what the program says."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "doc/parameters.md").read_text()


def test_the_page_is_up_to_date() -> None:
    fresh = subprocess.check_output(
        [sys.executable, str(ROOT / "contrib/make-parameter-reference.py"),
         os.environ["HPMAXWELL"]], text=True)
    assert PAGE == fresh, "contrib/make-parameter-reference.py build/hpmaxwell > doc/parameters.md"


def test_the_page_names_every_entry() -> None:
    listing = subprocess.check_output([os.environ["HPMAXWELL"], "--print-parameters"], text=True)
    entries = set(re.findall(r"^ *set (.*?) *=", listing, re.MULTILINE))
    assert "End time" in entries
    assert entries == set(re.findall(r"^\| `(.*?)` \|", PAGE, re.MULTILINE))
