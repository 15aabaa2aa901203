#!/usr/bin/python3
"""Makes the manual's drawings: the device of each example, and sketches of the method.

A device is drawn from its file in prm/examples, so its dimensions and materials are those that the
program reads. Only the places of the labels are given here. Nothing is simulated.
"""

import argparse
import io
import itertools
import runpy
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon, Rectangle
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray
from PIL import Image

Real = NDArray[np.float64]
Pair = tuple[float, float]
Entries = dict[str, str]
Case = dict[str, Entries]  # By the subsection's title; the top level has the title "".

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "prm/examples"

AREAS: dict[str, dict[str, Any]] = {
    "PEC": {"facecolor": "0.55"},
    "copper": {"facecolor": "#d9935b"},
    "silver": {"facecolor": "#b4c0cc"},
    "dielectric": {"facecolor": "#cfe8bf"},
    "PML": {"facecolor": "#f1ecdc", "edgecolor": "#c9bd96", "hatch": "////", "linewidth": 0}}
LINES: dict[str, dict[str, Any]] = {
    "PEC sheet": {"color": "0.35", "linewidth": 2.2},
    "PEC side": {"color": "k", "linewidth": 2.2},
    "PMC side": {"color": "C0", "linewidth": 1.8, "linestyle": "-."},
    "radiation side": {"color": "#a08c46", "linewidth": 1.8, "linestyle": (0, (1, 1))},
    "port": {"color": "C3", "linewidth": 3},
    "TF/SF box": {"color": "C2", "linewidth": 1.2, "linestyle": "--"},
    "far-field box": {"color": "C4", "linewidth": 1.4, "linestyle": ":"},
    "dipole": {"color": "C3", "marker": "o", "linestyle": ""},
    "probe": {"color": "C0", "marker": "X", "linestyle": ""}}
SIDES = {"pec": "PEC side", "pmc": "PMC side", "radiation": "radiation side"}


def read_case(name: str) -> Case:
    """Reads as much of the .prm syntax as the examples use."""
    case: Case = {"": {}}
    title = ""
    for line in (EXAMPLES / name).read_text().replace("\\\n", "").splitlines():
        keyword, _, rest = line.partition("#")[0].strip().partition(" ")
        if keyword == "include":
            for included, entries in read_case(rest).items():
                case.setdefault(included, {}).update(entries)
        elif keyword in ("subsection", "end"):
            title = rest
        elif keyword == "set":
            entry, _, value = rest.partition("=")
            case.setdefault(title, {})[entry.strip()] = value.strip()
    return case


def numbers(text: str) -> Real:
    return np.array([float(word) for word in text.replace(";", ",").split(",")])


def point(text: str) -> Real:
    """Three coordinates; those that a case in 1D or 2D lacks are zero."""
    given = numbers(text)
    return np.pad(given, (0, 3 - len(given)))


def corners(entries: Entries) -> tuple[Real, Real]:
    """The box of a subsection. It reaches from -1 to 1 along the axes that the case lacks."""
    if "X lines" in entries:
        lines = [numbers(entries[f"{axis} lines"]) for axis in "XYZ"]
        return np.array([line[0] for line in lines]), np.array([line[-1] for line in lines])
    lower, upper = numbers(entries["Lower corner"]), numbers(entries["Upper corner"])
    return (np.pad(lower, (0, 3 - len(lower)), constant_values=-1),
            np.pad(upper, (0, 3 - len(upper)), constant_values=1))


def material(entries: Entries) -> str:
    """The key in AREAS, or "air"."""
    if "Permittivity" in entries:
        return "air" if float(entries["Permittivity"]) == 1 else "dielectric"
    return entries.get("Material", "pec").replace("pec", "PEC")


def stl_vertices(name: str) -> Real:
    """Those of a binary STL file."""
    facet = np.dtype([("normal", "<f4", 3), ("vertices", "<f4", (3, 3)), ("spare", "<u2")])
    return np.fromfile(EXAMPLES / name, facet, offset=84)["vertices"].astype(float)


def reflector_walls(entries: Entries) -> Real:
    """The three triangles of a corner reflector that opens towards -z."""
    apex, length = point(entries["Apex"]), float(entries["Edge length"])
    tips = [apex + length * np.array([(2 / 3) ** 0.5 * np.sin(angle),
                                      (2 / 3) ** 0.5 * np.cos(angle), -(1 / 3) ** 0.5])
            for angle in np.radians([0, 120, 240])]
    return np.array([[apex, tips[i - 1], tips[i]] for i in range(3)])


def arrow(axes: Axes, start: Pair | Real, end: Pair | Real, color: str = "k",
          style: str = "->") -> None:
    axes.annotate("", tuple(end), tuple(start), annotation_clip=False, zorder=8, arrowprops={
        "arrowstyle": style, "color": color, "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9})


def label(axes: Axes, text: str, place: Pair, target: Pair | None = None,
          color: str = "k") -> None:
    """Writes text, with a line from it to the target."""
    line = {"arrowstyle": "-", "color": "0.2", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate(text, target or place, place, ha="center", va="center", color=color, zorder=9,
                  arrowprops=line if target else None, annotation_clip=False,
                  bbox={"facecolor": "w", "edgecolor": "none", "pad": 1})


class View:
    """A plane section through a case, with its sides, ports, sources and monitors.

    `plane` names the axes that point right and up, and `at` is the third coordinate. Objects are
    cut by that plane, and ports, sources and monitors are projected onto it. The mirror images in
    the axes `mirrored` are drawn pale.
    """

    def __init__(self, axes: Axes, case: Case, plane: str, at: float = 0, mirrored: str = "",
                 title: str = "") -> None:
        self.axes, self.case, self.at = axes, case, at
        self.shown = ["xyz".index(axis) for axis in plane]
        self.normal = 3 - sum(self.shown)
        self.dimension = int(case[""].get("Dimension", "3"))
        self.lower, self.upper = (corner[self.shown] for corner in corners(case["Mesh"]))
        self.size = float(max(self.upper - self.lower))
        self.used: set[str] = set()

        images = list(itertools.product(*((1, -1) if a in mirrored else (1,) for a in plane)))
        for signs in images:
            self.draw_objects(signs)
        self.draw_sides()
        self.draw_ports()
        self.draw_sources_and_monitors()

        reach = np.concatenate([np.array([self.lower, self.upper]) * signs for signs in images])
        low, high = reach.min(axis=0) - 0.09 * self.size, reach.max(axis=0) + 0.09 * self.size
        unit = f" ({case['']['Length unit']})" if "Length unit" in case[""] else ""
        if not title and self.dimension == 3:
            title = f"Section at {'xyz'[self.normal]} = {at:g}"
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1, title=title,
                 xlabel=plane[0] + unit, ylabel=plane[1] + unit)
        axes.spines[["top", "right"]].set_visible(False)

    def subsections(self, kind: str) -> list[Entries]:
        return [entries for title, entries in self.case.items() if title.startswith(kind + " ")]

    def box(self, title: str) -> tuple[Real, Real]:
        """The corners of a subsection's box, in the coordinates of this view."""
        lower, upper = corners(self.case[title])
        return lower[self.shown], upper[self.shown]

    def line(self, style: str, points: Sequence[Pair | Real] | Real, **more: Any) -> None:
        self.used.add(style)
        self.axes.plot(*np.array(points).T, **({"zorder": 5} | LINES[style] | more))

    def section(self, entries: Entries) -> list[Patch]:
        """The figures in which the plane meets an object. Those of a sheet are not closed."""
        shape = entries.get("Shape", "box")
        if shape == "box":
            lower, upper = corners(entries)
            if not lower[self.normal] <= self.at <= upper[self.normal]:
                return []
            lower, upper = lower[self.shown], upper[self.shown]
            if any(lower == upper):
                return [Polygon([lower, upper], closed=False)]
            return [Rectangle(tuple(lower), *(upper - lower))]
        if shape == "sphere" or (shape == "cylinder" and self.normal == 2):
            return [Circle((0, 0), float(entries["Radius"]))]
        if shape == "cylinder":
            radius, length = float(entries["Radius"]), float(entries["Length"])
            return [Rectangle((-length / 2, -radius), length, 2 * radius)]
        if shape == "revolution":
            radii, heights = numbers(entries["Points"]).reshape(-1, 2).T
            if self.normal == 2:
                return [Circle((0, 0), radii[heights <= self.at].max())]
            return [Polygon(np.column_stack([heights, sign * radii])) for sign in (1, -1)]
        if shape == "step":
            # The file holds a profile in inches. The case stands its axis up along y.
            solids = runpy.run_path(str(ROOT / "contrib/make-step-part.py"))["SOLIDS"]
            profile = 25.4 * np.array(solids[entries["Solid"]])
            centre = point(entries["Translation"])[self.shown]
            if self.normal == 1:
                return [Circle(tuple(centre), np.interp(self.at, *profile[1:-1, ::-1].T))]
            return [Polygon(centre + np.concatenate([profile[1:-1], profile[-2:0:-1] * (-1, 1)]))]
        if shape == "horn":
            guide, aperture = (numbers(entries[size])[self.shown[1]] / 2
                               for size in ("Guide size", "Aperture size"))
            wall = np.array([(-float(entries["Guide length"]), guide), (0, guide),
                             (float(entries["Depth"]), aperture)])
            return [Polygon(wall * (1, sign), closed=False) for sign in (1, -1)]
        # Triangles are not cut, but seen from the side.
        triangles = stl_vertices(entries["File"]) if shape == "stl" else reflector_walls(entries)
        if shape == "stl":
            triangles = triangles[triangles[:, :, self.normal].mean(axis=1) > 0]
        return [Polygon(t[:, self.shown], edgecolor="0.25", linewidth=0.4) for t in triangles]

    def draw_objects(self, signs: tuple[int, ...]) -> None:
        """Later objects cover earlier ones, as they do in the program."""
        transform = Affine2D().scale(*signs) + self.axes.transData
        domain = Rectangle(tuple(self.lower), *(self.upper - self.lower), transform=transform)
        for entries in self.subsections("Object"):
            for figure in self.section(entries):
                if isinstance(figure, Polygon) and not figure.get_closed():
                    self.used.add("PEC sheet")
                    figure.set(fill=False, **LINES["PEC sheet"])
                else:
                    self.used.add(material(entries))
                    figure.set(**AREAS.get(material(entries), {"facecolor": "w"}))
                figure.set_transform(transform)
                self.axes.add_patch(figure)
                # A lossy cavity is made of the metal beyond its sides.
                if material(entries) != "copper":
                    figure.set_clip_path(domain.get_path(), domain.get_transform())
        if -1 in signs:
            domain.set(facecolor=(1, 1, 1, 0.6), edgecolor="0.8", linewidth=0.6)
            self.axes.add_patch(domain)

    def draw_sides(self) -> None:
        """An absorbing layer is a band of a fixed width, since the run chooses its thickness."""
        boundary = self.case.get("Boundary", {})
        kinds = np.array([[boundary.get(f"{'XYZ'[axis]} {end}", boundary.get("Default", "pec"))
                           for axis in self.shown] for end in ("lower", "upper")])
        inner = np.array([self.lower, self.upper])
        outer = inner + 0.05 * self.size * (kinds == "pml") * [[-1], [1]]
        for end, axis in itertools.product(range(2), range(min(2, self.dimension))):
            if kinds[end, axis] == "pml":
                self.used.add("PML")
                band = outer.copy()
                band[1 - end, axis] = inner[end, axis]
                self.axes.add_patch(Rectangle(tuple(band[0]), *(band[1] - band[0]), **AREAS["PML"]))
            elif not any(material(e) == "copper" for e in self.subsections("Object")):
                side = outer.copy()
                side[:, axis] = inner[end, axis]
                self.line(SIDES[kinds[end, axis]], side)

    def draw_ports(self) -> None:
        """A port that is seen edge-on is a line, and an arrow gives its direction."""
        for number, entries in enumerate(self.subsections("Port"), 1):
            lower, upper = (corner[self.shown] for corner in corners(entries))
            sign, axis = entries["Direction"][0], entries["Direction"][1]
            if entries.get("Type") == "lumped":
                self.used.add("port")
                self.axes.add_patch(Rectangle(tuple(lower), *(upper - lower), color="C3", zorder=6,
                                              linewidth=3 if any(lower == upper) else 0))
            elif "xyz".index(axis) in self.shown:
                self.line("port", [lower, upper], zorder=6, solid_capstyle="butt")
                step = float(sign + "0.05") * self.size * np.eye(3)["xyz".index(axis)][self.shown]
                middle = (lower + upper) / 2
                arrow(self.axes, middle, middle + step, "C3")
                self.axes.text(*(middle - 0.6 * step), str(number), color="C3", weight="bold",
                               ha="center", va="center", zorder=9)

    def draw_sources_and_monitors(self) -> None:
        boxes = [("far-field box", entries) for entries in self.subsections("Far field")]
        for entries in self.subsections("Source"):
            if entries["Type"] == "plane wave":
                boxes.append(("TF/SF box", entries))
            else:
                self.line("dipole", [point(entries["Position"])[self.shown]], zorder=7)
        for style, entries in boxes:
            (x0, y0), (x1, y1) = (corner[self.shown] for corner in corners(entries))
            self.line(style, [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], zorder=4)
        for entries in self.subsections("Probe") + self.subsections("Resonances"):
            self.line("probe", [point(entries["Position"])[self.shown]], zorder=7)

    def label(self, text: str, place: Pair, target: Pair | None = None, color: str = "k") -> None:
        label(self.axes, text, place, target, color)

    def measure(self, axis: int, start: float, end: float, at: float,
                place: Pair | None = None) -> None:
        """A dimension along the view's first or second axis, at the other coordinate `at`.

        Its number stands in the middle, or at `place` if the dimension is too short for that.
        """
        ends = np.array([(start, at), (end, at)])[:, ::-1 if axis else 1]
        style = "<->" if place is None else "|-|, widthA=0.2, widthB=0.2"
        arrow(self.axes, ends[0], ends[1], style=style)
        x, y = place or ends.mean(axis=0)
        self.label(f"{end - start:.5g}", (x, y))

    def measure_box(self, title: str, axis: int, at: float, place: Pair | None = None) -> None:
        lower, upper = self.box(title)
        self.measure(axis, lower[axis], upper[axis], at, place)

    def radius(self, title: str, degrees: float, place: Pair) -> None:
        radius = float(self.case[title]["Radius"])
        end = (radius * np.cos(np.radians(degrees)), radius * np.sin(np.radians(degrees)))
        arrow(self.axes, (0, 0), end)
        self.label(f"R {radius:g}", place)

    def permittivity(self, title: str) -> str:
        return rf"$\varepsilon_r$ = {self.case[title]['Permittivity']}"

    def plane_wave(self, start: Pair, length: float) -> None:
        """A wave that travels to the right, with E upwards."""
        x, y = start
        arrow(self.axes, start, (x + length, y), "C2")
        arrow(self.axes, start, (x, y + length), "C2")
        self.label("k", (x + 1.25 * length, y), color="C2")
        self.label("E", (x, y + 1.3 * length), color="C2")


def panels(figure: Figure, size: Pair, *widths: float) -> list[Axes]:
    figure.set_size_inches(*size)
    return list(figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)[0])


# Each of the following draws an example, and returns its views.

def iris(figure: Figure, case: Case) -> list[View]:
    left, right = panels(figure, (8, 3.4), 3, 2)
    top, front = View(left, case, "zx", 5.08), View(right, case, "xy", 0.75)
    top.measure_box("Object window", 1, 4)
    top.measure_box("Object wall", 0, 24.3, (3.6, 24.6))
    top.measure(0, top.lower[0], top.box("Object wall")[0][0], 3)
    top.measure(0, top.box("Object wall")[1][0], top.upper[0], 3)
    top.label("wall", (-5, 19.5), (0.7, 19.5))
    front.measure_box("Mesh", 0, 11.4)
    front.measure_box("Mesh", 1, 14.5)
    front.label("window", (10, 7.5))
    return [top, front]


def iris_filter(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (8, 3.4), 1)[0], case, "xy")
    walls = [view.box(f"Object wall {i}") for i in range(1, 5)]
    for i, (_, upper) in enumerate(walls, 1):
        view.measure_box(f"Object window {i}", 1, upper[0] - 1)
    for (_, upper), (lower, _) in zip(walls, walls[1:]):
        view.measure(0, upper[0], lower[0], 14)
    view.measure_box("Object wall 1", 0, -14, (-2, -14))
    view.measure_box("Mesh", 1, -8)
    return [view]


def slab(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (7, 2.2), 1)[0], case, "xy")
    view.axes.set(aspect="auto", ylim=(-1.3, 1.3), yticks=[], ylabel="")
    view.axes.spines["left"].set_visible(False)
    view.measure_box("Object slab", 0, -0.6)
    view.label(view.permittivity("Object slab"), (5, 0.3))
    view.label("reflected", (-11, -0.3))
    view.label("transmitted", (16, -0.3))
    view.label("scattered field", (-10, 0.7))
    view.label("total field", (15, 0.7))
    arrow(view.axes, (-5, 0), (-1.5, 0), "C2")
    view.label("pulse", (-2.6, 0.3), color="C2")
    return [view]


def dipole(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (5.6, 4.2), 1)[0], case, "xz", mirrored="xz")
    arrow(view.axes, (0, 0), (0, 4), "C3")
    view.label("current\nalong z", (4, 4), color="C3")
    view.label("mirror images", (-7.5, -7.5))
    view.measure_box("Far field pattern", 0, -2)
    view.measure_box("Mesh", 0, -5)
    return [view]


def sphere(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (5.6, 4.4), 1)[0], case, "zx", mirrored="x")
    if "Object sphere" in case:
        view.radius("Object sphere", 50, (4.8, 5))
    else:
        vertices = stl_vertices(case["Object target"]["File"])
        view.label(f"R {np.linalg.norm(vertices, axis=2).max():.3g},\n{len(vertices)} facets",
                   (4.6, 6.2))
    view.plane_wave((-7.2, 4.6), 1.9)
    view.label("mirror image", (0, -8.5))
    return [view]


def silver_wire(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (5.6, 4.4), 1)[0], case, "xy", mirrored="y")
    view.radius("Object wire", 50, (27, 27))
    view.plane_wave((-52, 25), 16)
    view.label("back", (-75, 11))
    view.label("mirror image", (0, -60))
    return [view]


def dielectric_resonator(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (5.6, 4.4), 1)[0], case, "xz", mirrored="xz")
    view.radius("Object ball", 140, (-5.4, 4.4))
    view.radius("Object air", 55, (7.2, 7))
    view.label(view.permittivity("Object ball"), (-7.5, -4.5), (-2, -2))
    view.label("air", (9, 3))
    view.label("current along y", (5.5, -6.5), (3, 0), "C3")
    return [view]


def copper_cavity(figure: Figure, case: Case) -> list[View]:
    left, right = panels(figure, (7.5, 3.4), 5, 4)
    top, front = View(left, case, "zx", 5), View(right, case, "xy", 11)
    top.measure_box("Mesh", 0, 2)
    top.measure_box("Mesh", 1, 22)
    top.label("current along y", (11, 5.8), color="C3")
    front.measure_box("Mesh", 1, 17.5)
    arrow(right, (8, 5), (8, 8), "C3")
    front.label("air", (3, 8))
    return [top, front]


def step_post(figure: Figure, case: Case) -> list[View]:
    left, right = panels(figure, (8, 3.4), 3, 2)
    top, front = View(left, case, "zx", 5.08), View(right, case, "xy")
    top.measure_box("Mesh", 0, 3)
    top.label("post, at its waist", (0, 18), (0, 13))
    outline = front.section(case["Object post"])[0].get_path().vertices
    waist = outline[np.isclose(outline[:, 1], 5.08), 0]
    front.measure(0, outline[:, 0].min(), outline[:, 0].max(), -1.1, (5, -1.1))
    front.measure(0, waist.min(), waist.max(), 5.08, (6.4, 5.08))
    front.measure_box("Mesh", 0, 11.4)
    front.measure_box("Mesh", 1, 19.5)
    return [top, front]


def coax_step(figure: Figure, case: Case) -> list[View]:
    left, right = panels(figure, (8, 3.6), 3, 2)
    side = View(left, case, "zx", mirrored="x")
    end = View(right, case, "xy", -3, mirrored="xy")
    thin, thick = numbers(case["Object core"]["Points"])[[2, 6]]
    shield = float(case["Object air"]["Radius"])
    for radius, at, x in ((thin, -2, -2.6), (thick, 2, 2.7), (shield, -4, -4.5)):
        side.measure(1, 0, radius, at, (x, 1 if radius < shield else 2.6))
    side.label("50 Ω", (-2, 2.6))
    side.label("25 Ω", (1.6, 2.9))
    side.label("mirror image", (-3, -2.5))
    end.label("air", (1.8, 1.8))
    return [side, end]


def low_pass(figure: Figure, case: Case) -> list[View]:
    left, right = panels(figure, (8.4, 4.6), 1, 1.25)
    height = corners(case["Object board"])[1][2]
    top, front = View(left, case, "xy", height), View(right, case, "yz", 5)
    top.measure_box("Object bar", 1, 18)
    top.measure_box("Object bar", 0, 21.4, (11.3, 22.8))
    top.measure_box("Object feed", 1, 5, (5, 9.2))
    top.measure(1, top.box("Object bar")[0][1], top.box("Object feed")[0][1], 8)
    top.measure(1, top.box("Object drain")[1][1], top.box("Object bar")[1][1], 14.5)
    top.label(top.permittivity("Object board"), (11.3, -3.5))
    lower, upper = front.box("Port input")
    right.add_patch(Rectangle(tuple(lower), *(upper - lower), fill=False, color="C3", zorder=6))
    front.label("the rectangle of port 1", (7, 9), color="C3")
    front.label("strip", (0, 4), (6.8, height))
    front.label(f"board, {height:g} thick", (11.5, 5.5), (14, height / 2))
    front.label("ground plane", (10, -1.7))
    return [top, front]


def patch(figure: Figure, case: Case) -> list[View]:
    left, right = panels(figure, (8.8, 4), 1, 1.35)
    height = corners(case["Object board"])[1][2]
    top, side = View(left, case, "xy", height, mirrored="y"), View(right, case, "xz")
    top.measure_box("Object patch", 0, 13)
    top.measure_box("Object patch", 1, 12)
    top.measure_box("Object board", 0, -21)
    top.label(top.permittivity("Object board"), (0, -14.5))
    top.label("feed", (-13, 4.5), (-3.2, 0), "C3")
    lower, upper = side.box("Port feed")
    side.label(f"feed, {upper[0] - lower[0]:.3g} wide", (-12, -3.4), (-3.2, 0.5), "C3")
    side.label("patch", (-13, 5), (-6, height))
    side.label("ground", (10, -3.4), (8, 0))
    side.label(f"board, {height:g} thick", (10, 5.2), (13, height / 2))
    return [top, side]


def strip_dipole(figure: Figure, case: Case) -> list[View]:
    left, right = panels(figure, (8.8, 3.2), 2, 1)
    view = View(left, case, "zx", mirrored="zx")
    feed = View(right, case, "zx", mirrored="zx", title="The feed, enlarged")
    lower, upper = view.box("Object arm")
    view.measure(0, -upper[0], upper[0], -15)
    view.label("strip", (50, 20), (45, 1))
    view.label("mirror images", (-60, -42))
    right.set(xlim=(-8, 8), ylim=(-8, 8))
    feed.measure(0, -lower[0], lower[0], -3.5)
    feed.measure_box("Object arm", 1, -5.5)
    feed.label("lumped port", (4.2, 5), (1, 1.5), "C3")
    return [view, feed]


def horn_alone(figure: Figure, case: Case) -> list[View]:
    """Both principal planes."""
    figure.set_size_inches(6.4, 6)
    views = [View(axes, case, plane) for axes, plane in zip(figure.subplots(2), ("zx", "zy"))]
    entries = case["Object horn"]
    depth = float(entries["Depth"])
    for axis, view in enumerate(views):
        aperture, guide = (numbers(entries[size])[axis] for size in ("Aperture size", "Guide size"))
        view.measure(1, -guide / 2, guide / 2, -18, (-12, 0))
        view.measure(1, -aperture / 2, aperture / 2, depth)
        view.measure(0, 0, depth, view.upper[1] + 8.5)
    return views


def horn_and_reflector(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (8, 3.8), 1)[0], case, "zx", title="Seen along y")
    depth, reflector = float(case["Object horn"]["Depth"]), case["Object reflector"]
    x, _, z = point(reflector["Apex"])
    below = view.lower[1] - 0.07 * view.size
    above = view.upper[1] + 0.07 * view.size
    view.measure(0, 0, depth, below, (-0.04 * view.size, below))
    view.measure(0, depth, z, below)
    view.label("horn", (0, above), (depth / 2, 14))
    view.label(f"trihedral with edges of {reflector['Edge length']}",
               (z - 0.1 * view.size, above), (z - 12, x + 5))
    return [view]


def pulse(figure: Figure, case: Case) -> list[View]:
    view = View(panels(figure, (5.6, 4), 1)[0], case, "xz")
    angles = np.linspace(0, np.pi / 2, 60)
    for time in np.linspace(0, float(case["Solver"]["End time"]), 4)[1:]:
        view.axes.plot(time * np.cos(angles), time * np.sin(angles), "C1", linewidth=5, alpha=0.5)
        view.label(f"t = {time:g}", (time * 0.707, time * 0.707))
    view.axes.add_patch(Circle((0, 0), 1.5, color="C1", zorder=6))
    view.label("t = 0", (4.5, 3.2))
    return [view]


DEVICES: dict[str, Callable[[Figure, Case], list[View]]] = {
    "iris": iris, "iris-filter": iris_filter, "slab": slab, "dipole": dipole, "sphere": sphere,
    "stl-target": sphere, "silver-wire": silver_wire, "dielectric-resonator": dielectric_resonator,
    "copper-cavity": copper_cavity, "step-post": step_post, "coax-step": coax_step,
    "low-pass": low_pass, "patch": patch, "strip-dipole": strip_dipole, "pulse": pulse,
    "horn-directivity": horn_alone, "horn": horn_and_reflector, "horn-small": horn_and_reflector,
    "horn-paper": horn_and_reflector}


def draw_device(figure: Figure, name: str) -> None:
    """Draws an example, beside a key to the colours and lines that occur in it."""
    views = DEVICES[name](figure, read_case(f"{name}.prm"))
    used = set().union(*(view.used for view in views))
    key = ([Patch(label=kind, **style) for kind, style in AREAS.items() if kind in used]
           + [Line2D([], [], label=kind, **style) for kind, style in LINES.items() if kind in used])
    figure.set_layout_engine("constrained", rect=(0, 0, 1 - 1.35 / figure.get_figwidth(), 1))
    figure.legend(handles=key, loc="center right", frameon=False)


# The following are sketches of the method.

def glossary(figure: Figure) -> None:
    """Root cells, levels and degrees."""
    # The lower corner, the levels and the degrees along x and y, in a grid of 4 x 2 root cells.
    cells = [(0, 0, (0, 0), (1, 1)), (0, 1, (0, 0), (1, 1)), (1, 1, (0, 0), (5, 2)),
             (1, 0, (1, 1), (3, 3)), (1.5, 0, (1, 1), (3, 3)), (1, 0.5, (1, 1), (3, 3)),
             (1.5, 0.5, (1, 1), (4, 4)), (2, 1, (1, 0), (4, 1)), (2.5, 1, (1, 0), (4, 1)),
             (2, 0.5, (1, 1), (4, 4)), (2.5, 0.5, (1, 1), (3, 3)), (2.5, 0, (1, 1), (3, 3)),
             *((2 + i % 2 / 4, i // 2 / 4, (2, 2), (2, 2)) for i in range(4)),
             (3, 0, (0, 0), (4, 3)), (3, 1, (0, 0), (4, 1))]
    axes, = panels(figure, (6, 4), 1)
    for x, y, levels, (along_x, along_y) in cells:
        width, height = (0.5 ** level for level in levels)
        axes.add_patch(Rectangle((x, y), width, height, edgecolor="0.3",
                                 facecolor=AREAS["PML"]["facecolor"] if x >= 3 else "#dbe9f6"))
        axes.text(x + width / 2, y + height / 2, ha="center", va="center", fontsize="large",
                  s=f"{along_x}" if along_x == along_y else f"{along_x}, {along_y}")
    axes.vlines(range(5), 0, 2, "k", linewidth=2.5)
    axes.hlines(range(3), 0, 4, "k", linewidth=2.5)
    label(axes, "root cell: level 0,\ndegree 1", (0.4, 2.3), (0.5, 1.75))
    label(axes, "degree 5 along x,\n2 along y", (1.5, 2.3), (1.5, 1.75))
    label(axes, "level 1 along x,\n0 along y", (2.5, 2.3), (2.3, 1.75))
    label(axes, "PML", (3.5, 2.3), (3.5, 1.75))
    label(axes, "hanging face", (0.5, -0.35), (1, 0.25))
    label(axes, "level 1", (1.4, -0.35), (1.6, 0.1))
    label(axes, "level 2", (2.2, -0.35), (2.06, 0.05))
    axes.set(xlim=(-0.1, 4.1), ylim=(-0.5, 2.5), aspect=1)
    axes.axis("off")


def cut_cells(figure: Figure) -> None:
    """A metal cylinder about the origin, as a staircase and in cut cells."""
    radius, n = 2.62, 4
    staircase, cut = panels(figure, (8, 4), 1, 1)
    for i, j in itertools.product(range(n), repeat=2):
        is_cut = np.hypot(i, j) < radius < np.hypot(i + 1, j + 1)
        size = 0.25 if is_cut else 1
        for x, y in itertools.product(np.arange(i, i + 1, size), np.arange(j, j + 1, size)):
            is_metal = np.hypot(x + size / 2, y + size / 2) < radius
            staircase.add_patch(Rectangle((x, y), size, size, edgecolor="0.3", linewidth=0.6,
                                          facecolor="0.55" if is_metal else "w"))
    staircase.add_patch(Circle((0, 0), radius, fill=False, color="C3", linestyle="--"))
    label(staircase, "true surface", (3.1, 2.55), (radius * 0.8, radius * 0.6), "C3")
    staircase.set_title("Staircase: small cells, and an error of first order")

    # The pieces of the cells (2, 0), (0, 2) and (1, 1) are too thin, and join a neighbour.
    elements = [((2, 0), 2, 1), ((0, 2), 1, 2), ((1, 1), 2, 1), ((1, 2), 1, 1)]
    cut.vlines(range(n + 1), 0, n, "0.3", linewidth=0.6)
    cut.hlines(range(n + 1), 0, n, "0.3", linewidth=0.6)
    colors = ("#fbd9b5", "#cfe8bf", "#c6dcf0", "#e6d5ee")
    for (corner, width, height), color in zip(elements, colors):
        cut.add_patch(Rectangle(corner, width, height, facecolor=color, edgecolor="k", zorder=3))
    for xs, ys in (((3, 3), (0, 1)), ((0, 1), (3, 3)), ((2, 2), (1, 2))):
        cut.plot(xs, ys, "k:", linewidth=0.9, zorder=4)
    cut.add_patch(Circle((0, 0), radius, facecolor="0.55", edgecolor="k", zorder=5))
    label(cut, "whole cell", (3.5, 3.5))
    label(cut, "a large piece is\nan element", (2, 3.5), (1.65, 2.7))
    label(cut, "a thin piece joins\nits neighbour", (3.3, 2.5), (2.8, 0.6))
    cut.set_title("Cut cells: one polynomial on each coloured element")
    for axes in (staircase, cut):
        label(axes, "metal", (0.5, 1.4))
        axes.set(xlim=(0, n), ylim=(0, n), aspect=1, xticks=[], yticks=[])


def edge_functions(figure: Figure) -> None:
    """The static field at a right-angled edge, whose potential is r^(2/3) sin(2 theta / 3)."""
    section, graph = panels(figure, (8, 3.7), 1, 1.15)
    section.add_patch(Rectangle((-1, -1), 2, 2, facecolor="#fbd9b5"))
    # The lines of E are the level lines of the conjugate potential.
    r, theta = np.meshgrid(np.linspace(0, 2.9, 200), np.linspace(0, 1.5 * np.pi, 200))
    section.contour(r * np.cos(theta), r * np.sin(theta), r ** (2 / 3) * np.cos(2 * theta / 3),
                    np.linspace(-1.9, 1.9, 20), colors="C0", linewidths=0.7, linestyles="solid")
    section.vlines(range(-2, 3), -2, 2, "0.3", linewidth=0.6)
    section.hlines(range(-2, 3), -2, 2, "0.3", linewidth=0.6)
    section.add_patch(Rectangle((0, -2), 2, 2, facecolor="0.55", edgecolor="k", zorder=4))
    label(section, "metal", (1, -1.5))
    label(section, "edge", (0.7, -0.55), (0, 0))
    label(section, "these three cells share\nthe edge's functions", (0, 1.5), (-0.5, 0.8))
    label(section, "lines of E", (-1.4, -1.5), color="C0")
    section.set(xlim=(-2, 2), ylim=(-2, 2), aspect=1, xticks=[], yticks=[],
                title="A section across a right-angled edge")

    distance = np.linspace(0, 1, 4001)[1:]
    field = distance ** (-1 / 3)
    graph.plot(distance, field, "k", label="the singular field $r^{-1/3}$, an edge function")
    for degree in (3, 7):
        graph.plot(distance, np.polynomial.Legendre.fit(distance, field, degree)(distance), "--",
                   label=f"the best polynomial of degree {degree}")
    graph.set(xlim=(0, 1), ylim=(0, 7), xlabel="distance r from the edge, in cells", ylabel="|E|",
              title="Polynomials alone converge slowly")
    graph.legend(frameon=False)


def passes(figure: Figure) -> None:
    """The loop of passes, and how an error follows from the changes between them."""
    chart, graph = panels(figure, (8.4, 3.7), 1.1, 1)
    steps = [("Choose a first mesh from\nthe band and the geometry", 0.3, 0.92),
             ("Run each driven port\nuntil its results settle", 0.3, 0.65),
             ("Estimate the error from the\nchanges between passes", 0.3, 0.38),
             ("Write the results\nand their error", 0.3, 0.08),
             ("Refine: a higher\ndegree, a better PML,\nfiner edges", 0.83, 0.65)]
    for text, x, y in steps:
        chart.text(x, y, text, ha="center", va="center",
                   bbox={"boxstyle": "round, pad=0.5", "facecolor": "#dbe9f6", "edgecolor": "0.3"})
    for (_, x, above), (_, _, below) in zip(steps[:3], steps[1:4]):
        arrow(chart, (x, above - 0.065), (x, below + 0.065))
    chart.plot((0.53, 0.83), (0.38, 0.38), "k", linewidth=0.9)
    arrow(chart, (0.83, 0.38), (0.83, 0.565))
    arrow(chart, (0.655, 0.65), (0.5, 0.65))
    label(chart, "too large", (0.7, 0.34))
    label(chart, "within Accuracy", (0.46, 0.23))
    chart.set(xlim=(0, 1.05), ylim=(0, 1))
    chart.axis("off")

    errors = 0.4 ** np.arange(3)
    graph.plot((1, 2, 3), errors, "o-", color="C0")
    graph.axhline(0, color="k", linewidth=0.8)
    label(graph, "the exact result", (1.4, -0.06))
    for number, (before, after) in enumerate(zip(errors, errors[1:]), 2):
        graph.plot((number - 1, number), (before, before), ":", color="0.4")
        arrow(graph, (number, before), (number, after), style="<->")
        label(graph, f"change $d_{number}$", (number + 0.33, (before + after) / 2))
    arrow(graph, (3, errors[2]), (3, 0), "C3", "<->")
    label(graph, "error left", (3.32, errors[2] / 2), color="C3")
    label(graph, "With $q = d_3 / d_2$, the error\nleft is $d_3\\, q / (1 - q)$.", (3.05, 0.93))
    graph.set(xlim=(0.8, 3.8), ylim=(-0.13, 1.1), xticks=(1, 2, 3), yticks=[], xlabel="pass",
              ylabel="a result, such as S11")
    graph.spines[["top", "right"]].set_visible(False)


SKETCHES = {"glossary": glossary, "cut-cells": cut_cells, "edge-functions": edge_functions,
            "passes": passes}


def save(figure: Figure, path: Path) -> None:
    """A palette of 256 colours, in place of true colour, keeps the file small."""
    picture = io.BytesIO()
    figure.savefig(picture, dpi=100, bbox_inches="tight")
    Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
        path, optimize=True)


def main() -> None:
    names = [*DEVICES, *SKETCHES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="of: " + ", ".join(names))
    parser.add_argument("--images", type=Path, default=ROOT / "doc/images")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(names):
        parser.error("no such drawing: " + ", ".join(sorted(unknown)))

    rcParams.update({"font.size": 8.5, "axes.titlesize": 9})
    arguments.images.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or names:
        figure = Figure(layout="constrained")
        if name in DEVICES:
            draw_device(figure, name)
            save(figure, arguments.images / f"drawing-{name}.png")
        else:
            SKETCHES[name](figure)
            save(figure, arguments.images / f"{name}.png")


if __name__ == "__main__":
    main()
