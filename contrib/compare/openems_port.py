"""A TE10 port for openEMS: a guide along z, E along y, launching towards +z.

The stock port divides an interpolated H by the continuum's wave impedance, which leaks about
(beta dz)^2 / 16 of the incident wave into the outgoing one. This one takes the mode's voltage on
two planes and separates the waves with the grid's own propagation constant.
"""
import numpy as np

from exact import LIGHT_SPEED
from openems_model import Model, Run


class Port:
    """The source and probes of a guide whose side walls, floor and roof lie on grid lines.

    The grid must be uniform in z from the reference plane to `SPAN` cells behind it.
    """

    SPAN = 2

    def __init__(self, model: Model, walls: tuple[float, float], heights: tuple[float, float],
                 reference_plane: float) -> None:
        x, _, z = model.lines
        self.width = walls[1] - walls[0]
        plane = int(np.argmin(abs(z - reference_plane)))
        self.dz = z[plane] - z[plane - 1]

        slack = 1e-6
        source = model.structure.AddExcitation("port", exc_type=0, exc_val=[0, 1, 0])
        source.SetWeightFunction(["0", f"sin({np.pi / self.width}*(x-({walls[0]})))", "0"])
        source_plane = z[plane - self.SPAN - 1]
        source.AddBox([walls[0], heights[0], source_plane - slack],
                      [walls[1], heights[1], source_plane + slack])

        # Integrating from floor to roof removes the modes that vary in y, and the weights in x
        # remove the other TEm0.
        nodes = [i for i in range(1, len(x) - 1) if walls[0] + slack < x[i] < walls[1] - slack]
        shape = np.sin(np.pi * (x - walls[0]) / self.width)
        dual = np.gradient(x)[nodes]
        norm = np.sum(dual * shape[nodes] ** 2)
        self.weights = dual * shape[nodes] / norm
        curvature = np.diff(np.diff(shape) / np.diff(x))[np.array(nodes) - 1]
        self.cutoff_squared = -np.sum(shape[nodes] * curvature) / norm
        for name, k in (("front", plane), ("back", plane - self.SPAN)):
            for n, i in enumerate(nodes):
                probe = model.structure.AddProbe(f"{name}{n}", p_type=0)
                probe.AddBox([x[i], heights[0], z[k]], [x[i], heights[1], z[k]])

    def waves(self, run: Run, frequencies: np.ndarray,
              fade: float) -> tuple[np.ndarray, np.ndarray]:
        """Incident and outgoing voltage at the reference plane, above cut-off, as exp(+j omega t).

        The records fade out over their last `fade` seconds, so that what still rings does not
        spread over the spectrum. The spectra are one-sided, like those of openEMS's field dumps.
        """
        front, back = (self._spectrum(run, name, frequencies, fade) for name in ("front", "back"))
        k = 2 * np.sin(np.pi * frequencies * run.time_step) / (LIGHT_SPEED * run.time_step)
        beta_dz = 2 * np.arcsin(self.dz / 2 * np.sqrt(k ** 2 - self.cutoff_squared))
        shift = np.exp(1j * self.SPAN * beta_dz)
        incident = (back - front / shift) / (shift - 1 / shift)
        return incident, front - incident

    def _spectrum(self, run: Run, name: str, frequencies: np.ndarray, fade: float) -> np.ndarray:
        records = np.array([np.loadtxt(run.directory / f"{name}{n}", comments="%")
                            for n in range(len(self.weights))])
        times = records[0, :, 0]
        window = np.sin(np.pi / 2 * np.minimum((times[-1] - times) / fade, 1)) ** 2
        voltage = window * (self.weights @ records[:, :, 1])
        kernel = np.exp(-2j * np.pi * np.outer(frequencies, times))
        return 2 * (times[1] - times[0]) * kernel @ voltage
