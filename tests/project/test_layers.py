"""Folders depend one way."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["basis", "kernels", "model", "discretization", "operators", "adaptivity", "output",
          "simulation", "program"]
PUBLIC, PRIVATE = ROOT / "include/hpmaxwell", ROOT / "source"


def includes() -> list[tuple[Path, str, Path]]:
    """Each file with the name of a header that it includes, and where that would lie."""
    found = [(file, name, (file.parent if mark == '"' else PUBLIC.parent) / name)
             for tree in (PUBLIC, PRIVATE) for file in tree.rglob("*")
             if file.suffix in (".h", ".cc")
             for mark, name in re.findall(r'^\s*#\s*include\s*([<"])([^>"]+)', file.read_text(),
                                          re.MULTILINE)]
    assert len(found) > 100
    return [(file, name, header.resolve()) for file, name, header in found]


def layer(file: Path) -> int:
    return LAYERS.index(file.relative_to(PUBLIC if PUBLIC in file.parents else PRIVATE).parts[0])


def test_folders_include_only_those_above_them() -> None:
    assert [(file, name) for file, name, header in includes()
            if header.is_file() and layer(header) > layer(file)] == []


def test_installed_headers_include_no_private_one() -> None:
    assert [(file, name) for file, name, header in includes()
            if PUBLIC in file.parents and PRIVATE in header.parents] == []


def test_basis_and_kernels_are_free_of_deal_ii() -> None:
    assert [(file, name) for file, name, _ in includes()
            if layer(file) <= LAYERS.index("kernels") and name.startswith("deal.II/")] == []
