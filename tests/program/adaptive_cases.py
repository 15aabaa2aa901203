"""Smooth, kinked, singular and driven cases for the strategy hp, each with a way to its error."""

from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np

from harness import NATURAL, box, exact, example, section, verification


@dataclass
class Trial:
    """Without an exact field, `values` of a run are compared with those of `reference`."""

    case: dict
    reference: Optional[dict] = None
    values: Optional[Callable] = None

    def error(self, result, reference=None):
        """Over the tolerance."""
        tolerance = self.case["Adaptivity/Tolerance"]
        if self.reference is None:
            return result["error"] / tolerance
        right = self.values(reference)
        return np.linalg.norm(self.values(result) - right) / np.linalg.norm(right) / tolerance


def hp(tolerance, **entries):
    return section("Adaptivity", Strategy="hp", Tolerance=tolerance, **entries)


def along_x(profile):
    return exact(f"0; {profile}; 0", f"0; 0; {profile}")


def diagonal(profile):
    wave = profile.format(s="(x + y - sqrt(2)*t)")
    return (NATURAL | {"Dimension": 2, "Boundary/Default": "periodic"}
            | box("Mesh", (0, 0), (4, 4), Root_cells=(4, 4), Degree=1)
            | exact(f"0; 0; {wave}", f"{wave}/sqrt(2); -{wave}/sqrt(2); 0"))


LINE = (NATURAL | {"Dimension": 1, "Boundary/Default": "radiation", "Solver/End time": 80}
        | box("Mesh", 0, 100, Root_cells=25, Degree=1)
        | section("Adaptivity", Maximum_level=8, Minimum_degree=1, Maximum_degree=5))
GAUSSIAN = LINE | along_x("exp(-4*(x - t - 9.3)^2)")
TRAPEZOID = LINE | along_x("max(0, min(1, 1.7 - abs(x - t - 9.3)))")

# The field g(x) s(t) needs the current -g s' + g'' S, where S' = s.
BLOB = "exp(-4*x^2 - (t - 4)^2)"
CURRENT = (NATURAL | {"Dimension": 1, "Solver/End time": 4.6}
           | box("Mesh", -8, 8, Root_cells=5, Degree=0)
           | {"Source s/J": f"0; {BLOB}*(64*x^2 - 6 - 4*(t - 4)^2); 0"}
           | section("Exact field", E=f"0; -2*(t - 4)*{BLOB}; 0", H=f"0; 0; 8*x*{BLOB}"))

HEIGHTS = np.arange(-19, 20, 2) / 20
CORNER = (NATURAL | {"Dimension": 2, "Solver/End time": 12}
          | box("Mesh", (-1, -1), (1, 1), Root_cells=(2, 2))
          | box("Object notch", (0, -1), (1, 0), Material="pec")
          | {"Initial field/H": "0; 0; sin(pi*x/2)^3 * (x > 0) + sin(pi*y/2)^3 * (y < 0)"})
for i, y in enumerate(HEIGHTS):
    CORNER |= section(f"Probe {i}", From=(-0.95, y), To=(0.95 if y > 0 else -0.05, y),
                      Points=20 if y > 0 else 10, Interval=12)

IRIS = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 5, "Solver/End time": 30}
        | box("Mesh", (0, 0), (2.1, 1), Root_cells=(4, 2))
        | box("Object iris", (1, 0), (1.1, 0.4), Material="pec")
        | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true", Frequency_range=(0.6, 0.98))
        | box("Port b", (2.1, 0), (2.1, 1), Direction="-x"))

RADIATOR = (NATURAL | {"Dimension": 2, "Boundary/Default": "pml", "Solver/End time": 10}
            | section("Boundary", X_lower="pmc", Y_lower="pmc")
            | box("Mesh", (0, 0), (4, 3), Root_cells=(4, 3))
            | box("Object slab", (2, 0), (3, 3), Permittivity=2)
            | section("Source s", Type="dipole", Position=(0, 0), Frequency_range=(0, 1.5))
            | section("Probe line", From=(3.5, 0), To=(1, 2.9), Points=8, Interval=0.25))

TRIALS = {
    "gaussian": Trial(GAUSSIAN | hp(1e-2)),
    "fine-gaussian": Trial(GAUSSIAN | hp(1e-4)),
    "coarse-trapezoid": Trial(TRAPEZOID | hp(1e-1)),
    "trapezoid": Trial(TRAPEZOID | hp(1e-2)),
    "fine-trapezoid": Trial(TRAPEZOID | hp(2e-3) | {"Solver/End time": 25}),
    "kink-in-a-face": Trial(
        NATURAL | {"Dimension": 1, "Solver/End time": 6} | box("Mesh", 0, 16, Root_cells=16)
        | along_x("max(0, 2 - abs(x - t - 4))") | hp(1e-2, Maximum_level=6)),
    "square-pulse": Trial(LINE | along_x("abs(x - t - 9.3) < 1.4") | hp(0.15)
                          | {"Solver/End time": 20}),
    "cusp": Trial(
        NATURAL | {"Dimension": 1, "Solver/End time": 30} | box("Mesh", 0, 48, Root_cells=48)
        | along_x("exp(-3*abs(x - t - 4.78))") | hp(1e-2, Maximum_level=8)),
    "centered-packet": Trial(verification("packet-1d") | hp(1e-3) | {"Solver/Flux": "centered"}),
    "noisy-packet": Trial(verification("packet-1d") | hp(3e-3) | {"Solver/Flux": "centered"}),
    "centered-trapezoid": Trial(TRAPEZOID | hp(5e-2) | {"Solver/Flux": "centered"}),
    "interface": Trial(verification("half-space-1d") | section("Mesh", Root_cells=5, Degree=1)
                       | hp(1e-3, Maximum_level=6)),
    "current": Trial(CURRENT | hp(1e-3, Maximum_level=6)),
    "standing-wave": Trial(verification("rectangle-2d") | hp(1e-3, Maximum_degree=3)
                           | section("Mesh", Root_cells=(2, 2), Degree=1)),
    "smooth-band": Trial(diagonal("exp(-30*sin(pi*{s}/4)^2)") | {"Solver/End time": 4} | hp(1e-2)),
    "kinked-band": Trial(diagonal("max(0, 3*cos(pi*{s}/2) - 2)") | {"Solver/End time": 1.5}
                         | hp(3e-2, Maximum_level=4)),
    "corner": Trial(
        CORNER | hp(1e-2, Maximum_level=8),
        CORNER | {"Mesh/Degree": 4, "Mesh/Root cells": "4, 4"}
        | box("Refinement corner", (-1e-4, -1e-4), (1e-4, 1e-4), Level=7),
        lambda result: np.hstack([result.field(i).reshape(2, -1)[1]
                                  for i in range(len(HEIGHTS))])),
    "iris": Trial(
        IRIS | hp(2e-2, Maximum_level=4),
        IRIS | {"Mesh/Degree": 4}
        | box("Refinement edges", (0.999, 0.399), (1.101, 0.401), Level=3),
        lambda result: result.scattering()[1][:, :, 0]),
    "radiator": Trial(RADIATOR | hp(3e-2, Maximum_level=2),
                      RADIATOR | section("Mesh", Root_cells=(8, 6), Degree=6),
                      lambda result: result.field("line")),
    "plane-pulse": Trial(
        NATURAL | {"Solver/End time": 3, "Boundary/Default": "periodic"}
        | box("Mesh", (0, 0, 0), (4, 8, 4), Root_cells=(2, 4, 2), Degree=0)
        | exact("0; 0; exp(-4*(y - t - 2.1)^2)", "exp(-4*(y - t - 2.1)^2); 0; 0")
        | hp(1e-2, Anisotropic="hp")),
    "spherical-pulse": Trial(example("pulse") | hp(3e-2, Maximum_level=2)
                             | box("Mesh", (0, 0, 0), (12, 12, 12), Root_cells=(3, 3, 3))
                             | {"Solver/End time": 8}),
}
