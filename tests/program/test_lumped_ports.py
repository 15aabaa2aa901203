"""Lumped ports, and the results of an antenna."""

import numpy as np
import pytest

import cases
from harness import NATURAL, box, decibels, section

# Plates of impedance 0.4 with a magnetic wall behind each port.
LINE = (NATURAL | box("Mesh", (0, 0, 0), (3, 1, 0.4), Root_cells=(6, 1, 1), Degree=(4, 0, 0))
        | section("Boundary", Default="pmc", Z_lower="pec", Z_upper="pec")
        | section("Solver", End_time=300, Energy_decay=1e-11) | {"Spectra/Frequencies": 7}
        | box("Port a", (0, 0, 0), (0, 1, 0.4), Type="lumped", Direction="+z", Impedance=0.4,
              Excite="true", Frequency_range=(0.05, 0.5))
        | box("Port b", (3, 0, 0), (3, 1, 0.4), Type="lumped", Direction="+z", Impedance=0.4))


def seen_through(load, impedance, angle):
    """The impedance at the other end of a line."""
    return impedance * (load + 1j * impedance * np.tan(angle)) / (impedance
                                                                  + 1j * load * np.tan(angle))


def reflection(impedance, reference=0.4):
    return (impedance - reference) / (impedance + reference)


@pytest.mark.parametrize("direction, sign", [("+z", 1), ("-z", -1)])
def test_a_matched_line_only_delays(run, direction, sign):
    result = run(LINE | {"Port b/Direction": direction})
    frequency, s = result.scattering()
    assert decibels(s[:, 0, 0]) < -80
    assert decibels(s[:, 1, 0] - sign * np.exp(-6j * np.pi * frequency)) < -80
    assert "# Hz S RI R 0.4\n" in (result.folder / "s-parameters.s2p").read_text()
    assert result["warnings"] == []


@pytest.mark.parametrize("load", [1e-9, 0.1, 1e9])
def test_any_resistance_runs_at_the_same_step(run, load):
    case = LINE | {"Solver/Energy decay": 0, "Solver/End time": 40}
    result = run(case | {"Port b/Impedance": load})
    frequency, s = result.scattering()
    assert decibels(s[:, 0, 0] - reflection(seen_through(load, 0.4, 6 * np.pi * frequency))) < -75
    assert result["steps"] == run(case)["steps"]


@pytest.mark.parametrize("change", [
    {}, {"Solver/Flux": "centered"}, {"Solver/Precision": "single"},
    box("Refinement spot", (1, 0, 0), (1.2, 0.3, 0.1), Level=2),
    # The ball is vacuum in vacuum, but cuts the cells on both sides of the port.
    section("Object ball", Shape="sphere", Center=(1, 0.4, 0.1), Radius=0.27,
            Permittivity=1 + 1e-9) | section("Mesh", Degree=3, Geometry_level=0),
    section("Adaptivity", Strategy="hp", Tolerance=1e-3, Maximum_level=2)],
    ids=lambda change: next(iter(change), "plain"))
def test_a_resistor_between_two_materials(run, change):
    glass = 1 if "Object ball/Shape" in change else 2
    result = run(LINE | box("Object glass", (1, 0, 0), (3, 1, 0.4), Permittivity=glass ** 2)
                 | {"Port b/Impedance": 0.4 / glass, "Mesh/Root cells": (9, 1, 1)}
                 | box("Port c", (1, 0, 0), (1, 1, 0.4), Type="lumped", Direction="+z",
                       Impedance=0.7) | change)
    rows = result.table("impedance-a")
    wanted = seen_through(1 / (1 / 0.7 + glass / 0.4), 0.4, 2 * np.pi * rows["frequency"])
    np.testing.assert_allclose(rows["resistance"] + 1j * rows["reactance"], wanted, atol=1e-3)
    assert [text for text in result["warnings"] if "Object ball" not in text] == []


def test_a_port_in_two_dimensions_is_one_unit_deep(run):
    case = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 7, "Solver/End time": 60}
            | box("Mesh", (0, 0), (3, 0.4), Root_cells=(6, 1), Degree=(4, 0))
            | {"Boundary/X lower": "pmc"}
            | box("Port a", (0, 0), (0, 0.4), Type="lumped", Direction="+y", Impedance=0.4,
                  Excite="true", Frequency_range=(0.05, 0.5)))
    frequency, s = run(case).scattering()
    assert decibels(s[:, 0, 0] + np.exp(-12j * np.pi * frequency)) < -70


def test_a_lumped_port_feeds_a_line_with_a_computed_mode(run):
    case = LINE | section("Port b", Type="waveguide", Direction="-x", Impedance=None)
    frequency, s = run(case).scattering()
    assert decibels(s[:, 1, 0] - np.exp(-6j * np.pi * frequency)) < -80


def test_the_reference_impedance_leaves_resistors_alone(run):
    result = run(LINE | {"Spectra/Reference impedance": 0.6, "Port b/Impedance": 0.2})
    frequency, s = result.scattering()
    assert decibels(s[:, 0, 0]
                    - reflection(seen_through(0.2, 0.4, 6 * np.pi * frequency), 0.6)) < -70


def test_a_signal_is_the_root_of_watts(run):
    result = run(LINE | {"Units": "SI", "Length unit": "mm", "Solver/End time": 1e-10,
                         "Port a/Frequency range": (1.5e10, 1.5e11), "Port a/Impedance": 150.692,
                         "Port b/Impedance": 150.692, "Probe p/Position": (1.5, 0.5, 0.2),
                         "Probe p/Interval": 1e-13})
    volts = abs(result.field("p")[:, 2]).max() * 0.4e-3
    time = np.linspace(-1e-11, 1e-11, 9999)
    crest = (np.exp(-(time * 1.35e11 / 0.966) ** 2) * np.sin(np.pi * 1.65e11 * time)).max()
    assert volts ** 2 / 150.692 == pytest.approx(crest ** 2, rel=3e-3)


def test_an_antenna_radiates_what_it_accepts_and_no_resistor_takes(run):
    loaded = (cases.DIPOLE | box("Object arm", (-0.04, 0, 0.04), (0.04, 0, 0.12), Material="pec")
              | box("Object tip", (-0.04, 0, 0.16), (0.04, 0, 0.24), Material="pec")
              | box("Port load", (0, 0, 0.12), (0.04, 0, 0.16), Type="lumped", Direction="+z",
                    Impedance=0.5))
    for case in (cases.DIPOLE, loaded):
        result = run(case, threads=2)
        powers, pattern = result.table("antenna-f"), result.table("far-field-f")
        leaving = (abs(result.scattering()[1][:, :, 0]) ** 2).T
        np.testing.assert_allclose(powers["accepted_power"], 1 - leaving[0], atol=1e-4)
        np.testing.assert_allclose(powers["radiated_power"], 1 - leaving.sum(axis=0), rtol=2e-2)
        np.testing.assert_allclose(powers["efficiency"] * powers["accepted_power"],
                                   powers["radiated_power"])
        np.testing.assert_allclose(pattern["realized_gain"],
                                   pattern["directivity"] * powers["radiated_power"])
    assert powers["efficiency"].max() < 0.8


@pytest.mark.parametrize("change, cause", [
    ({"Port a/Upper corner": (0, 1, 0.3)}, "touches no conductor at its end z = 0.3"),
    ({"Boundary/X lower": "pec"}, "is shorted"),
    ({"Boundary/Y upper": "pec"}, "is shorted"),
    (box("Object via", (-0.1, 0.4, 0), (0.1, 0.5, 0.4), Material="pec"), "is shorted"),
    (box("Object sheet", (0, 0.4, 0), (0, 0.5, 0.4), Material="pec"), "is shorted"),
    ({"Port a/Direction": "+x"}, "must point across the gap"),
    ({"Port a/Upper corner": (0, 0, 0.4)}, "a sheet with a width"),
    ({"Port a/Upper corner": (1, 1, 0.4)}, "a sheet with a width"),
    ({"Port a/Impedance": 0}, "Port a/Impedance"),
    ({"Port a/Mode": 1}, "has no mode"),
    (box("Port b", (0, 0, 0), (0, 1, 0.4)), "another port lies in the same place")],
    ids=lambda value: value if isinstance(value, str) else "")
def test_bad_lumped_ports_are_refused(run, change, cause):
    assert cause in run(LINE | change, status=2).log
