"""What lies in a side of the domain, or in one plane with something else."""

import itertools

import numpy as np
import pytest

from harness import NATURAL, assert_same_tables, box, section

BAND = (0.1, 0.5)
FREQUENCY = np.linspace(*BAND, 5)

# A plane wave between plates meets the plane x = 0, one unit from its port.
LINE = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 5}
        | box("Mesh", (-2, 0), (0, 1), Root_cells=(8, 1), Degree=(5, 0))
        | section("Solver", End_time=300, Energy_decay=1e-13)
        | box("Port a", (-1, 0), (-1, 1), Direction="+x", Mode=1, Excite="true",
              Frequency_range=BAND))

# By what is beyond the plane: the change to the case, and its admittance.
BEYOND = {
    "line": ({"Mesh/Upper corner": (1, 1), "Mesh/Root cells": (12, 1),
              "Boundary/X upper": "radiation"}, 1),
    "pec": ({}, np.inf),
    "pmc": ({"Boundary/X upper": "pmc"}, 0),
    "radiation": ({"Boundary/X upper": "radiation"}, 1),
    "pml": ({"Boundary/X upper": "pml", "Boundary/PML cells": 8}, 1),
    "periodic": ({"Boundary/X lower": "periodic", "Boundary/X upper": "periodic"}, 1)}

CONDUCTIVITY = 2e4
THINGS = {"pec": {"Material": "pec"}, "metal": {"Material": "metal", "Conductivity": CONDUCTIVITY},
          "film": {"Sheet_resistance": 0.5}, "other-film": {"Sheet_resistance": 2}}
RESISTOR = box("Port r", (0, 0), (0, 1), Type="lumped", Direction="+y", Impedance=0.8)


def in_plane(*names, x=0):
    return {key: value for name in names for key, value in (
        RESISTOR if name == "resistor" else
        box(f"Object {name}", (x, 0), (x, 1), **THINGS[name])).items()}


def skin(conductivity, permeability=1):
    return np.sqrt(2j * np.pi * FREQUENCY * permeability / conductivity)


def impedance(result):
    """Of the plane x = 0."""
    reflection = result.scattering()[1][:, 0, 0] * np.exp(4j * np.pi * FREQUENCY)
    return (1 + reflection) / (1 - reflection)


def warnings(result):
    """Those about objects."""
    return [text for text in result["warnings"] if text.startswith("Object")]


@pytest.mark.parametrize("side", BEYOND)
@pytest.mark.parametrize("names", [
    *itertools.permutations(["pec", "metal", "film", "resistor"], 1),
    *itertools.permutations(["pec", "metal", "film"], 2), ("film", "other-film"),
    ("film", "resistor"), ("pec", "resistor"), ("metal", "resistor"), ("pec", "film", "resistor")],
    ids="+".join)
def test_the_later_object_wins_and_the_rest_is_in_parallel(run, side, names):
    change, admittance = BEYOND[side]
    case = LINE | change | in_plane(*names)
    objects = [name for name in names if name != "resistor"]
    last = objects[-1] if objects else None
    if "resistor" in names:
        if last in ("pec", "metal") or side == "pec":
            assert "is shorted" in run(case, status=2).log
            return
        admittance += 1 / 0.8
    if last in ("film", "other-film"):
        admittance += (0.5 if side == "pmc" else 1) / THINGS[last]["Sheet_resistance"]
    result = run(case)
    wanted = {"pec": 0, "metal": skin(CONDUCTIVITY)}[last] if last in ("pec", "metal") else (
        1 / admittance)
    np.testing.assert_allclose(impedance(result), wanted, atol=3e-4 if last == "metal" else 1e-3)

    idle = objects if side == "pec" and "film" in last else objects[:-1]
    assert sorted(text.split()[1] for text in warnings(result)) == sorted(idle)


@pytest.mark.parametrize("name", ["metal", "film"])
def test_the_two_periodic_sides_are_one_plane(run, name):
    case = LINE | BEYOND["periodic"][0]
    upper = impedance(run(case | in_plane(name)))
    lower = case | in_plane(name, x=-2)
    np.testing.assert_allclose(impedance(run(lower)), upper, atol=1e-9)
    both = lower | box("Object copy", (0, 0), (0, 1), **THINGS[name])
    np.testing.assert_allclose(impedance(run(both)), upper, atol=1e-9)


ROD = section("Object rod", Shape="sphere", Center=(-1.6, 0.5), Radius=0.2, Permittivity=1.0001)


# The rod lies behind the port, and only brings cut cells in.
@pytest.mark.parametrize("side", ["pec", "pmc", "radiation", "pml", "periodic"])
@pytest.mark.parametrize("change", [{}, ROD], ids=["whole", "cut"])
def test_only_a_pec_side_is_made_of_the_metal_beyond_it(run, side, change):
    case = (LINE | BEYOND[side][0]
            | box("Object housing", (-1, -1), (1, 2), **THINGS["metal"])
            | box("Object ground", (-3, -1), (0, 2), Material="pec")
            | box("Object air", (-2, 0), (0, 1), Permittivity=1))
    result = run(case | change | {"Mesh/Degree": (5, 2)})
    found = impedance(result)
    if side == "pec":
        np.testing.assert_allclose(found, skin(CONDUCTIVITY), atol=3e-4)
        assert warnings(result) == []
    elif side == "pmc":
        assert abs(1 / found).max() < 1e-3
    else:
        np.testing.assert_allclose(found, 1, atol=1e-3)


def test_a_solid_has_its_loss_across_a_periodic_side(run):
    result = run(LINE | BEYOND["periodic"][0]
                 | box("Object plate", (-2, 0), (-1.5, 1), **THINGS["metal"]))
    np.testing.assert_allclose(impedance(result), skin(CONDUCTIVITY), atol=3e-4)


@pytest.mark.parametrize("side", ["pmc", "radiation", "pml", "periodic"])
@pytest.mark.full
def test_a_sheet_in_a_side_is_there_beside_cut_cells(run, side):
    bead = section("Object bead", Shape="sphere", Center=(0, 0.5), Radius=0.2, Permittivity=1.0001)
    result = run(LINE | BEYOND[side][0] | bead | in_plane("metal") | {"Mesh/Degree": (5, 5)})
    assert "Surfaces cut" in result.log
    np.testing.assert_allclose(impedance(result), skin(CONDUCTIVITY), atol=3e-4)


def test_a_port_is_an_opening_in_a_wall_but_hides_no_obstacle(run):
    case = LINE | BEYOND["radiation"][0]
    np.testing.assert_allclose(impedance(run(case | in_plane("pec", x=-1))), 1, atol=1e-3)
    assert "has the film film in its plane" in run(case | in_plane("film", x=-1), status=2).log
    iris = box("Object iris", (-1, 0), (-1, 0.4), Material="pec")
    assert "partly covered by the sheet iris" in run(case | iris, status=2).log
    resistor = RESISTOR | box("Port r", (-1, 0), (-1, 1))
    assert "lies in the same place" in run(case | resistor, status=2).log


# The bead is all but vacuum, and cuts the cells on both sides of the film, or on one.
@pytest.mark.parametrize("center", [0.03, 0.3], ids=["across", "beside"])
@pytest.mark.parametrize("names", [("film",), ("film", "resistor"), ("pec", "film")], ids="+".join)
def test_a_film_works_among_cut_cells(run, center, names):
    case = (LINE | BEYOND["line"][0] | {"Mesh/Root cells": (12, 4), "Mesh/Degree": 4}
            | section("Object bead", Shape="sphere", Center=(center, 0.45), Radius=0.27,
                      Permittivity=1.0001) | {"Mesh/Geometry level": 0} | in_plane(*names))
    result = run(case)
    assert "Surfaces cut" in result.log
    admittance = 3 + ("resistor" in names) / 0.8
    np.testing.assert_allclose(impedance(result), 1 / admittance, atol=3e-4)
    port = result.table("port-a")
    assert result.table("losses")["energy_film"][-1] == pytest.approx(
        2 * (2 / (1 + admittance)) ** 2 * np.trapz(port["incident"] ** 2, port["time"]), rel=1e-3)
    if names == ("film",):
        assert_same_tables(result, run(case, ranks=2))


@pytest.mark.parametrize("side, admittance", [("pmc", 1), ("radiation", 3), ("periodic", 3)])
def test_a_film_in_a_side_tells_its_loss(run, side, admittance):
    result = run(LINE | BEYOND[side][0] | in_plane("film"))
    port, conductance = result.table("port-a"), 1 if side == "pmc" else 2
    assert result.table("losses")["energy_film"][-1] == pytest.approx(
        conductance * (2 / (1 + admittance)) ** 2 * np.trapz(port["incident"] ** 2, port["time"]),
        rel=1e-3)


def test_a_film_runs_on_into_the_absorbing_layer(run):
    def signal(end):
        return run(NATURAL | {"Dimension": 2, "Boundary/Default": "pml", "Solver/End time": 9}
                   | box("Mesh", (-end, -1), (end, 1), Root_cells=(4 * end, 4), Degree=4)
                   | box("Object film", (-end, 0), (end, 0), Sheet_resistance=0.3)
                   | section("Source s", Type="dipole", Position=(0.1, 0.3), Moment=(0, 1, 1),
                             Frequency_range=(0.2, 1.2))
                   | section("Probe p", Position=(0.8, -0.2), Interval=0.25)).field("p")

    far = signal(5)
    assert abs(signal(1) - far).max() < 3e-3 * abs(far).max()


def test_a_film_between_two_strips_is_a_resistor(run):
    result = run(NATURAL | {"Dimension": 2, "Boundary/Default": "pmc", "Boundary/Y lower": "pec"}
                 | section("Spectra", Frequencies=2, Frequency_range=(1e-3, 0.1))
                 | box("Mesh", (0, 0), (3, 2), Root_cells=(6, 4), Degree=3)
                 | section("Solver", End_time=300, Energy_decay=1e-12)
                 | box("Object strip", (0, 1), (3, 1), Material="pec")
                 | box("Object film", (1, 1), (2, 1), Sheet_resistance=2)
                 | box("Port a", (0, 0), (0, 1), Type="lumped", Direction="+y", Impedance=1,
                       Excite="true", Frequency_range=(0, 0.15))
                 | box("Port b", (3, 0), (3, 1), Type="lumped", Direction="+y", Impedance=1))
    assert abs(result.scattering()[1][0, 1, 0]) == pytest.approx(0.5, abs=1e-4)


def loaded_dipole(y):
    """A strip with a port, a film and a lossy end, in one plane of a period in 3D."""
    def part(name, bottom, top, **entries):
        return box(name, (-0.25, y, bottom), (0.25, y, top), **entries)

    return (NATURAL | {"Boundary/Default": "radiation", "Spectra/Frequencies": 5}
            | box("Mesh", (-0.75, 0, -1), (0.75, 1, 1), Root_cells=(6, 4, 8), Degree=2,
                  Edge_level=0)
            | section("Solver", End_time=25)
            | part("Object lower", -0.75, -0.25, **THINGS["metal"])
            | part("Object upper", 0, 0.75, Material="pec")
            | part("Object film", 0.25, 0.5, Sheet_resistance=0.5)
            | part("Port a", -0.25, 0, Type="lumped", Direction="+z", Impedance=0.5, Excite="true",
                   Frequency_range=BAND))


def test_a_device_is_the_same_in_a_periodic_side_and_as_a_half(run):
    periodic = section("Boundary", Y_lower="periodic", Y_upper="periodic")
    inside = run(loaded_dipole(0.5) | periodic).scattering()[1]
    half = section("Boundary", Y_lower="pmc", Y_upper="pmc") | {
        "Mesh/Upper corner": (0.75, 0.5, 1), "Mesh/Root cells": (6, 2, 8), "Port a/Impedance": 1}
    for case in (loaded_dipole(0) | periodic, loaded_dipole(1) | periodic, loaded_dipole(0) | half):
        np.testing.assert_allclose(run(case).scattering()[1], inside, atol=1e-3)


def plated(behind, conductivity, thickness, permeability=1):
    own = skin(conductivity, permeability)
    tanh = np.tanh(own * conductivity * thickness)
    return own * (behind + own * tanh) / (own + behind * tanh)


def metal(name, start, end, conductivity, **entries):
    return box(f"Object {name}", (start, 0), (end, 1), Material="metal", Conductivity=conductivity,
               **entries)


STEEL = metal("steel", 0, 1, 3e4)


# Skin depths are 1.5e-3 to 3e-3 in the plating.
@pytest.mark.parametrize("layers, wanted", [
    (STEEL | metal("silver", 0, 1e-4, 3e5), plated(skin(3e4), 3e5, 1e-4)),
    (STEEL | metal("silver", 0, 2e-3, 3e5), plated(skin(3e4), 3e5, 2e-3)),
    (metal("silver", 0, 1, 3e5) | metal("steel", 1e-3, 1, 3e4), plated(skin(3e4), 3e5, 1e-3)),
    (metal("copper", 0, 1, 4e5) | metal("nickel", 0, 6e-4, 1e5, Permeability=5)
     | metal("gold", 0, 1e-4, 3e5), plated(plated(skin(4e5), 1e5, 5e-4, 5), 3e5, 1e-4)),
    (box("Object base", (0, 0), (1, 1), Material="pec") | metal("steel", 0, 5e-3, 3e4),
     plated(0, 3e4, 5e-3)),
    ({"Mesh/Upper corner": (5e-3, 1), "Mesh/Root cells": (8, 1)} | metal("steel", 0, 5e-3, 3e4),
     plated(0, 3e4, 5e-3))],
    ids=["thin", "thick", "core-last", "three", "on-pec", "on-side"])
@pytest.mark.parametrize("end", [1, 0], ids=["inside", "beyond"])
def test_plating_has_the_impedance_of_its_layers(run, layers, wanted, end):
    result = run(LINE | {"Mesh/Upper corner": (end, 1), "Mesh/Root cells": (8 + 4 * end, 1)}
                 | layers)
    # The fit of a layer on a perfect conductor errs by 2%, and any surface impedance by its size.
    np.testing.assert_allclose(impedance(result).real, wanted.real, rtol=2e-2 + abs(wanted).max())
    assert abs(impedance(result) - wanted).max() < 0.1 * abs(wanted).max()
    assert warnings(result) == []


def test_a_round_cavity_has_the_q_of_its_plating(run):
    zero = 2.404826
    result = run(NATURAL | {"Dimension": 2, "Solver/Accuracy": 1e-3}
                 | section("Resonances r", Position=(0, 0.3))
                 | box("Mesh", (-1.1, -1.1), (1.1, 1.1))
                 | box("Object steel", (-2, -2), (2, 2), Material="metal", Conductivity=3e4)
                 | section("Object silver", Shape="sphere", Radius=1.0001, Material="metal",
                           Conductivity=3e6)
                 | section("Object bore", Shape="sphere", Radius=1, Permittivity=1)
                 | section("Source s", Type="dipole", Position=(0.3, 0.2), Moment=(0, 0, 1),
                           Frequency_range=BAND))
    resistance = np.interp(zero / (2 * np.pi), FREQUENCY, plated(skin(3e4), 3e6, 1e-4).real)
    assert result.table("resonances-r")["Q"][0] == pytest.approx(zero / 2 / resistance, rel=2e-2)


def test_the_mode_of_a_port_sees_the_plating(run):
    result = run(LINE | box("Object steel", (-3, -1), (1, 0), Material="metal", Conductivity=3e4)
                 | box("Object silver", (-3, -1e-3), (1, 0), Material="metal", Conductivity=3e5)
                 | {"Mesh/Degree": (5, 2), "Solver/End time": 1})
    np.testing.assert_allclose(result.table("mode-a")["attenuation"],
                               plated(skin(3e4), 3e5, 1e-3).real / 2, rtol=2e-2)


def test_a_surface_between_equal_media_is_no_staircase(run):
    result = run(LINE | BEYOND["radiation"][0]
                 | section("Object air", Shape="sphere", Center=(-0.5, 0.5), Radius=0.11,
                           Permittivity=1))
    assert result["warnings"] == []
    assert result["steps"] == run(LINE | BEYOND["radiation"][0])["steps"]
