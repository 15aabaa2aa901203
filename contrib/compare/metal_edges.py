"""Cases with metal edges, as entries. The eigenvalues are from M. Dauge's Maxwell benchmarks."""
from typing import NamedTuple

import numpy as np

Entries = dict[str, object]


class Cavity(NamedTuple):
    """Its lowest singular mode has that `eigenvalue`, and shows in a `column` of the probe p."""

    case: Entries
    column: str
    eigenvalue: float

    def frequency(self) -> float:
        return float(np.sqrt(self.eigenvalue) / (2 * np.pi))


def box(name: str, lower: str, upper: str) -> Entries:
    return {f"{name}/Lower corner": lower, f"{name}/Upper corner": upper}


def in_cube(dim: int, lower: str, upper: str, probe: str) -> Entries:
    """A piece of metal in a box of four cells along each axis."""
    ones, minus, four = (", ".join(dim * [number]) for number in ("1", "-1", "4"))
    return (box("Mesh", minus, ones) | box("Object metal", lower, upper) | {
        "Dimension": dim, "Units": "natural", "Mesh/Root cells": four,
        "Object metal/Material": "pec", "Probe p/Position": probe, "Probe p/Interval": 0.25,
        "Solver/End time": 150, "Output/Field interval": "never"})


CAVITIES = {
    "L-shape": Cavity(in_cube(2, "0, -1", "1, 0", "-0.4, -0.8")
                      | {"Initial field/H": "0; 0; x + y"}, "Hz", 1.47562182408),
    "slit": Cavity(in_cube(2, "0, 0", "1, 0", "-0.4, -0.2")
                   | {"Initial field/E": "0; 0; exp(-4*((x + 0.4)^2 + y^2))"}, "Ez", 8.3713297112),
    "Fichera": Cavity(in_cube(3, "-1, -1, -1", "0, 0, 0", "0.3, 0.3, 0.3") | {
        "Initial field/E": "(1 - y^2)*(1 - z^2); (1 - z^2)*(1 - x^2); (1 - x^2)*(1 - y^2)"},
        "Ex", 3.21987401386)}


# Problem IIA of the Austin RCS Benchmark Suite (University of Texas at Austin): a sheet of
# 7 x 4 inches at 5.12 GHz. Lengths here are in wavelengths.
WAVELENGTH = 299792458 / 5.12e9
HALF_PLATE = np.array([3.5, 2]) * 0.0254 / WAVELENGTH


def plate(azimuth: float, polarization: str, turn: float = 0) -> Entries:
    """That sheet in cells of about a quarter wavelength, and its echo from 10 degrees above its
    plane. The polarisation is V or H. `turn` turns the whole scene within the grid."""
    theta, phi = np.radians(80), np.radians(azimuth + turn)
    towards = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    level = np.array([-np.sin(phi), np.cos(phi), 0])
    electric = np.cross(level, towards) if polarization == "V" else level
    x, y = np.array([1.75, 1.5]) if turn else HALF_PLATE

    def around(name: str, margin: float) -> Entries:
        return box(name, f"{-x - margin}, {-y - margin}, {-margin}",
                   f"{x + margin}, {y + margin}, {margin}")

    return (around("Mesh", 0.5) | around("Source radar", 0.25) | around("Far field f", 0.375)
            | box("Object plate", "{}, {}, 0".format(*-HALF_PLATE), "{}, {}, 0".format(*HALF_PLATE))
            | {"Units": "natural", "Boundary/Default": "pml", "Output/Field interval": "never",
               "Mesh/Root cells": f"{round(8 * x + 4)}, {round(8 * y + 4)}, 4",
               "Object plate/Material": "pec", "Object plate/Rotation": f"0, 0, {turn}",
               "Source radar/Type": "plane wave", "Source radar/Frequency range": "0.5, 1.5",
               "Source radar/Direction": ", ".join(str(-part) for part in towards),
               "Source radar/Polarization": ", ".join(map(str, electric)),
               "Far field f/Theta": 80, "Far field f/Phi": azimuth + turn,
               "Spectra/Frequency range": "1, 1", "Spectra/Frequencies": 1,
               "Solver/End time": 20, "Solver/Precision": "single"})


# The benchmark's echoes in dB above a square metre, by azimuth and polarisation. They are the
# Austin suite's reference data, under CC BY-SA 4.0.
ECHOES = {(0, "V"): -30.444, (30, "V"): -36.351, (60, "V"): -43.441, (40, "H"): -34.598,
          (70, "H"): -32.605, (90, "H"): -18.036}


def echo(row: np.ndarray, polarization: str) -> float:
    """The same from the row of a far field: the share that keeps its polarisation."""
    v, h = (row[f"{name}_re"] ** 2 + row[f"{name}_im"] ** 2 for name in ("E_theta", "E_phi"))
    return float(10 * np.log10(row["rcs"] * WAVELENGTH ** 2 * (v if polarization == "V" else h)
                               / (v + h)))
