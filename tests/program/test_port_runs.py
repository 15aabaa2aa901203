"""Ports that leave Excite out, and the runs that symmetry saves."""

import numpy as np
import pytest
import skrf

from harness import NATURAL, box, section


def network(result):
    (file,) = result.folder.glob("s-parameters.s*p")
    return skrf.Network(str(file))


def later_runs(result):
    return sorted(folder.name[8:] for folder in result.folder.glob("excited-*"))


def all_excited(case):
    band = case["Port a/Frequency range"]
    for name in {key.split("/")[0] for key in case if key.startswith("Port")}:
        case = case | section(name, Excite="true", Frequency_range=band)
    return case


GUIDE = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 5}
         | box("Mesh", (-2, 0), (2, 1), Root_cells=(8, 2), Degree=4)
         | box("Port a", (-2, 0), (-2, 1), Direction="+x", Excite="true",
               Frequency_range=(0.62, 0.8))
         | box("Port b", (2, 0), (2, 1), Direction="-x"))
BLOCK = box("Object block", (-0.5, 0), (0.5, 1), Permittivity=2)
STEPS = (box("Object one", (-0.5, 0), (0, 0.5), Permittivity=1.5)
         | box("Object other", (0, 0.5), (0.5, 1), Permittivity=1.5))
TEM = {"Port a/Mode": 1, "Port b/Mode": 1, "Port a/Frequency range": (0.1, 0.25)}


def wedge(*points):
    return section("Object wedge", Shape="prism", Points="; ".join(f"{x}, {y}" for x, y in points),
                   Permittivity=1.5)


@pytest.mark.parametrize("change, runs", [
    pytest.param(BLOCK, [], id="mirror"),
    pytest.param(STEPS, [], id="half a turn"),
    pytest.param(STEPS | TEM, [], id="half a turn reverses a line"),
    pytest.param(section("Object rod", Shape="sphere", Center=(0, 0.4), Radius=0.2, Permittivity=2),
                 [], id="round"),
    pytest.param(BLOCK | {"Object block/Upper corner": (0.501, 1)}, ["b"], id="shifted"),
    pytest.param(STEPS | {"Object other/Permittivity": 1.6}, ["b"], id="materials"),
    pytest.param(STEPS | TEM | {"Boundary/Y upper": "pmc", "Port a/Frequency range": (0.33, 0.42)},
                 ["b"], id="sides"),
    pytest.param(box("Object left", (-0.5, 0), (0, 1), Permittivity=2)
                 | box("Object middle", (-0.25, 0), (0.25, 1), Permittivity=1.2)
                 | box("Object right", (0, 0), (0.5, 1), Permittivity=2), ["b"], id="order"),
    pytest.param(wedge((-0.5, 0), (0.5, 0), (0.1, 0.5)), ["b"], id="form within the same bounds")])
def test_the_matrix_is_that_of_two_runs(run, change, runs):
    result = run(GUIDE | change)
    assert later_runs(result) == runs
    np.testing.assert_allclose(network(result).s, network(run(all_excited(GUIDE | change))).s,
                               atol=1e-3)
    assert result["warnings"] == []


def test_a_cross_takes_one_run_and_a_tee_two(run):
    cross = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 3}
             | box("Mesh", (-3, -3), (3, 3), Root_cells=(6, 6), Degree=3)
             | box("Object metal", (-3, -3), (3, 3), Material="pec")
             | box("Object along", (-3, -0.5), (3, 0.5), Permittivity=1)
             | box("Object across", (-0.5, -3), (0.5, 3), Permittivity=1)
             | box("Port a", (-3, -0.5), (-3, 0.5), Direction="+x", Mode=1,
                   Frequency_range=(0.05, 0.25))
             | box("Port b", (3, -0.5), (3, 0.5), Direction="-x", Mode=1)
             | box("Port c", (-0.5, 3), (0.5, 3), Direction="-y", Mode=1))
    fourth = box("Port d", (-0.5, -3), (0.5, -3), Direction="+y", Mode=1)
    for case, runs in ((cross, ["c"]), (cross | fourth, [])):
        result = run(case)
        assert later_runs(result) == runs
        np.testing.assert_allclose(network(result).s, network(run(all_excited(case))).s, atol=1e-3)
        assert (result.folder / "impedance-b.csv").exists()


def test_the_excited_port_keeps_the_first_run(run):
    case = GUIDE | STEPS | {"Object other/Permittivity": 1.6, "Port a/Excite": None,
                            "Port a/Frequency range": None, "Port b/Excite": "true",
                            "Port b/Frequency range": (0.62, 0.8)}
    assert later_runs(run(case)) == ["a"]


def test_a_port_that_is_not_to_be_excited_gets_a_warning(run):
    result = run(GUIDE | BLOCK | {"Port b/Excite": "false"})
    assert np.all(network(result).s[:, 1, 1] == 0)
    assert ["Port b has Excite = false" in text for text in result["warnings"]] == [True]


def test_beside_a_source_ports_only_absorb(run):
    result = run(GUIDE | {"Port a/Excite": None, "Solver/End time": 20}
                 | section("Source s", Type="dipole", Position=(0, 0.5), Moment=(0, 0, 1),
                           Frequency_range=(0.62, 0.8)))
    assert later_runs(result) == [] and not list(result.folder.glob("*.s2p"))


def lumped(name, x, **entries):
    return box(f"Port {name}", (x, 0), (x, 1), Type="lumped", Direction="+y", **entries)


PLATES = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 3, "Boundary/X lower": "pmc",
                     "Boundary/X upper": "pmc", "Spectra/Reference impedance": 1}
          | box("Mesh", (0, 0), (3, 1), Root_cells=(6, 1), Degree=(4, 0))
          | lumped("a", 0, Frequency_range=(0.05, 0.3)) | lumped("b", 3))


def test_a_resistor_is_not_driven_and_leaves_the_option_line_alone(run):
    result = run(PLATES | lumped("r", 1, Impedance=2))
    assert later_runs(result) == ["b"] and result["warnings"] == []
    text = (result.folder / "s-parameters.s3p").read_text()
    assert "# Hz S RI R 1\n" in text and "Port Impedance" not in text
    s = network(result).s
    np.testing.assert_allclose(abs(s[:, [0, 1, 0], [0, 1, 1]]), [[0.2, 0.2, 0.8]] * 3, atol=1e-3)


def test_unlike_ports_each_have_their_impedance_in_the_option_line(run):
    result = run(PLATES | {"Spectra/Reference impedance": None}
                 | section("Port a", Impedance=1, Excite="true")
                 | section("Port b", Impedance=2, Excite="true", Frequency_range=(0.05, 0.3)))
    assert "# Hz S RI R 1 2\n" in (result.folder / "s-parameters.s2p").read_text()
    assert np.all(network(result).z0 == [1, 2])
