"""The devices of accuracy.py, each with the true error of a run in the sense of Accuracy."""
import runpy
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import newton
from scipy.special import jn_zeros, jnp_zeros, spherical_jn, spherical_yn

from runs import ROOT, Real, table

Complex = NDArray[np.complex128]
Entries = dict[str, object]
EXACT = runpy.run_path(str(ROOT / "contrib/compare/exact.py"))
LIGHT_SPEED: float = EXACT["LIGHT_SPEED"]
WR90 = 22.86


@dataclass
class Device:
    kind: str
    case: str
    # The values of a run, as rows that each have their own scale.
    read: Callable[[Path], Complex]
    # The same without the program.
    exact: Callable[[Path], Complex]
    # A mesh and an end made by hand. The study tries all its degrees.
    by_hand: Entries
    entries: Entries = field(default_factory=dict)
    is_relative: bool = True
    accuracies: tuple[float, ...] = (1e-2, 1e-3)

    def error(self, folder: Path) -> float:
        found, reference = self.read(folder), self.exact(folder)
        if found.shape != reference.shape:
            return np.inf
        scales = np.linalg.norm(reference, axis=-1).max(axis=1) if self.is_relative else 1
        return float((np.linalg.norm(found - reference, axis=-1).max(axis=1) / scales).max())


def touchstone(folder: Path) -> Real:
    return np.loadtxt(next(folder.glob("s-parameters.s?p")), comments=("!", "#"), ndmin=2)


def scattering(folder: Path) -> Complex:
    """The first column."""
    rows = touchstone(folder)[:, 1:5]
    return (rows[:, ::2] + 1j * rows[:, 1::2])[..., None]


def in_guide(at_faces: Callable[[float], tuple[complex, complex]]) -> Callable[[Path], Complex]:
    """The ports lie 18 mm from the faces."""
    def exact(folder: Path) -> Complex:
        frequency = touchstone(folder)[:, 0]
        beta = np.sqrt((2 * np.pi * frequency / LIGHT_SPEED) ** 2 - (np.pi / WR90) ** 2)
        return (np.array(list(map(at_faces, frequency))) * np.exp(-36j * beta)[:, None])[..., None]
    return exact


def coax_step(folder: Path) -> Complex:
    frequency = touchstone(folder)[:, 0]
    return (np.array([EXACT["coaxial_step"](f, 1.52, 2.307, 3.5, 160) for f in frequency])
            * np.exp(-2j * np.pi / LIGHT_SPEED * np.outer(frequency, (12, 10))))[..., None]


def loaded_line(folder: Path) -> Complex:
    frequency = touchstone(folder)[:, 0]
    return (np.stack(EXACT["slab_scattering"](frequency, 2, 8), axis=1)
            * np.exp(-24j * np.pi * frequency / LIGHT_SPEED)[:, None])[..., None]


def notch(folder: Path) -> Complex:
    return EXACT["notch_reflection"](touchstone(folder)[:, 0])[:, None, None]


def of_other_code(name: str) -> Any:
    return table(ROOT / f"contrib/compare/reference/{name}.csv")


def magnitudes(folder: Path) -> Complex:
    return abs(scattering(folder)) + 0j


def low_pass(folder: Path) -> Complex:
    """Those of openEMS, whose zeros of S21 are uncertain by 0.4%."""
    other = of_other_code("low-pass")
    return np.stack([np.interp(touchstone(folder)[:, 0], other["frequency"], other[name]) + 0j
                     for name in ("S11", "S21")], axis=1)[..., None]


def strip_dipole(folder: Path) -> Complex:
    """The reflection of a round wire by nec2c, which stands for the strip to about 0.01."""
    other = of_other_code("strip-dipole")
    impedance = other["resistance"] + 1j * other["reactance"]
    return np.asarray((impedance - 50) / (impedance + 50))[:, None, None]


def pattern(folder: Path) -> Complex:
    rows = np.atleast_1d(table(next(folder.glob("far-field-*.csv"))))
    fields = [rows[f"E_{name}_re"] + 1j * rows[f"E_{name}_im"] for name in ("theta", "phi")]
    return np.stack(fields, axis=1).reshape(len(set(rows["frequency"])), -1, 2)


def mie(permittivity: Callable[[float], complex] | None) -> Callable[[Path], Complex]:
    def exact(folder: Path) -> Complex:
        rows = np.atleast_1d(table(next(folder.glob("far-field-*.csv"))))
        return np.array([EXACT["sphere_far_field"](
            f, 5, permittivity(f) if permittivity else None, theta, phi) for f, theta, phi
            in rows[["frequency", "theta", "phi"]]]).reshape(pattern(folder).shape)
    return exact


def hertz(folder: Path) -> Complex:
    theta = np.radians(table(folder / "far-field-pattern.csv")["theta"])
    return np.stack([2e3j * np.pi * np.sin(theta), 0 * theta], axis=1)[None]


def over_ground(folder: Path) -> Complex:
    """Each of the dipole and its image has half of the moment."""
    theta = np.radians(table(folder / "far-field-pattern.csv")["theta"])
    return hertz(folder) * np.cos(2e10 * np.pi / LIGHT_SPEED * 4 * np.cos(theta))[:, None]


def signal(name: str) -> Callable[[Path], Complex]:
    """Ey, and after it Hz in the same unit."""
    def read(folder: Path) -> Complex:
        rows = table(folder / f"probe-{name}.csv")
        return np.append(rows["Ey"], EXACT["VACUUM_IMPEDANCE"] * rows["Hz"])[None, :, None]
    return read


def response(name: str, band: tuple[float, float],
             transfers: Callable[[Real], Complex]) -> Callable[[Path], Complex]:
    def exact(folder: Path) -> Complex:
        time = table(folder / f"probe-{name}.csv")["time"]
        return np.concatenate([EXACT["pulse_response"](time, *band, lambda f: transfers(f)[i])
                               for i in (0, 1)])[None, :, None]
    return exact


def silver_wire(frequency: Real) -> Complex:
    k = 2 * np.pi * frequency / LIGHT_SPEED * 1e-6
    inner, magnetic, outer = (
        EXACT["wire_back_scatter"](25 * k, EXACT["silver"](frequency), distance) * np.exp(-60j * k)
        for distance in (2.999, 3, 3.001))
    return np.array([(outer - inner) / (0.05j * k), magnetic])


def water_slab(frequency: Real) -> Complex:
    index = np.sqrt(5.2 + 73.16 / (1 + 2j * np.pi * frequency * 8.27e-12))
    return np.outer([1, -1], EXACT["slab_scattering"](frequency, index, 10)[0]
                    * np.exp(-32j * np.pi * frequency / LIGHT_SPEED))


def resonances(folder: Path) -> Complex:
    return np.atleast_1d(table(folder / "resonances-ring.csv"))["frequency"][:, None, None]


def listed(*frequencies: float) -> Callable[[Path], Complex]:
    return lambda folder: np.sort(frequencies)[:, None, None]


def open_ball() -> float:
    """The lowest magnetic resonance of a ball of permittivity 38 and radius 5 mm."""
    def mismatch(x: complex) -> complex:
        outer, slope = (spherical_jn(1, x, d) - 1j * spherical_yn(1, x, d) for d in (False, True))
        y = np.sqrt(38) * x
        return complex(np.sqrt(38) * spherical_jn(1, y, True) * outer - spherical_jn(1, y) * slope)
    return float(newton(mismatch, 0.5 + 0.005j, x1=0.499).real * LIGHT_SPEED / (10 * np.pi))


def copper_cavity() -> float:
    frequency, quality = EXACT["cavity_q"](20, 10, 25, 5.8e7)
    return float(frequency * (1 - 0.5 / quality))


def mesh(cells: str, end: float, decay: float = 0) -> Entries:
    return {"Mesh/Root cells": cells, "Solver/End time": end, "Solver/Energy decay": decay}


def board(name: str, kind: str, read: Callable[[Path], Complex], other: Callable[[Path], Complex],
          corners: tuple[str, str], lines: tuple[str, str, str], end: float) -> Device:
    """An example that has a mesh made by hand, and here leaves it to the program."""
    entries = ["Mesh/X lines", "Mesh/Y lines", "Mesh/Z lines"]
    left_out: Entries = dict.fromkeys([
        *entries, "Mesh/Degree", "Boundary/PML cells", "Solver/End time", "Solver/Precision"], "")
    by_hand: Entries = dict(zip(entries, lines))
    return Device(kind, f"examples/{name}.prm", read, other,
                  by_hand | {"Solver/End time": end, "Solver/Energy decay": 1e-7},
                  left_out | {"Mesh/Lower corner": corners[0], "Mesh/Upper corner": corners[1],
                              "Solver/Energy decay": 0},
                  is_relative=False, accuracies=(5e-2, 1e-2))


DISC = [z / (2 * np.pi) for n in range(5) for z in (*jn_zeros(n, 2), *jnp_zeros(n, 2))]
LOSSY_BALL: Entries = {"Object sphere/Material": "dielectric", "Object sphere/Permittivity": 4,
                       "Object sphere/Conductivity": 0.5, "Spectra/Frequencies": 4,
                       "Far field back/Theta": "0, 60, 120, 180", "Far field back/Phi": "0, 90"}

# The constants of the method were chosen on these.
TUNING = {
    "iris": Device("guide, sharp", "examples/iris.prm", scattering, in_guide(
        lambda f: EXACT["iris_scattering"](f, WR90, 10, 1.5)),
        mesh("3, 1, 5", 10e-9, 1e-8), is_relative=False),
    "notch": Device("guide, lossy, Q of 6500", "verification/notch.prm", scattering, notch,
                    mesh("8, 1", 5e-6, 1e-11), is_relative=False),
    "loaded-line": Device("line, computed mode", "verification/loaded-line.prm", scattering,
                          loaded_line, mesh("3, 2, 4", 2e-9, 1e-9), is_relative=False),
    "coax-step": Device("line, curved edge", "examples/coax-step.prm", scattering, coax_step,
                        mesh("4, 4, 8", 2e-9, 1e-9),
                        {"Port thick/Excite": "false"}, is_relative=False),
    "low-pass": board("low-pass", "open microstrip", magnitudes, low_pass,
                      ("0, -6, 0", "22.54, 26.32, 11"),
                      ("0, 4, 7.8, 10, 12.54, 14.74, 18.54, 22.54",
                       "-6, -2, 0, 3, 5.65, 8.063, 12.257, 14.67, 17.32, 20.32, 22.32, 26.32",
                       "0, 0.794, 2.4, 6, 11"), 10e-9),
    "dipole": Device("antenna", "examples/dipole.prm", pattern, hertz, mesh("2, 2, 2", 0.7e-9)),
    "sphere": Device("scatterer, curved", "examples/sphere.prm", pattern, mie(None),
                     mesh("3, 3, 6", 0.55e-9)),
    "silver-wire": Device("scatterer, dispersive", "examples/silver-wire.prm", signal("back"),
                          response("back", (4e14, 11e14), silver_wire), mesh("12, 6", 4e-14)),
    "open-ball": Device("resonator, open, curved", "examples/dielectric-resonator.prm", resonances,
                        listed(open_ball()), mesh("4, 4, 4", 6e-9),
                        {"Object housing/Material": "dielectric", "Boundary/X upper": "pml",
                         "Boundary/Y upper": "pml", "Boundary/Z upper": "pml",
                         "Object air/Radius": 5, "Resonances ring/Frequency range": "3e9, 5.5e9"}),
}

# These had no part in that.
JUDGED = {
    "iris-filter": Device("guide, sharp, ringing", "examples/iris-filter.prm", scattering, in_guide(
        lambda f: EXACT["converged_filter"](f, 80)),
        mesh("10, 3", 30e-9, 1e-8), {"Spectra/Frequencies": 7}, is_relative=False),
    "over-ground": Device("antenna", "examples/dipole.prm", pattern, over_ground,
                          mesh("3, 3, 3", 0.8e-9), {"Source dipole/Position": "0, 0, 4"}),
    "strip-dipole": board("strip-dipole", "antenna, sheet, lumped port", scattering, strip_dipole,
                          ("0, 0, 0", "60, 60, 120"),
                          ("0, 2, 7, 22, 60", "0, 4, 18, 60", "0, 2, 8, 30, 60, 70, 80, 120"),
                          50e-9),
    "fichera": Device("cavity, vertex", "verification/fichera.prm", resonances,
                      listed(np.sqrt(3.21987401386) / (2 * np.pi)), mesh("2, 2, 2", 60)),
    "lossy-ball": Device("scatterer, curved, lossy", "examples/sphere.prm", pattern,
                         mie(lambda f: 4 - 0.5j / (2 * np.pi * f * 8.8541878128e-12)),
                         mesh("3, 3, 6", 0.8e-9), LOSSY_BALL),
    "water-slab": Device("slab, dispersive", "examples/slab.prm", signal("reflected"),
                         response("reflected", (2e9, 18e9), water_slab), mesh("35", 2e-9),
                         {"Object slab/Material": "water", "Object slab/Permittivity": ""}),
    "copper-cavity": Device("cavity, lossy metal", "examples/copper-cavity.prm", resonances,
                            listed(copper_cavity()), mesh("2, 1, 2", 4e-9)),
    "disc": Device("cavity, curved, degenerate", "verification/disc.prm", resonances,
                   listed(*{round(f, 12) for f in DISC if 0.2 < f < 0.75}), mesh("4, 4", 80)),
}
