"""Dispersive media, loss tangents, lossy metal and films."""

import re
import runpy

import numpy as np
import pytest
from scipy.special import jn_zeros

import cases
from harness import NATURAL, PRM, box, by_hand, decibels, section

EXACT = runpy.run_path(PRM.parent / "contrib/compare/exact.py")
BAND = (0.1, 0.5)

# A plane wave between plates, whose ports give the reflection and the transmission.
PLATES = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 9}
          | box("Mesh", (-1, 0), (2, 1), Root_cells=(12, 1), Degree=(4, 0))
          | section("Solver", End_time=600, Energy_decay=1e-12)
          | box("Port a", (-1, 0), (-1, 1), Direction="+x", Mode=1, Excite="true",
                Frequency_range=BAND)
          | box("Port b", (2, 0), (2, 1), Direction="-x", Mode=1))
FREQUENCY = np.linspace(*BAND, 9)
TERMS = {"Permittivity": 1.5, "Debye": "2, 0.6; 1, 3", "Drude": "0.2, 0.05",
         "Lorentz": "0.7, 0.35, 0.08; 0.4, 1.2, 0"}


def permittivity_of_terms(f):
    return (1.5 + 2 / (1 + 1.2j * np.pi * f) + 1 / (1 + 6j * np.pi * f)
            - 0.04 / (f ** 2 - 0.05j * f) + 0.7 * 0.35 ** 2 / (0.35 ** 2 - f ** 2 + 0.08j * f)
            + 0.4 * 1.44 / (1.44 - f ** 2))


def slab(**entries):
    return PLATES | box("Object slab", (0, 0), (1, 1), **entries)


def slab_error(result, permittivity, rows=slice(None)):
    index = np.sqrt(permittivity + 0j)
    step, turn = (1 - index) / (1 + index), np.exp(-2j * np.pi * FREQUENCY[rows] * index)
    wanted = np.array([step * (1 - turn ** 2), (1 - step ** 2) * turn]) / (1 - (step * turn) ** 2)
    found = result.scattering()[1][rows, :, 0].T * np.exp(4j * np.pi * FREQUENCY[rows])
    return abs(found - wanted).max()


def quality(result, frequency):
    history = result.table("history")
    return -2 * np.pi * frequency / np.polyfit(history["time"], np.log(history["energy"]), 1)[0]


@pytest.mark.parametrize("change, limit", [
    ({}, 2e-5), ({"Solver/Precision": "single"}, 1e-4), ({"Solver/Flux": "centered"}, 1e-4),
    (box("Refinement spot", (0.4, 0), (0.5, 1), Level=(3, 0)), 2e-5),
    (section("Adaptivity", Strategy="hp", Tolerance=1e-3, Maximum_level=1), 1e-3)],
    ids=lambda value: next(iter(value), "plain") if isinstance(value, dict) else "")
def test_a_slab_with_every_kind_of_term(run, change, limit):
    result = run(slab(**TERMS) | change)
    assert slab_error(result, permittivity_of_terms(FREQUENCY)) < limit
    assert result["warnings"] == []


def test_the_poles_keep_the_order_in_time(run):
    case = (NATURAL | {"Dimension": 1, "Boundary/Default": "periodic", "Solver/End time": 4}
            | box("Mesh", 0, 100, Root_cells=1, Degree=0) | box("Object all", 0, 100, Drude="1, 0")
            | {"Initial field/E": "0; 1; 0", "Exact field/E": "0; cos(2*pi*t); 0"})
    coarse, fine = (run(case | {"Solver/End time": 4.2, "Solver/Step factor": factor})
                    for factor in (0.1, 0.05))
    assert np.log(coarse["error"] / fine["error"]) / np.log(fine["steps"] / coarse["steps"]) > 3.8


def test_a_pole_far_above_the_band_does_not_set_the_step(run):
    fast = run(slab(Permittivity=1, Debye="1, 1e-6", Lorentz="2, 1e4, 10"))
    assert slab_error(fast, 4) < 5e-4
    assert fast["steps"] < 1.3 * run(slab(Permittivity=4))["steps"]


def test_a_loss_tangent_is_exact_at_its_frequency_and_level_elsewhere(run):
    result = run(slab(Permittivity=3, Loss_tangent=0.05, Loss_frequency=0.2))
    assert slab_error(result, 3 - 0.15j, slice(2, 3)) < 2e-5
    stated = float(re.search(r"level to (\S+)%", result.log)[1]) / 100

    # A port on the material tells its permittivity at each frequency.
    mode = run(PLATES | box("Object slab", (-1, 0), (2, 1), Permittivity=3, Loss_tangent=0.05,
                            Loss_frequency=0.2) | {"Solver/End time": 1}).table("mode-a")
    found = (mode["effective_index"] - 1j * mode["attenuation"] / (2 * np.pi * FREQUENCY)) ** 2
    assert found[2] == pytest.approx(3 - 0.15j, abs=3e-4)
    assert abs(-found.imag / found.real / 0.05 - 1).max() < stated + 1e-3 < 0.02


def test_a_port_is_matched_to_a_dispersive_filling(run):
    result = run(PLATES | box("Object all", (-1, 0), (2, 1), Permittivity=2, Debye="1, 0.1"))
    s = result.scattering()[1]
    index = np.sqrt(2 + 1 / (1 + 0.2j * np.pi * FREQUENCY))
    assert decibels(s[:, 0, 0]) < -50
    assert decibels(s[:, 1, 0] - np.exp(-6j * np.pi * FREQUENCY * index)) < -60


@pytest.mark.parametrize("change", [{}, box("Refinement spot", (0, 0), (0.1, 0.4), Level=2),
                                    {"Solver/Flux": "centered"}], ids=["plain", "hanging", "flux"])
def test_a_film_on_glass(run, change):
    result = run(PLATES | box("Object glass", (0, 0), (2, 1), Permittivity=4)
                 | box("Object film", (0, 0), (0, 1), Sheet_resistance=0.25) | change)
    s = abs(result.scattering()[1])
    np.testing.assert_allclose(s[:, 0, 0], 5 / 7, atol=5e-5)
    np.testing.assert_allclose(s[:, 1, 0], np.sqrt(2) * 2 / 7, atol=5e-5)
    port = result.table("port-a")
    assert result.table("losses")["energy_film"][-1] == pytest.approx(
        4 * (2 / 7) ** 2 * np.trapz(port["incident"] ** 2, port["time"]), rel=1e-4)


def test_copper_walls_keep_the_step_of_perfect_ones(run):
    case = by_hand("copper-cavity", (2, 1, 2), (5, 2, 5), 2e-9)
    assert run(case)["steps"] <= 1.05 * run(case | {"Object block/Material": "pec"})["steps"]


def test_a_round_cavity_of_cut_cells_has_the_q_of_its_formula(run):
    zero, conductivity = jn_zeros(0, 1)[0], 1e6
    series = " + ".join(f"({(-zero ** 2 / 4) ** n / np.prod(np.arange(1.0, n + 1)) ** 2})"
                        f" * (x^2 + y^2)^{n}" for n in range(10))
    result = run(NATURAL | {"Dimension": 2, "Solver/End time": 40}
                 | {"Initial field/E": f"0; 0; {series}", "Spectra/Frequency range": (0.2, 0.6)}
                 | box("Mesh", (-1.1, -1.1), (1.1, 1.1), Root_cells=(7, 7), Degree=5)
                 | box("Object wall", (-2, -2), (2, 2), Material="metal", Conductivity=conductivity)
                 | section("Object bore", Shape="sphere", Radius=1, Permittivity=1))
    assert quality(result, zero / (2 * np.pi)) == pytest.approx(np.sqrt(zero * conductivity / 2),
                                                                rel=1e-2)
    assert result["warnings"] == []


def test_a_line_with_lossy_walls_loses_what_its_mode_says(run):
    walls = (box("Object walls", (-1, -1), (2, 2), Material="metal", Conductivity=1e5)
             | box("Object air", (-1, 0), (2, 1), Permittivity=1))
    result = run(PLATES | walls | {"Mesh/Degree": (4, 2)})
    wanted = np.sqrt(np.pi * FREQUENCY / 1e5)
    np.testing.assert_allclose(result.table("mode-a")["attenuation"], wanted, rtol=2e-2)
    np.testing.assert_allclose(-np.log(abs(result.scattering()[1][:, 1, 0])) / 3, wanted, rtol=2e-2)
    assert decibels(result.scattering()[1][:, 0, 0]) < -50


def test_the_silver_wire_scatters_as_its_series_says(run):
    result = run(by_hand("silver-wire", (12, 6), 3, 2e-13) | {"Solver/Energy decay": 1e-6},
                 threads=2)
    rows, frequency = result.table("probe-back"), np.linspace(5e14, 10e14, 21)
    spectrum = (np.exp(-2j * np.pi * np.outer(frequency, rows["time"]))
                @ (rows["Hz"] * np.gradient(rows["time"])))
    wanted = EXACT["wire_back_scatter"](2 * np.pi * frequency / 299792458e9 * 25,
                                        EXACT["silver"](frequency), 3)
    incident = EXACT["pulse_spectrum"](frequency, 4e14, 11e14)
    np.testing.assert_allclose(376.73 * abs(spectrum) / incident, abs(wanted), atol=5e-3)


CLOSED = ({key: value for key, value in cases.MEDIA.items() if not key.startswith("Source")}
          | {"Boundary/X upper": "pec", "Spectra/Frequency range": (0.1, 0.9), "Solver/End time": 8,
             "Initial field/E": "0; 0; exp(-3*((x - 2.5)^2 + (y - 2.2)^2))",
             "Initial field/H": "0; 0; exp(-3*((x - 2.5)^2 + (y - 2.2)^2))"})


def test_the_energy_never_grows_and_the_balance_closes(run):
    result = run(CLOSED | {"Mesh/Degree": 5, "Mesh/Root cells": (12, 8)}, threads=2)
    energy, losses = result.table("history")["energy"], result.table("losses")
    assert np.all(np.diff(energy) < 0)
    lost = {name: losses[f"energy_{name}"][-1]
            for name in ("board", "strip", "rod", "wire", "film")}
    assert min(lost.values()) > 0
    assert sum(lost.values()) == pytest.approx(energy[0] - energy[-1], rel=1e-2)


@pytest.mark.parametrize("transfer", ["direct", "SolutionTransfer"])
def test_adapting_accounts_for_what_the_media_store(run, transfer):
    changes = run(cases.MEDIA_ADAPTIVE | {"Adaptivity/Transfer": transfer}).table("adaptations")
    assert len(changes) > 2
    assert np.all(changes["energy_before"] - changes["energy_after"]
                  <= changes["energy_discarded"] * (1 + 1e-9))


def test_poles_run_into_the_absorbing_layer(run):
    case = cases.MEDIA | {"Solver/End time": 1000, "Boundary/Default": "pml"}
    history = run(case).table("history")
    middle, late = (history["energy"][history["time"] > start].max() for start in (300, 900))
    assert late < middle < 1e-4 * history["energy"].max()


SI = {"Units": "SI", "Length unit": "mm", "Port a/Frequency range": (1e9, 9e9),
      "Solver/End time": 1e-9}


def test_the_check_tells_of_each_material(run):
    log = run(slab(Material="water") | SI | box("Object lid", (1, 0), (1.5, 1), Material="copper"),
              "--check").log
    assert "at 9e+09 the permittivity is 65.23 - 28.07j, the wavelength 4.036 and the skin" in log
    assert "skin depth 0.00209" in log


@pytest.mark.parametrize("case, cause", [
    (slab(Material="FR4") | SI | {"Port a/Frequency range": (1e9, 30e9)}, "is valid from"),
    (slab(Material="metal", Conductivity=3e3), "poor conductor"),
    (slab(Material="metal", Conductivity=1e6) | {"Object slab/Upper corner": (2e-3, 1)},
     "against its thickness"),
    (PLATES | {"Mesh/Root cells": (12, 4)}
     | section("Object wire", Shape="sphere", Center=(0.5, 0.5), Radius=0.1, Material="metal",
               Conductivity=2e4), "against its curvature")],
    ids=lambda value: value if isinstance(value, str) else "")
def test_a_model_outside_its_range_gets_a_warning(run, case, cause):
    assert any(cause in line for line in run(case, "--check").log.splitlines() if "Warning" in line)


@pytest.mark.parametrize("case, cause", [
    (slab(Debye="2, 1; -1, 3"), "Debye: term 2 has strength = -1"),
    (slab(Drude="1, -0.1"), "Drude: term 1 has g = -0.1"),
    (slab(Lorentz="1, 0, 0.1"), "Lorentz: term 1 has f0 = 0"),
    (slab(Lorentz="1, 2"), "Expected 3 numbers"),
    (slab(Loss_tangent=-0.1), "Loss tangent"),
    (slab(Loss_tangent=30), "too large"),
    (slab(Loss_tangent=0.1, Conductivity=1), "one or the other"),
    (slab(Loss_frequency=1), "needs a Loss tangent"),
    (slab(Material="metal"), "Conductivity"),
    (slab(Material="metal", Conductivity=10), "no good conductor"),
    (slab(Material="metal", Conductivity=1e6, Debye="1, 1"), "a metal has only"),
    (slab(Material="gold"), "needs Units = SI"),
    (slab(Material="gold", Permittivity=2) | SI, "has its own values"),
    (slab(Conductivity=1e9), "Material = metal"),
    (slab(Sheet_resistance=1), "needs a flat box"),
    (PLATES | box("Object film", (0, 0), (0, 1), Sheet_resistance=1, Rotation=10),
     "needs a flat box"),
    (PLATES | box("Object film", (0, 2), (1, 2), Sheet_resistance=1), "lies outside the domain")],
    ids=lambda value: value if isinstance(value, str) else "")
def test_bad_materials_are_refused(run, case, cause):
    assert cause in run(case, status=2).log
