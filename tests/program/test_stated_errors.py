"""Errors that the change between two passes would not show by itself."""

import json
import re
import signal

import numpy as np
import pytest
from scipy.special import hankel2

from cases import DIPOLE
from harness import NATURAL, assert_same_tables, box, finish, section
from test_absorbing_layer import trapped_mode
from test_accuracy import EXACT, IRIS, assert_promise, open_slab, slab_error

# A line of impedance 1 with a plug whose conductance in all is 0.2.
PLUG = (NATURAL | {"Dimension": 2, "Spectra/Frequencies": 3}
        | section("Boundary", X_lower="pmc", X_upper="pmc") | box("Mesh", (0, 0), (3, 1))
        | box("Object plug", (1, 0), (2, 1), Conductivity=0.2)
        | box("Port a", (0, 0), (0, 1), Type="lumped", Direction="+y", Impedance=1, Excite="true",
              Frequency_range=(0, 0.4))
        | box("Port b", (3, 0), (3, 1), Type="lumped", Direction="+y", Impedance=1))


@pytest.mark.parametrize("lowest", [1e-4, 1e-6, 1e-9])
@pytest.mark.parametrize("entry", ["Spectra", "Port a"])
def test_a_sweep_from_far_below_the_band_is_right(run, entry, lowest):
    result = run(PLUG | {f"{entry}/Frequency range": (lowest, 0.4)})
    frequency, s = result.scattering()
    delay = np.exp(-6j * np.pi * frequency[0])
    assert_promise(result, abs(s[0, :, 0] - delay * np.array([-1, 10]) / 11).max(), 2e-2)


def test_a_sweep_from_too_low_says_so(run):
    result = run(PLUG | {"Spectra/Frequency range": (1e-13, 0.4)})
    assert "The pulse holds too little" in result["warnings"][-1]


def slab(permittivity, **changes):
    """A pulse passes a slab of thickness one, and a probe waits behind it."""
    return (NATURAL | {"Dimension": 1, "Boundary/Default": "radiation", "Solver/Accuracy": 1e-3,
                       "Probe p/Position": 2.5}
            | box("Mesh", 0, 3) | box("Object slab", 1, 2, Permittivity=permittivity)
            | box("Source wave", 0.5, 3, Type="plane wave", Direction=1, Polarization=(0, 1, 0),
                  Frequency_range=(0, 0.5)) | changes)


IN_A_PLANE = ({"Dimension": 2, "Probe p/Position": (2.5, 0.5)}
              | section("Boundary", Y_lower="periodic", Y_upper="periodic")
              | box("Mesh", (0, 0), (3, 1)) | box("Object slab", (1, 0), (2, 1))
              | box("Source wave", (0.5, 0), (3, 1), Direction=(1, 0)))


def pulse(time, highest):
    width = np.sqrt(np.log(10)) / (np.pi * highest / 2)
    return np.exp(-(time / width - 4) ** 2) * np.sin(np.pi * highest * (time - 4 * width))


def echoes(time, permittivity, highest):
    index = permittivity ** 0.5
    returned = ((index - 1) / (index + 1)) ** 2
    return sum((1 - returned) * returned ** n * pulse(time - 1 - (2 * n + 1) * index, highest)
               for n in range(int(12 / (1 - returned))))


@pytest.mark.parametrize("permittivity, highest, changes", [
    (81, 0.5, {}), (81, 2, {}), (81, 0.5, {"Probe p/Interval": 0.3}), (1e4, 0.01, {})],
    ids=["echoes", "long pauses", "interval", "high Q"])
def test_a_probe_records_every_echo(run, permittivity, highest, changes):
    result = run(slab(permittivity, **changes) | {"Source wave/Frequency range": (0, highest)})
    rows = result.table("probe-p")
    exact = echoes(rows["time"], permittivity, highest)
    assert np.all(np.diff(rows["time"]) > 0)
    assert abs(rows["Ey"] - exact).max() <= 1e-3 * abs(exact).max()
    np.testing.assert_allclose(rows["Hz"], rows["Ey"], atol=1e-3 * abs(exact).max())
    later = echoes(rows["time"][-1] * np.linspace(1, 2, 4000), permittivity, highest)
    assert abs(later).max() <= 1e-3 * abs(exact).max()
    assert result["warnings"] == []
    if permittivity > 100:
        assert result["end_time"] < rows["time"][-1] / 3


# The later echo is still on its way when the pulse itself has left.
@pytest.mark.parametrize("place, contrast", [(10, 1e-4), (29, 1e-2)], ids=["early", "late"])
def test_a_faint_echo_is_not_lost(run, place, contrast):
    result = run(NATURAL | {"Dimension": 1, "Boundary/Default": "radiation", "Probe p/Position": 1}
                 | box("Mesh", 0, 30)
                 | box("Object step", place, 30, Permittivity=(1 + contrast) ** 2)
                 | box("Source wave", 2, 30, Type="plane wave", Direction=1, Polarization=(0, 1, 0),
                       Frequency_range=(0, 2)))
    rows = result.table("probe-p")
    exact = -contrast / (2 + contrast) * pulse(rows["time"] - (2 * place - 3), 2)
    assert rows["time"][-1] > 2 * place
    assert_promise(result, abs(rows["Ey"] - exact).max() / abs(exact).max(), 2e-2)


def line_source(sides, upper, position):
    """A quarter of the plane around a line current."""
    return (NATURAL | {"Dimension": 2, "Probe p/Position": position} | box("Mesh", (0, 0), upper)
            | section("Boundary", Default=sides, X_lower="pmc", Y_lower="pmc")
            | section("Source s", Type="dipole", Position=(0, 0), Frequency_range=(0, 1)))


def line_source_error(result, distance):
    rows = result.table("probe-p")
    exact = EXACT["pulse_response"](
        rows["time"], 0, 1, lambda f: -4 * np.pi * f / 2 * hankel2(0, 2 * np.pi * f * distance))
    return abs(rows["Ez"] - exact).max() / abs(exact).max()


def test_radiation_sides_are_measured_and_named(run):
    result = run(line_source("radiation", (3, 1), (2, 0)))
    error = line_source_error(result, 2)
    assert 0.1 < error and 0.7 * error < result["result_error"] < 2 * error
    assert re.search(r"radiation sides \(X upper, Y upper\).*pml", result["warnings"][-1])
    assert not list(result.folder.glob(".hpmaxwell-rep*"))


def test_radiation_sides_that_are_exact_get_no_warning(run):
    result = run(slab(4) | IN_A_PLANE | {"Solver/Accuracy": 1e-4})
    rows = result.table("probe-p")
    exact = echoes(rows["time"], 4, 0.5)
    assert "in place of the radiation sides" in result.log
    assert_promise(result, abs(rows["Ey"] - exact).max() / abs(exact).max(), 1e-4)


def test_radiation_sides_that_move_away_with_a_port_get_no_warning(run):
    result = run(open_slab() | {"Boundary/Default": "radiation"})
    assert_promise(result, slab_error(result), 1e-3)


@pytest.mark.parametrize("case", [slab(81) | IN_A_PLANE, line_source("radiation", (3, 1), (2, 0))],
                         ids=["continued probe", "radiation sides"])
def test_processes_change_neither_a_record_nor_its_error(run, case):
    case = case | {"Solver/Precision": "double"}
    one, two = run(case), run(case, ranks=2)
    assert two["result_error"] == pytest.approx(one["result_error"], rel=0.1)
    assert_same_tables(one, two, 1e-4)


def test_a_record_that_cannot_be_finished_says_so(run):
    # The Q is 3e5.
    case = (NATURAL | {"Dimension": 1, "Probe p/Position": 0.5} | box("Mesh", 0, 1)
            | section("Source s", Type="dipole", Position=0.3, Frequency_range=(0.3, 0.7)))
    lossy = run(case | box("Object filling", 0, 1, Conductivity=1e-5) | {"Solver/Accuracy": 1e-4})
    assert "Probe p: the record ends" in " ".join(lossy["warnings"])
    lossless = run(case)
    assert "nothing damps its signal" in lossless.log
    assert lossless["warnings"] == []


def test_a_layer_within_the_tail_of_a_mode_shows_in_the_error(run):
    # The degree is so high that the layer makes all of the error.
    case, rate = trapped_mode(1.5, 0.25)
    result = run(case | section("Solver", End_time=None, Accuracy=2e-2)
                 | section("Mesh", Root_cells=None, Degree=5)
                 | {"Object block/Conductivity": 0.02, "Resonances r/Position": (0.15, 0.4)})
    (line,) = result.table("resonances-r")
    error = abs(2 * np.pi * line["frequency"] / line["Q"] / (0.02 * rate) - 1) / 10
    assert error <= min(2e-2, 2 * result["result_error"])


SMALL_ANTENNA = (DIPOLE | section("Solver", End_time=None, Energy_decay=None, Accuracy=0.3)
                 | section("Mesh", X_lines=None, Y_lines=None, Z_lines=None, Degree=None)
                 | box("Mesh", (0, 0, 0), (0.35, 0.35, 0.5))
                 | {"Port a/Frequency range": (0, 0.8), "Spectra/Frequency range": (0.02, 0.4)})


def test_an_efficiency_that_the_accuracy_does_not_hold_is_named(run):
    result = run(SMALL_ANTENNA)
    error = abs(np.log(result.table("antenna-f")["efficiency"])).max() / 2
    stated = re.search(r"not hold for the efficiency of Far field f, whose error is about (\S+)\. ",
                       " ".join(result["warnings"]))
    assert float(stated[1]) == pytest.approx(error, rel=0.1)
    assert result["result_error"] <= 0.3


def test_a_current_far_above_the_spectra_does_not_alias(run):
    def far_field(formula):
        rows = run(NATURAL | {"Dimension": 3, "Solver/End time": 16}
                   | section("Boundary", Default="radiation")
                   | box("Mesh", (-1, -1, -1), (1, 1, 1), Root_cells=(3, 3, 3), Degree=2)
                   | box("Source s", (-1 / 3,) * 3, (1 / 3,) * 3, J=f"0; 0; {formula}")
                   | box("Far field f", (-0.7,) * 3, (0.7,) * 3, Theta=90, Phi=0)
                   | section("Spectra", Frequency_range=(0.1, 0.1))).table("far-field-f")
        return rows["E_theta_re"] + 1j * rows["E_theta_im"]

    # At eight samples a period, 0.9 would pass for 0.1.
    slow = "exp(-(t - 6)^2/2.25) * (t - 6)"
    assert far_field(f"{slow} + exp(-(t - 6)^2/2.25) * sin(1.8*pi*(t - 6))") == pytest.approx(
        far_field(slow), rel=1e-2)


def test_the_last_line_says_which_error_it_gives(run):
    assert re.search(r"Error of the results \S+, for Accuracy = 0.001\.", run(IRIS).log)
    one_pass = run(IRIS | {"Solver/Maximum passes": 1})
    assert "Error of the results unknown, for Accuracy = 0.001" in one_pass.log
    fixed = run(IRIS | section("Solver", Accuracy="none", End_time=1e-9))
    assert "Estimated error of the whole field" in fixed.log.splitlines()[-1]


def stop_in_pass(run, case, number):
    folder, process = run.start(case)
    marker = folder / "unfinished.txt"
    while process.poll() is None and not (marker.exists()
                                          and f"in pass {number} " in marker.read_text()):
        pass
    process.send_signal(signal.SIGKILL)
    finish(folder, process, -signal.SIGKILL)
    return folder


LONG = IRIS | {"Solver/End time": 1e-8, "Solver/Accuracy": 1e-2}


@pytest.mark.parametrize("options", [["--resume"], []], ids=["resumed", "anew"])
def test_a_run_that_is_killed_in_its_first_pass_goes_on(run, options):
    folder = stop_in_pass(run, LONG, 1)
    assert_same_tables(run(LONG, *options, folder=folder), run(LONG))
    assert not (folder / "unfinished.txt").exists() and not (folder / "checkpoint.bin").exists()
    assert json.loads((folder / "summary.json").read_text())["warnings"] == []


def test_a_stopped_run_says_which_pass_its_files_are_of(run):
    folder = stop_in_pass(run, LONG, 2)
    assert re.search("S-parameters.* are of pass 1", (folder / "unfinished.txt").read_text())
    assert "--resume" in run(LONG, folder=folder, status=2).log


def fin(conductivity):
    """A cavity whose only loss is in a sheet, with E along its edge."""
    return (NATURAL | {"Dimension": 2, "Resonances r/Position": (0.7, 0.65)}
            | box("Mesh", (0, 0), (1, 1))
            | box("Object fin", (0.5, 0), (0.5, 0.4), Material="metal", Conductivity=conductivity)
            | section("Source s", Type="dipole", Position=(0.3, 0.7), Frequency_range=(0.75, 1.05)))


def test_the_loss_at_the_edge_of_a_sheet_is_within_the_stated_error(run):
    def loss(result):
        return 1 / result.table("resonances-r")["Q"][0]

    # Each halving of the cells adds the same loss. Degree 5 resolves a 36th of a cell, and the
    # current stops rising at about a tenth of the skin depth.
    result = run(fin(1e7))
    coarse, fine = (loss(run(fin(1e7) | section("Mesh", Root_cells=(n, n), Degree=5)))
                    for n in (4, 8))
    limit = coarse + (fine - coarse) * np.log2(0.25 / 36 / 1.9e-5)
    error = (1 - loss(result) / limit) / 10
    assert 2e-2 < error < result["result_error"] < 3 * error
    assert re.search(r"edge of a lossy sheet \(Object fin\)", result["warnings"][-1])
    assert result["passes"] < 6


STRIPLINE = (NATURAL | box("Mesh", (0, 0, 0), (1, 0.5, 0.5)) | {"Boundary/X lower": "pmc"}
             | {"Spectra/Frequencies": 3}
             | box("Object strip", (0, 0.25, 0), (0.3, 0.25, 0.5), Material="metal",
                   Conductivity=1e8)
             | box("Port a", (0, 0, 0), (1, 0.5, 0), Direction="+z", Frequency_range=(0.05, 0.3))
             | box("Port b", (0, 0, 0.5), (1, 0.5, 0.5), Direction="-z"))


def test_an_attenuation_that_the_accuracy_does_not_hold_is_named(run):
    # The line loses so little that its S-parameters are good all the same.
    result = run(STRIPLINE)
    assert result["result_error"] < 2e-2
    assert len(result["warnings"]) == 2
    for text, port in zip(result["warnings"], "ab"):
        assert re.search(f"hold for the attenuation of the mode of Port {port}.*thickness", text)


def test_an_input_impedance_that_the_accuracy_does_not_hold_is_named(run):
    # A line of impedance 1 is open at its end, and its port has a thousandth of that.
    result = run(NATURAL | {"Dimension": 2, "Spectra/Frequencies": 9}
                 | section("Solver", Accuracy=1e-2, Maximum_passes=2)
                 | section("Mesh", Root_cells=(3, 1), Degree=(2, 0))
                 | section("Boundary", X_lower="pmc", X_upper="pmc") | box("Mesh", (0, 0), (3, 1))
                 | box("Object filling", (0, 0), (3, 1), Conductivity=0.5)
                 | box("Port a", (0, 0), (0, 1), Type="lumped", Direction="+y", Impedance=1e-3,
                       Excite="true", Frequency_range=(0.1, 0.4)))
    rows = result.table("impedance-a")
    series = 2j * np.pi * rows["frequency"]
    exact = np.sqrt(series / (0.5 + series)) / np.tanh(3 * np.sqrt(series * (0.5 + series)))
    error = np.median(abs((rows["resistance"] + 1j * rows["reactance"]) / exact - 1))
    (warning,) = result["warnings"]
    stated = re.search(r"not hold for the input impedance of Port a, whose error is about (\S+)\. ",
                       warning)
    assert error < float(stated[1]) < 30 * error
    assert result["result_error"] < 1e-2
