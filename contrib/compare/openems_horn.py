#!/usr/bin/python3
"""The horn antenna and corner reflector in openEMS: the echo, or the horn's directivity.

A WR-62 guide runs along z to the throat at z = 0 of a pyramidal horn. A triangular trihedral faces
it from 250 mm beyond the aperture. All walls are perfect metal without thickness. Lengths are in
millimetres, times in seconds, and signals relative to the incident pulse's peak envelope.
"""
import argparse
from pathlib import Path

import numpy as np
from openEMS.nf2ff import nf2ff

from exact import LIGHT_SPEED, VACUUM_IMPEDANCE
from openems_model import METRES_PER_UNIT, PML, PML_CELLS, Model, Run
from openems_model import growing, lines_through, padded
from openems_port import Port
from report import positive, print_report
from staircase import staircase

GUIDE = np.array([15.8, 7.9])
APERTURE = np.array([39.7, 29.0])
PORT_Z, APERTURE_Z = -40.0, 67.5
APEX, EDGE = np.array([20.0, 0.0, 317.5]), 60.0

FREQUENCY = 25e9
TAU = np.sqrt(np.log(10)) / (np.pi * 5e9)
T0 = 4 * TAU
END_TIME = 3.4e-9
SAMPLE_INTERVAL = 4e-12

# openEMS's own pulse is shorter than the one wanted, so rescaling never divides by a weak spectrum.
HALF_BANDWIDTH = 7e9
FADE = 5e-11
RING_DOWN_TIME = 1.4e-9

# The waves travel along z. Cells shorter that way bring the time step near the one-dimensional
# limit, where Yee's scheme has no dispersion.
AXIAL_RATIO = 2 / 3

# The steps of the horn's roof and floor are a Bragg mirror when they are half a wavelength apart,
# which they are in this band at heights of 0.8 to 1.2 mm. Cells there are lower than the rest.
FLARE_RATIO = 0.6


def horn_triangles(back: float) -> list[np.ndarray]:
    """The walls of the guide, from z = `back`, and of the horn."""
    signs = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    rings = [np.column_stack([signs * size / 2, np.full(4, z)])
             for size, z in ((GUIDE, back), (GUIDE, 0.0), (APERTURE, APERTURE_Z))]
    return [np.array(corners) for a, b in zip(rings, rings[1:]) for i in range(4)
            for corners in ((a[i - 1], a[i], b[i]), (a[i - 1], b[i], b[i - 1]))]


def reflector_triangles() -> list[np.ndarray]:
    """The trihedral, open towards -z, with one inner edge leaning towards +y."""
    angles = np.radians([90, 210, 330])
    directions = np.column_stack([np.sqrt(2) * np.cos(angles), np.sqrt(2) * np.sin(angles),
                                  -np.ones(3)]) / np.sqrt(3)
    tips = APEX + EDGE * directions
    return [np.array([APEX, tips[i - 1], tips[i]]) for i in range(3)]


def grid_lines(cell: float, margin: float, reflector: bool) -> list[np.ndarray]:
    """Lines through the guide's walls and the aperture's rim, coarser in the side margins."""
    corners = np.concatenate(horn_triangles(PORT_Z) + (reflector_triangles() if reflector else []))
    lower, upper = corners.min(axis=0), corners.max(axis=0)
    side = growing(margin, cell, 1.3 * cell, 1.1)[1:]
    lines = []
    for axis in range(2):
        rim, wall = APERTURE[axis] / 2, GUIDE[axis] / 2
        size = cell * (1, FLARE_RATIO)[axis]
        core = lines_through([-rim, -wall, wall, rim], size)
        below, above = (rim + growing(length, size, cell, 1.2)[1:] if length > cell else np.empty(0)
                        for length in (-rim - lower[axis], upper[axis] - rim))
        core = np.concatenate([-below[::-1], core, above])
        lines.append(padded(np.concatenate([core[0] - side[::-1], core, core[-1] + side]),
                            PML_CELLS, PML_CELLS))
    z = lines_through([PORT_Z, 0.0, APERTURE_Z, upper[2] + (3.0 if reflector else margin)],
                      AXIAL_RATIO * cell)
    return lines + [padded(z, PML_CELLS + Port.SPAN + 3, PML_CELLS)]


def build(cell: float, margin: float, reflector: bool) -> tuple[Model, Port]:
    """The scene. The guide runs on through the absorbing layer, which matches the port."""
    lines = grid_lines(cell, margin, reflector)
    model = Model(lines, [PML] * 6, FREQUENCY, HALF_BANDWIDTH,
                  END_TIME if reflector else RING_DOWN_TIME)
    metal = model.structure.AddMetal("walls")
    sheets = horn_triangles(lines[2][0]) + (reflector_triangles() if reflector else [])
    for lower, upper in staircase(sheets, lines):
        # The slack keeps rounding from dropping an edge that lies on the box.
        metal.AddBox(lower - 1e-6, upper + 1e-6, priority=10)
    a, b = GUIDE / 2
    return model, Port(model, (-a, a), (-b, b), PORT_Z)


def outgoing_signal(port: Port, run: Run, times: np.ndarray) -> np.ndarray:
    """The analytic signal that leaves when exp(-((t - T0)/TAU)^2) sin(omega (t - T0)) enters."""
    spacing = 1 / (4 * END_TIME)
    offsets = np.arange(-12e9, 12e9, spacing)
    frequencies = FREQUENCY + offsets
    incident, outgoing = port.waves(run, frequencies, FADE)
    pulse = -1j * np.sqrt(np.pi) * TAU * np.exp(-(np.pi * TAU * offsets) ** 2)
    kernel = np.exp(2j * np.pi * np.outer(times - T0, frequencies))
    return spacing * kernel @ (pulse * outgoing / incident)


def envelope_peak(port: Port, run: Run, start: float, stop: float) -> tuple[float, float]:
    """Delay after the incident pulse, and height, of the outgoing envelope's peak in a period."""
    times = np.arange(start, stop, 2e-13)
    envelope = abs(outgoing_signal(port, run, times))
    return float(times[envelope.argmax()] - T0), float(envelope.max())


def write_signals(port: Port, run: Run, path: Path) -> None:
    """Write both voltages at the reference plane."""
    times = np.linspace(0, END_TIME, round(END_TIME / SAMPLE_INTERVAL) + 1)
    incident = np.exp(-((times - T0) / TAU) ** 2) * np.sin(2 * np.pi * FREQUENCY * (times - T0))
    columns = [times, incident.round(8) + 0, outgoing_signal(port, run, times).real.round(8) + 0]
    np.savetxt(path, np.column_stack(columns), fmt="%.6g", delimiter=",",
               header="time,incident,outgoing", comments="")


def echo(cell: float, margin: float, threads: int, csv: Path | None) -> None:
    """Run the whole scene, and report the echo and the horn's own reflection before it."""
    model, port = build(cell, margin, reflector=True)
    with model.run(threads) as run:
        earliest = T0 + 2 * (APEX[2] - EDGE - PORT_Z) / LIGHT_SPEED
        delay, peak = envelope_peak(port, run, earliest, END_TIME)
        horn_delay, horn_peak = envelope_peak(port, run, 0, earliest)
        if csv:
            write_signals(port, run, csv)
    print_report(run.cells, run.steps, run.stepping_seconds, case="horn-echo", resolution=cell,
                 margin=margin, threads=threads, echo_delay=delay, echo_peak=peak,
                 horn_reflection_delay=horn_delay, horn_reflection_peak=horn_peak)


def directivity(cell: float, margin: float, threads: int) -> None:
    """Run the horn alone, and report its directivity on the axis.

    The far-field surface is open at the back, where the guide passes. The power is therefore the
    one that the port delivers; the share of it found on the surface checks the two.
    """
    model, port = build(cell, margin, reflector=False)
    corner = APERTURE / 2 + margin / 2
    surface = nf2ff(model.structure, "surface", [*-corner, PORT_Z],
                    [*corner, APERTURE_Z + margin / 2], frequency=[FREQUENCY],
                    directions=[True, True, True, True, False, True])
    with model.run(threads) as run:
        far = surface.CalcNF2FF(str(run.directory), FREQUENCY, [0.0], [0.0],
                                center=[0, 0, APERTURE_Z * METRES_PER_UNIT])
        incident, outgoing = (abs(v[0]) for v in port.waves(run, np.array([FREQUENCY]), FADE))
    impedance = VACUUM_IMPEDANCE / np.sqrt(1 - (LIGHT_SPEED / (2 * GUIDE[0] * FREQUENCY)) ** 2)
    power = (incident ** 2 - outgoing ** 2) * GUIDE[0] / (4 * GUIDE[1] * impedance)
    intensity = float(far.E_norm[0].item()) ** 2 / (2 * VACUUM_IMPEDANCE)
    print_report(run.cells, run.steps, run.stepping_seconds, case="horn-directivity",
                 resolution=cell, margin=margin, threads=threads,
                 directivity_dbi=10 * np.log10(4 * np.pi * intensity / power),
                 power_share_on_surface=float(far.Prad.item()) / power, s11=outgoing / incident)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resolution", type=positive, default=0.8,
                        help="cell size, mm; 2/3 of it in z, 0.6 in y over the horn (%(default)s)")
    parser.add_argument("--margin", type=positive, default=12.0,
                        help="from the metal to the absorbing side layers, mm (%(default)s)")
    parser.add_argument("--threads", type=int, default=1)
    result = parser.add_mutually_exclusive_group()
    result.add_argument("--csv", type=Path, help="write time,incident,outgoing to this file")
    result.add_argument("--no-reflector", action="store_true",
                        help="find the directivity at 25 GHz instead of the echo")
    options = parser.parse_args()
    if options.resolution > 2:
        parser.error("cells above 2 mm cannot carry the pulse")
    if options.csv and not options.csv.parent.is_dir():
        parser.error(f"no directory {options.csv.parent}")
    if options.no_reflector:
        directivity(options.resolution, options.margin, options.threads)
    else:
        echo(options.resolution, options.margin, options.threads, options.csv)


if __name__ == "__main__":
    main()
