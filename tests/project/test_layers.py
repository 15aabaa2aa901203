"""Folders depend one way, and only what users are shown is installed."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["basis", "kernels", "model", "discretization", "operators", "adaptivity", "output",
          "simulation", "program"]
PUBLIC, PRIVATE = ROOT / "include/hpmaxwell", ROOT / "source"


def find(file: Path, mark: str, name: str) -> Path:
    """Where a header lies, or would lie if it is not ours."""
    if mark == "<":
        assert not (PRIVATE / name).exists(), f"{file}: private headers go in quotes"
        return PUBLIC.parent / name
    header, = {(folder / name).resolve() for folder in (file.parent, PRIVATE)
               if (folder / name).is_file()}
    return header


def includes() -> list[tuple[Path, str, Path]]:
    """Each file with the name of a header that it includes, and where that lies."""
    found = [(file, name, find(file, mark, name))
             for tree in (PUBLIC, PRIVATE) for file in tree.rglob("*")
             if file.suffix in (".h", ".cc")
             for mark, name in re.findall(r'^\s*#\s*include\s*([<"])([^>"]+)', file.read_text(),
                                          re.MULTILINE)]
    assert sum(PRIVATE in header.parents for _, _, header in found) > 100
    return found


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


def test_only_headers_that_the_manual_shows_are_installed() -> None:
    pages = "".join(file.read_text() for file in (ROOT / "doc").rglob("*")
                    if file.suffix in (".md", ".cc"))
    installed = set(PUBLIC.rglob("*.h"))
    needed = {header for header in installed if str(header.relative_to(PUBLIC)) in pages}
    links = includes()
    while more := {header for file, _, header in links if file in needed} & installed - needed:
        needed |= more
    assert installed == needed
