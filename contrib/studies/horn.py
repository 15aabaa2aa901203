#!/usr/bin/python3
"""Draws the pictures of doc/horn.md from finished runs, and prints their echoes."""
import argparse
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image
from scipy.signal import hilbert
from scipy.spatial import KDTree

from runs import IMAGES, ROOT, Real, cells, frames, mesh_walls, table

# The crest of the incident pulse, and a time between the horn's ringing and the echo.
CREST, QUIET = 386.4e-12, 2.37e-9
PLANE = 0.3
REFERENCE = ROOT / "contrib/compare/reference"


def envelope(file: Path) -> tuple[Real, Real, Real]:
    """Time, outgoing signal and its envelope, over the incident pulse's peak envelope."""
    rows = table(file)
    scale = abs(hilbert(rows["incident"])).max()
    outgoing = rows["outgoing"] / scale
    return rows["time"], outgoing, abs(hilbert(outgoing, 4 * len(outgoing)))[:len(outgoing)]


def signals(files: dict[str, Path]) -> None:
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    whole, echo = figure.subplots(2)
    for label, file in files.items():
        time, outgoing, size = envelope(file)
        top = np.argmax(size * (time > QUIET))
        near = abs(time - time[top]) < 2e-11
        parabola = np.polyfit(1e9 * time[near], size[near], 2)
        at = -parabola[1] / (2 * parabola[0])
        print(f"{label}: delay {at - 1e9 * CREST:.4f} ns, peak {np.polyval(parabola, at):.4g}")
        echo.plot(1e9 * time, size, label=label)
        if len(whole.lines) < 2:
            whole.plot(1e9 * time, outgoing, linewidth=0.7, label=label)
    rows = table(next(iter(files.values())))
    whole.plot(1e9 * rows["time"], rows["incident"] / 5, "0.6", linewidth=0.7, zorder=0,
               label="incident / 5")
    whole.set(xlim=(0, 3.2), ylabel="TE10 at the port")
    echo.set(xlim=(2.5, 3.2), xlabel="time, ns", ylabel="envelope of the echo")
    for axes in (whole, echo):
        axes.legend(fontsize="small")
    figure.savefig(IMAGES / "horn-signals.png", dpi=90)


def energy_density_rule(folder: Path, under_hp: Path | None) -> None:
    """What the paper's rule spends, what it throws away, and the echo that is left."""
    history, changes = table(folder / "history.csv"), table(folder / "adaptations.csv")
    peak = history["energy"].max()
    discarded = np.cumsum(changes["energy_discarded"]) / peak
    print(f"coarsening discards {discarded[-1]:.3f} of the pulse's energy")
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    size, energy, echo = figure.subplots(1, 3)
    size.plot(1e9 * history["time"], history["dofs"] / 1e6, label="unknowns / 1e6")
    size.plot(1e9 * history["time"], history["cells"] / 1e4, label="cells / 1e4")
    energy.plot(1e9 * history["time"], history["energy"] / peak, label="in the domain")
    energy.plot(1e9 * changes["time"], discarded, label="discarded so far")
    energy.set(ylabel="share of the pulse's energy")
    ports = {"energy density": envelope(folder / "port-feed.csv")}
    if under_hp:
        time, hp, _ = ports["hp"] = envelope(under_hp / "port-feed.csv")
        apart = abs(np.interp(time, *ports["energy density"][:2]) - hp)
        print(f"the two signals differ by {apart[time > 2.7e-9].max():.3f} while the echo is due")
    ports["openEMS, 0.6 mm"] = envelope(REFERENCE / "horn-echo-0.6.csv")
    for label, (time, _, returned) in ports.items():
        print(f"{label}: at most {returned[(2.7e-9 < time) & (time < 3e-9)].max():.3f} "
              "while the echo is due")
        echo.plot(1e9 * time, returned, label=label)
    echo.set(xlim=(0, 3), ylabel="outgoing envelope at the port")
    for axes in (size, energy, echo):
        axes.set(xlabel="time, ns")
        axes.legend(fontsize="small")
    figure.savefig(IMAGES / "horn-paper.png", dpi=90)


def scene() -> None:
    """The metal walls of the mesh, seen from above and behind the horn."""
    quads = mesh_walls("examples/horn.prm")
    turn, tilt = np.radians([28, 20])
    right = np.array([-np.sin(turn), 0, np.cos(turn)])
    away = np.array([np.cos(turn) * np.cos(tilt), -np.sin(tilt), np.sin(turn) * np.cos(tilt)])
    view = np.array([right, np.cross(right, away)]).T
    quads = quads[np.argsort(-quads.mean(axis=1) @ away)]
    normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
    shades = normals ** 2 @ [0.55, 0.85, 0.35] / np.maximum((normals ** 2).sum(axis=1), 1e-30)
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    axes = figure.subplots()
    axes.add_collection(PolyCollection(quads @ view, array=shades, cmap="copper", clim=(0, 1),
                                       edgecolors="face", linewidths=0.2))
    axes.plot(*(np.array([[0, 0, 72], [0, 0, 275]]) @ view).T, "-.", color="0.6", zorder=0)
    for label, place in (("port", (0, 12, -40)), ("horn", (0, 26, 45)),
                         ("reflector", (20, 50, 290))):
        axes.annotate(label, np.array(place) @ view)
    axes.set(aspect="equal")
    axes.set_axis_off()
    figure.savefig(IMAGES / "horn-scene.png", dpi=100)


def lagrange(nodes: Real, x: Real) -> Real:
    """The matrix that interpolates from nodes to x."""
    powers = np.arange(len(nodes))
    centre = nodes.mean()
    return (x[:, None] - centre) ** powers @ np.linalg.inv((nodes[:, None] - centre) ** powers)


def draw_cut(field: Any, mesh: Any, file: Path, corners: tuple[float, ...]) -> None:
    """Ey, and the cells coloured by degree, in the plane y = PLANE."""
    z, x = np.arange(corners[0], corners[1], 0.4), np.arange(corners[2], corners[3], 0.4)
    image = np.full((len(x), len(z)), np.nan)
    outlines, degrees, pieces = [], [], []
    for cell in cells(file, 1, PLANE):
        order = np.lexsort(cell.points.round(3).T[::-1])
        n = round(len(order) ** (1 / 3))
        points = cell.points[order].astype(float).reshape(n, n, n, 3)
        if len(np.unique(cell.points.round(3), axis=0)) < n ** 3:
            pieces.append(cell)
            continue
        xs, ys, zs = points[:, 0, 0, 0], points[0, :, 0, 1], points[0, 0, :, 2]
        rows, columns = (xs[0] <= x) & (x < xs[-1]), (zs[0] <= z) & (z < zs[-1])
        values = np.tensordot(cell.electric[order, 1].reshape(n, n, n),
                              lagrange(ys, np.array([PLANE]))[0], (1, 0))
        image[np.ix_(rows, columns)] = lagrange(xs, x[rows]) @ values @ lagrange(zs, z[columns]).T
        outlines.append([(zs[0], xs[0]), (zs[-1], xs[0]), (zs[-1], xs[-1]), (zs[0], xs[-1])])
        degrees.append(cell.degree)
    # The pyramids of cut cells give their nearest point.
    gap_x, gap_z = np.nonzero(np.isnan(image))
    image[gap_x, gap_z] = 0
    if pieces:
        nearest = KDTree(np.concatenate([cell.points for cell in pieces])).query(
            np.c_[x[gap_x], np.full(len(gap_x), PLANE), z[gap_z]])[1]
        image[gap_x, gap_z] = np.concatenate([cell.electric[:, 1] for cell in pieces])[nearest]
    limit = max(0.6 * abs(image).max(), 1e-3)
    field.imshow(image, origin="lower", extent=corners, cmap="RdBu_r", vmin=-limit, vmax=limit)
    mesh.add_collection(PolyCollection(outlines, array=degrees, cmap="YlOrRd", clim=(0, 6),
                                       edgecolors="0.3", linewidths=0.15))
    mesh.set(xlim=corners[:2], ylim=corners[2:], aspect="equal")
    for side in (-1, 1):
        field.plot([-40, 0, 67.5], side * np.array([7.9, 7.9, 19.85]), "k", linewidth=0.8)


def cuts(folder: Path) -> None:
    figure = Figure(figsize=(11, 5.2), layout="constrained")
    panels = figure.subplots(3, 2, sharex=True, sharey=True)
    for (field, mesh), (time, file) in zip(panels, frames(folder)[1:]):
        draw_cut(field, mesh, file, (-40, 325, -30, 70))
        field.set(title=f"Ey at {1e9 * time:.1f} ns", ylabel="x, mm")
    for axes in panels[-1]:
        axes.set_xlabel("z, mm")
    figure.colorbar(panels[0, 1].collections[0], ax=panels[:, 1], label="degree")
    figure.savefig(IMAGES / "horn-cuts.png", dpi=100)


def animation(folder: Path) -> None:
    pictures = []
    for time, file in frames(folder)[3:]:
        figure = Figure(figsize=(4.8, 3.2), dpi=100, layout="constrained")
        field, mesh = figure.subplots(2)
        draw_cut(field, mesh, file, (-40, 112, -23.7, 23.7))
        field.set_axis_off()
        mesh.set_axis_off()
        figure.savefig(folder / "picture.png")
        pictures.append(Image.open(folder / "picture.png").convert("RGB").quantize(48))
    pictures[0].save(IMAGES / "horn-small.gif", save_all=True, append_images=pictures[1:],
                     duration=350, loop=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("horn", "horn-paper", "horn-small"):
        parser.add_argument(f"--{name}", type=Path, help=f"the output folder of {name}.prm")
    given = parser.parse_args()
    if given.horn:
        files = {"hpmaxwell, hp": given.horn / "port-feed.csv"}
        for size in ("0.6", "0.9", "1.2"):
            files[f"openEMS, {size} mm"] = REFERENCE / f"horn-echo-{size}.csv"
        scene()
        signals(files)
        cuts(given.horn)
    if given.horn_paper:
        energy_density_rule(given.horn_paper, given.horn)
    if given.horn_small:
        animation(given.horn_small)


if __name__ == "__main__":
    main()
