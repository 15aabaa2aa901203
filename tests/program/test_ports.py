"""Waveguide ports."""

import runpy

import numpy as np
import pytest
import skrf

import cases
from harness import NATURAL, PRM, box, decibels, example, section

WIDTH, HEIGHT, LENGTH = 1.0, 0.45, 1.2


def guide(axes="xyz", sign="+", mode="TE10", index=1.0, inset=0.0):
    """An empty guide whose broad side, narrow side and length lie along `axes`, and its cutoff.

    The band is the standard one, from 1.25 to 1.9 times the cutoff.
    """
    def point(*values):
        return tuple(values[axes.index(axis)] for axis in "xyz")

    cutoff = np.hypot(int(mode[2]) / WIDTH, int(mode[3]) / HEIGHT) / (2 * index)
    flat = mode[3] == "0"
    case = (NATURAL | {"Spectra/Frequencies": 14}
            | box("Mesh", (0, 0, 0), point(WIDTH, HEIGHT, LENGTH), Degree=point(4, 0, 4) if flat
                  else 4, Root_cells=point(2, 1, 4) if flat else point(1, 1, 8))
            | section("Solver", End_time=100 / cutoff, Energy_decay=1e-11))
    if index != 1:
        case |= box("Object filling", (-1, -1, -1), (2, 2, 2), Permittivity=index ** 2 / 1.5,
                    Permeability=1.5)
    ends = [(inset, "+"), (LENGTH, "-")]
    for name, (plane, way) in zip("ab", ends if sign == "+" else ends[::-1]):
        case |= box(f"Port {name}", point(0, 0, plane), point(WIDTH, HEIGHT, plane), Mode=mode,
                    Direction=way + axes[2])
    return case | section("Port a", Excite="true",
                          Frequency_range=(1.25 * cutoff, 1.9 * cutoff)), cutoff


def assert_matched(result, cutoff, length, index=1.0):
    frequency, s = result.scattering()
    beta = 2 * np.pi * index * np.sqrt(frequency ** 2 - cutoff ** 2)
    assert decibels(s[:, 0, 0]) < -60
    assert decibels(s[:, 1, 0] - np.exp(-1j * beta * length)) < -60


@pytest.mark.parametrize("how", [
    {}, {"mode": "TM11"}, {"mode": "TE11"}, {"index": 2.0}, {"axes": "yzx"},
    {"axes": "zxy", "sign": "-"}], ids=str)
def test_an_empty_guide_reflects_nothing(run, how):
    case, cutoff = guide(**how)
    result = run(case)
    assert_matched(result, cutoff, LENGTH, how.get("index", 1))
    assert result["warnings"] == []


def test_a_port_is_as_well_matched_with_an_end_time_as_without(run):
    case = (NATURAL | {"Dimension": 2, "Output/Field interval": "never"}
            | box("Mesh", (0, 0), (1, 1), Root_cells=(2, 2), Degree=6)
            | box("Port a", (0, 0), (0, 1), Direction="+x", Frequency_range=(0.625, 0.95),
                  Excite="true")
            | box("Port b", (1, 0), (1, 1), Direction="-x"))
    for end in ({}, {"Solver/End time": 400}):
        assert decibels(run(case | end).scattering()[1][:, 0, 0]) < -85


def test_the_case_in_the_readme(run, tmp_path):
    case = tmp_path / "block.prm"
    case.write_text((PRM.parent / "README.md").read_text().split("```")[1])
    result = run(case)
    frequency, s = result.scattering()
    outside, inside = (np.sqrt(eps * (2 * np.pi * frequency / 299792458e3) ** 2
                               - (np.pi / 22.86) ** 2) for eps in (1, 4))
    step, turn = (outside - inside) / (outside + inside), np.exp(-2j * inside * 10)
    np.testing.assert_allclose(abs(s[:, 0, 0]), abs(step * (1 - turn) / (1 - step ** 2 * turn)),
                               atol=2e-3)
    assert result["warnings"] == []


def test_ports_on_an_adaptive_mesh(run):
    case, cutoff = guide()
    result = run(case | {"Mesh/Degree": 0, "Solver/End time": 50}
                 | section("Adaptivity", Strategy="hp", Tolerance=1e-3))
    assert result["adaptations"] > 0
    assert_matched(result, cutoff, LENGTH)


def test_a_port_absorbs_what_a_short_returns(run):
    case, cutoff = guide()
    frequency, s = run({key: value for key, value in case.items()
                        if not key.startswith("Port b")}).scattering()
    beta = 2 * np.pi * np.sqrt(frequency ** 2 - cutoff ** 2)
    assert decibels(s[:, 0, 0] + np.exp(-2j * beta * LENGTH)) < -60


def test_an_interior_port_launches_one_way(run):
    case, cutoff = guide(inset=0.3)
    result = run(case | {"Probe behind/Position": (0.5, 0.2, 0.1),
                         "Probe ahead/Position": (0.5, 0.2, 0.7)})
    assert_matched(result, cutoff, LENGTH - 0.3)
    assert abs(result.field("behind")).max() < 1e-3 * abs(result.field("ahead")).max()


def test_a_guide_runs_into_the_absorbing_layer(run):
    case, _ = guide()
    case = {key: value for key, value in case.items() if not key.startswith("Port b")}
    assert decibels(run(case | {"Boundary/Z upper": "pml"}).scattering()[1]) < -60


def test_power_waves_across_a_change_of_filling(run):
    case, _ = guide()
    result = run(case | box("Object glass", (0, 0, 0.6), (1, 1, 2), Permittivity=1.5))
    frequency, s = result.scattering()
    air, glass = (np.sqrt(epsilon * frequency ** 2 - 0.25) for epsilon in (1, 1.5))
    np.testing.assert_allclose(abs(s[:, 0, 0]), (glass - air) / (glass + air), atol=1e-3)
    np.testing.assert_allclose(abs(s[:, 1, 0]), 2 * np.sqrt(glass * air) / (glass + air), atol=1e-3)


def test_the_iris_in_scikit_rf_against_mode_matching(run):
    result = run(example("iris"))
    network = skrf.Network(str(result.folder / "s-parameters.s2p"))
    matching = runpy.run_path(PRM.parent / "contrib/compare/exact.py")["iris_scattering"]
    assert (network.f[0], network.f[-1]) == (8.2e9, 12.4e9)
    expected = [matching(f, 22.86, 10, 1.5, 60) for f in network.f]
    np.testing.assert_allclose(abs(network.s[:, :, 0]), np.abs(expected), atol=2e-3)


def test_two_runs_are_reciprocal_and_lossless(run):
    # The ports keep their distance, or they would absorb the post's evanescent modes.
    _, s = run(cases.PORTS | box("Mesh", (-1, 0), (4, 1), Root_cells=(10, 3), Degree=4)
               | box("Port a", (-1, 0), (-1, 1)) | box("Port b", (4, 0), (4, 1))
               | {"Solver/End time": 80, "Spectra/Frequency range": (0.65, 0.8)}).scattering()
    assert abs(s[:, 0, 0] - s[:, 1, 1]).max() > 0.05
    assert abs(s[:, 0, 1] - s[:, 1, 0]).max() < 1e-3
    np.testing.assert_allclose((abs(s) ** 2).sum(axis=1), 1, atol=2e-3)


def test_a_run_tells_what_spoils_its_s_parameters(run):
    case, _ = guide()
    result = run(case | {"Solver/End time": 14, "Spectra/Frequency range": (0.7, 1.3)})
    assert "cutoff of TE10 is 0.5" in result.log and "TE20" in result.log
    assert "power balance" in result.log
    assert any("1.3" in text or "band" in text for text in result["warnings"])
    assert any("End time" in text for text in result["warnings"])


def test_a_band_below_the_cutoff_is_refused(run):
    case, _ = guide()
    assert "cutoff" in run(case | {"Port a/Frequency range": (0.2, 0.4)}, status=2).log
