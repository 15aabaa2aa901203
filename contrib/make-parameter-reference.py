#!/usr/bin/python3
"""Prints doc/parameters.md, from what the program says of its own parameters."""

import argparse
import re
import subprocess

HEAD = """\
# Parameters

Every entry that the program accepts. [Input files](input-files.md) describes the syntax.
`NAME` is yours to choose, and such a subsection may appear any number of times. An entry without
a default is either required or optional as its description says.

This page is generated. To bring it up to date:

    contrib/make-parameter-reference.py build/hpmaxwell > doc/parameters.md
"""

# The listing has one subsection of these kinds for each value of the entry that selects a plugin.
SELECTORS = {"Object": "Shape", "Source": "Type"}

Rows = dict[str, str]


def cell(text: str) -> str:
    """Text that Markdown shows as it is, within a table."""
    return re.sub(r"([\\|*_<`])", r"\\\1", text)


def read_sections(listing: str) -> dict[str, Rows]:
    """The row of each entry, by subsection."""
    sections: dict[str, Rows] = {"": {}}
    path: list[str] = []
    comment: list[str] = []
    for line in map(str.strip, listing.splitlines()):
        if line.startswith("# ---"):
            comment = []
        elif line.startswith("#"):
            comment.append(line[1:].strip())
        elif line.startswith("subsection "):
            path.append(line.removeprefix("subsection "))
            sections["/".join(path)] = {}
        elif line == "end":
            path.pop()
        elif line.startswith("set "):
            name, value = map(str.strip, line.removeprefix("set ").split("=", 1))
            value = value.split("# default:")[-1].strip()
            default = "`" + value.replace("|", r"\|") + "`" if value else ""
            sections["/".join(path)][name] = f"| `{name}` | {default} | {cell(' '.join(comment))} |"
            comment = []
        elif line:
            raise SystemExit(f"The listing has a line that is not understood: {line}")
    return sections


def table(heading: str, rows: Rows) -> str:
    """A part of the page."""
    return "\n".join([heading, "", "| Entry | Default | Meaning |", "|---|---|---|",
                      *rows.values(), ""])


def variants(kind: str, sections: dict[str, Rows]) -> list[str]:
    """What all plugins of a kind share, and then what each adds."""
    plugins = {name.removeprefix(kind + " "): rows for name, rows in sections.items()
               if name.startswith(kind + " ")}
    shared = {name: row for name, row in next(iter(plugins.values())).items()
              if all(rows.get(name) == row for rows in plugins.values())}
    return [table(f"## {kind} NAME", shared)] + [
        table(f"### {SELECTORS[kind]} = {plugin}",
              {n: row for n, row in rows.items() if n not in shared})
        for plugin, rows in plugins.items()]


def page(listing: str) -> str:
    """The whole reference."""
    sections = read_sections(listing)
    parts, done = [HEAD], set()
    for name, rows in sections.items():
        kind = name.split(" ")[0]
        if kind not in SELECTORS:
            parts.append(table(f"## {name or 'Top level'}", rows))
        elif kind not in done:
            done.add(kind)
            parts += variants(kind, sections)
    return "\n".join(parts)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the path of hpmaxwell")
    print(page(subprocess.run([parser.parse_args().program, "--print-parameters"],
                              stdout=subprocess.PIPE, text=True, check=True).stdout), end="")
