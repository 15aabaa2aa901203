#!/usr/bin/python3
"""Runs the device examples and draws each beside an independent answer, into doc/images/.

It prints the errors that doc/examples.md quotes.
"""

import argparse
import runpy
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.signal import argrelmin

Real = NDArray[np.float64]
Runner = Callable[..., Path]

ROOT = Path(__file__).resolve().parent.parent
EXACT = runpy.run_path(str(ROOT / "contrib/compare/exact.py"))
REFERENCE = ROOT / "contrib/compare/reference"
# Lengths are in millimetres.
LIGHT_SPEED = EXACT["LIGHT_SPEED"]
GUIDE_WIDTH = 22.86
RADIUS = 5.0


def read_table(path: Path) -> dict[str, Real]:
    header, *rows = path.read_text().splitlines()
    return dict(zip(header.split(","), np.loadtxt(rows, delimiter=",").T))


def compare(axes: Axes, x: Real, computed: Real, exact: Real, label: str, reference: str) -> float:
    """Draws dots on a line, and returns their largest distance."""
    first = not axes.lines
    axes.plot(x, exact, "k-", linewidth=0.8, label=reference if first else None)
    axes.plot(x, computed, "o", markersize=3, label=label)
    return float(abs(computed - exact).max())


def two_port(axes: Axes, folder: Path, exact: Callable[[float], tuple[complex, complex]],
             feed: float, scale: Callable[[Real], Real]) -> str:
    """The ports lie the distance `feed` from the planes to which `exact` refers."""
    rows = np.loadtxt(folder / "s-parameters.s2p", comments=("!", "#"))
    frequency, computed = rows[:, 0], rows[:, 1:5:2] + 1j * rows[:, 2:5:2]
    beta = np.sqrt((2 * np.pi * frequency / LIGHT_SPEED) ** 2 - (np.pi / GUIDE_WIDTH) ** 2)
    matched = np.array([exact(f) for f in frequency]) * np.exp(-2j * beta * feed)[:, None]
    for i, label in enumerate(("S11", "S21")):
        compare(axes, frequency / 1e9, scale(abs(computed[:, i])), scale(abs(matched[:, i])),
                label, "mode matching")
    axes.set_xlabel("frequency (GHz)")
    return (f"S is off by {abs(computed - matched).max():.1e}, "
            f"its magnitude by {abs(abs(computed) - abs(matched)).max():.1e}")


def iris(axes: Axes, run: Runner) -> str:
    axes.set(title="Inductive iris in WR-90", ylabel="magnitude")
    return two_port(axes, run(), lambda f: EXACT["iris_scattering"](f, GUIDE_WIDTH, 10, 1.5), 18,
                    lambda s: s)


def iris_filter(axes: Axes, run: Runner) -> str:
    axes.set(title="Three-cavity filter in WR-90", ylabel="magnitude (dB)", ylim=(-45, 2))
    return two_port(axes, run(), lambda f: EXACT["converged_filter"](f, 40), 18,
                    lambda s: 20.0 * np.log10(s))


def slab(axes: Axes, run: Runner) -> str:
    frequency = np.linspace(2e9, 18e9, 81)

    def spectrum(folder: Path, probe: str) -> Real:
        rows = read_table(folder / f"probe-{probe}.csv")
        phase = np.exp(-2j * np.pi * np.outer(frequency, rows["time"]))
        return abs((phase * rows["Ey"]) @ np.gradient(rows["time"]))

    folder, incident = run(), spectrum(run("Object slab/Permittivity=1"), "transmitted")
    errors = [compare(axes, frequency / 1e9, spectrum(folder, probe) / incident, abs(exact), probe,
                      "Fresnel")
              for probe, exact in zip(("reflected", "transmitted"),
                                      EXACT["slab_scattering"](frequency, 3, 10))]
    axes.set(title="Slab of permittivity 9, 10 mm thick", xlabel="frequency (GHz)",
             ylabel="magnitude", ylim=(-0.35, 1.05), yticks=np.linspace(0, 1, 6))
    return f"the magnitudes are off by {max(errors):.1e}"


def dipole(axes: Axes, run: Runner) -> str:
    rows = read_table(run() / "far-field-pattern.csv")
    error = compare(axes, rows["theta"], rows["directivity"],
                    1.5 * np.sin(np.radians(rows["theta"])) ** 2, "hpmaxwell", "Hertz")
    axes.set(title="Short dipole at 10 GHz", xlabel="theta (degrees)", ylabel="directivity")
    return f"the directivity is off by {error:.1e}"


def sphere(axes: Axes, run: Runner) -> str:
    rows = read_table(run() / "far-field-back.csv")
    mie = np.array([EXACT["sphere_back_scatter"](f, RADIUS) for f in rows["frequency"]])
    compare(axes, rows["frequency"] / 1e9, rows["rcs"], mie, "hpmaxwell", "Mie")
    axes.set(title="Metal sphere of radius 5 mm", xlabel="frequency (GHz)",
             ylabel="back-scatter (mm²)", ylim=(0, 350))
    return f"the cross-section is off by {abs(10 * np.log10(rows['rcs'] / mie)).max():.3f} dB"


def stl_target(axes: Axes, run: Runner) -> str:
    rows = read_table(run() / "far-field-bistatic.csv")
    errors = []
    for phi, label in ((0, "plane of E"), (90, "plane of H")):
        theta, rcs = (rows[column][rows["phi"] == phi] for column in ("theta", "rcs"))
        mie = EXACT["sphere_cross_section"](10e9, RADIUS, theta, phi)
        errors.append(compare(axes, theta, 10.0 * np.log10(rcs), 10.0 * np.log10(mie), label,
                              "Mie"))
    axes.set(title="Faceted sphere from an STL file at 10 GHz", xlabel="theta (degrees)",
             ylabel="cross-section (dB over 1 mm²)")
    return f"the cross-section is off by {max(errors):.2f} dB"


def step_post(axes: Axes, run: Runner) -> str:
    own, finer = (np.loadtxt(run(*changes) / "s-parameters.s2p", comments=("!", "#"))
                  for changes in ((), ("Mesh/Degree=5",)))
    for column, label in ((1, "|S11|"), (3, "|S21|")):
        found, wanted = (np.hypot(s[:, column], s[:, column + 1]) for s in (own, finer))
        compare(axes, own[:, 0] / 1e9, found, wanted, label, "degree 5")
    axes.set(title="Turned post from a STEP file", xlabel="frequency (GHz)", ylabel="magnitude")
    change = (own - finer)[:, 1:5]
    return f"degree 5 changes S by {np.hypot(change[:, ::2], change[:, 1::2]).max():.1e}"


def coax_step(axes: Axes, run: Runner) -> str:
    rows = np.loadtxt(run() / "s-parameters.s2p", comments=("!", "#"))
    frequency, computed = rows[:, 0], rows[:, 1:5:2] + 1j * rows[:, 2:5:2]
    # The ports lie 6 and 4 mm from the step.
    computed *= np.exp(2j * np.pi / LIGHT_SPEED * np.outer(frequency, (12, 10)))
    matched = np.array([EXACT["coaxial_step"](f, 1.52, 2.307, 3.5) for f in frequency])
    for label, part in (("real", np.real), ("imaginary", np.imag)):
        compare(axes, frequency / 1e9, part(computed[:, 0]), part(matched[:, 0]), label,
                "mode matching")
    axes.set(title="Coaxial step from 50 to 25 ohms", xlabel="frequency (GHz)",
             ylabel="S11 at the step")
    return f"S is off by {abs(computed - matched).max():.1e}"


def low_pass(axes: Axes, run: Runner) -> str:
    rows = np.loadtxt(run() / "s-parameters.s2p", comments=("!", "#"))
    other = read_table(REFERENCE / "low-pass.csv")
    errors = []
    for column, label in ((1, "S11"), (3, "S21")):
        own = np.interp(other["frequency"], rows[:, 0], np.hypot(*rows.T[column:column + 2]))
        compare(axes, other["frequency"] / 1e9, 20.0 * np.log10(own), 20.0 * np.log10(other[label]),
                label, "openEMS")
        errors.append(abs(own - other[label]).max())
    axes.set(title="Microstrip low-pass filter", xlabel="frequency (GHz)", ylabel="magnitude (dB)",
             ylim=(-60, 2))
    zeros = [frequency[argrelmin(np.minimum(s21, 0.1))] / 1e9 for frequency, s21 in (
        (rows[:, 0], np.hypot(rows[:, 3], rows[:, 4])), (other["frequency"], other["S21"]))]
    return f"the magnitudes differ by {max(errors):.3f}; zeros at {zeros[0]} against {zeros[1]} GHz"


def input_impedance(axes: Axes, folder: Path, file: str, reference: str) -> str:
    """The examples' planes of symmetry double the impedance."""
    own, other = read_table(folder / "impedance-feed.csv"), read_table(REFERENCE / file)
    for part in ("resistance", "reactance"):
        compare(axes, own["frequency"] / 1e9, own[part] / 2, other[part], part, reference)
    axes.set(xlabel="frequency (GHz)", ylabel="input impedance (ohms)")
    found, wanted = (rows["resistance"] + 1j * rows["reactance"] for rows in (own, other))
    apart = abs((found - 100) / (found + 100) - (wanted - 50) / (wanted + 50)).max()
    powers = read_table(folder / "antenna-pattern.csv")
    best = powers["accepted_power"].argmax()
    return (f"S11 differs by {apart:.3f}. At {powers['frequency'][best]:g} the impedance is "
            f"{found[best] / 2:.1f} against {wanted[best]:.1f}, and the efficiency "
            f"{powers['efficiency'][best]:.3f}")


def patch(axes: Axes, run: Runner) -> str:
    axes.set_title("Patch antenna")
    return input_impedance(axes, run(), "patch.csv", "openEMS")


def strip_dipole(axes: Axes, run: Runner) -> str:
    axes.set_title("Strip dipole of 140 mm")
    folder = run()
    pattern = read_table(folder / "far-field-pattern.csv")
    gain = read_table(REFERENCE / "strip-dipole.csv")["gain"]
    off = abs(pattern["directivity"][pattern["theta"] == 90] - gain).max()
    return (input_impedance(axes, folder, "strip-dipole.csv", "nec2c")
            + f"; the directivity differs by {off:.3f}")


def silver_wire(axes: Axes, run: Runner) -> str:
    rows, frequency = read_table(run() / "probe-back.csv"), np.linspace(4e14, 11e14, 71)
    spectrum = (np.exp(-2j * np.pi * np.outer(frequency, rows["time"]))
                @ (rows["Hz"] * np.gradient(rows["time"])))
    found = EXACT["VACUUM_IMPEDANCE"] * abs(spectrum) / EXACT["pulse_spectrum"](frequency, 4e14,
                                                                                11e14)
    exact = EXACT["wire_back_scatter"](2 * np.pi * frequency / LIGHT_SPEED * 25e-6,
                                       EXACT["silver"](frequency), 3)
    error = compare(axes, frequency / 1e12, found, abs(exact), "hpmaxwell", "series")
    axes.set(title="Silver wire of radius 25 nm", xlabel="frequency (THz)",
             ylabel="scattered H over incident")
    return f"the field is off by {error:.1e}"


EXAMPLES = {"iris": iris, "iris-adaptive": iris, "iris-filter": iris_filter, "slab": slab,
            "dipole": dipole, "sphere": sphere, "stl-target": stl_target,
            "step-post": step_post, "coax-step": coax_step, "low-pass": low_pass, "patch": patch,
            "strip-dipole": strip_dipole, "silver-wire": silver_wire}


def runner(name: str, arguments: argparse.Namespace) -> Runner:
    """A function that runs the example with some entries changed, and returns its folder."""
    def run(*changes: str) -> Path:
        folder = arguments.output / "-".join([name, *(c.partition("=")[2] for c in changes)])
        if not (arguments.reuse and (folder / "summary.json").exists()):
            options = [f"--set={change}" for change in ("Output/Field interval=never", *changes)]
            if arguments.threads:
                options.append(f"--threads={arguments.threads}")
            subprocess.run([arguments.program, ROOT / f"prm/examples/{name}.prm", "--output",
                            folder, *options], check=True, stdout=subprocess.DEVNULL)
        return folder
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="of: " + ", ".join(EXAMPLES))
    parser.add_argument("--program", type=Path, default=ROOT / "build/hpmaxwell")
    parser.add_argument("--output", type=Path, default=ROOT / "output-devices",
                        help="the folder of the runs")
    parser.add_argument("--images", type=Path, default=ROOT / "doc/images")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--reuse", action="store_true", help="keep the runs that have finished")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(EXAMPLES):
        parser.error("no such example: " + ", ".join(sorted(unknown)))
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing: build it, or give --program")

    arguments.images.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or EXAMPLES:
        figure = Figure(figsize=(5.6, 3.4), layout="constrained")
        axes = figure.subplots()
        print(f"{name}: {EXAMPLES[name](axes, runner(name, arguments))}", flush=True)
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
        figure.savefig(arguments.images / f"device-{name}.png", dpi=100)


if __name__ == "__main__":
    main()
