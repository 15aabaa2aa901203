"""Meshes that follow the field."""

import numpy as np
import pytest

from adaptive_cases import TRIALS, along_x, hp
from harness import NATURAL, assert_same_tables, box, exact, section, verification

PACKET = verification("packet-1d")


def assert_no_energy_gained(result):
    rows = result.table("adaptations")
    assert len(rows) == result["adaptations"] > 0
    # The loss is predicted from the old modes, and the two energies are measured.
    np.testing.assert_allclose(rows["energy_before"] - rows["energy_after"],
                               rows["energy_discarded"], atol=1e-12 * rows["energy_before"].max())


def assert_delivers(result, tolerance):
    assert result["error"] <= tolerance
    assert result["warnings"] == []


@pytest.fixture(scope="module")
def packet(run):
    return run(PACKET)


@pytest.mark.parametrize("tolerance", [1e-1, 1e-2, 1e-3, 1e-5])
def test_packet_within_tolerance(run, tolerance):
    result = run(PACKET | hp(tolerance))
    assert_delivers(result, tolerance)
    assert result["error"] > tolerance / 100
    assert result["error"] / 3 < result["error_estimate"] <= tolerance
    assert_no_energy_gained(result)


def test_beats_uniform_meshes_of_twice_the_unknowns(run, packet):
    for degree in (4, 6):
        cells = round(2 * packet["dofs_mean"] / (6 * (degree + 1)))
        uniform = run(PACKET | {"Adaptivity/Strategy": "none"}
                      | section("Mesh", Root_cells=cells, Degree=degree))
        assert uniform["error"] > packet["error"]


def test_kinks_within_tolerance(run):
    result = run(PACKET | along_x("max(0, min(1, 3 - abs(x - t - 6.1)))") | hp(1e-2)
                 | {"Solver/End time": 20})
    assert_delivers(result, 1e-2)
    assert_no_energy_gained(result)


SHAPE = "exp(-({x} - {t} - 6.1)^2) * cos(3*({x} - {t}))"
FORWARD, BACKWARD = SHAPE.format(x="x", t="t"), SHAPE.format(x="(72 - x)", t="t")
IN_SI = SHAPE.format(x="x", t="299792458e6*t")


@pytest.mark.parametrize("change", [
    pytest.param(along_x(f"1e-9*{FORWARD}"), id="weak"),
    pytest.param(along_x(f"1e9*{FORWARD}"), id="strong"),
    pytest.param(exact(f"0; {BACKWARD}; 0", f"0; 0; -{BACKWARD}"), id="backward"),
    pytest.param(exact(f"0; 0.6*{FORWARD}; 0.8*{FORWARD}", f"0; -0.8*{FORWARD}; 0.6*{FORWARD}"),
                 id="turned"),
    pytest.param({"Units": "SI", "Length unit": "um", "Solver/End time": 60 / 299792458e6}
                 | exact(f"0; {IN_SI}; 0", f"0; 0; {IN_SI}/376.730313668"), id="SI")])
def test_same_decisions(run, packet, change):
    result = run(PACKET | change)
    assert np.array_equal(result.table("adaptations")["dofs"], packet.table("adaptations")["dofs"])
    assert result["error"] == pytest.approx(packet["error"], rel=1e-3)


def test_weak_pulse_behind_a_strong_one(run):
    result = run(PACKET | along_x("exp(-(x - t - 25)^2) + 0.01*exp(-4*(x - t - 6)^2)")
                 | {"Solver/End time": 40, "Probe weak/Position": 46})
    assert_delivers(result, 1e-3)
    assert result.field("weak")[-1, 1] == pytest.approx(0.01, rel=0.05)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_material_interface(run, tolerance):
    result = run(verification("half-space-1d") | section("Mesh", Root_cells=5, Degree=1)
                 | hp(tolerance, Maximum_level=6))
    assert_delivers(result, tolerance)
    assert_no_energy_gained(result)


def test_a_normal_field_may_jump_at_an_interface(run):
    result = run(verification("half-space-1d") | section("Mesh", Root_cells=5, Degree=1)
                 | exact("if(x < 0, 8, 1); 0; 0", "if(x < 0, 2, 1); 0; 0") | hp(1e-4))
    assert result["level_max"] == 0 and result["degree_max"] <= 1
    assert result["error"] < 1e-12


@pytest.mark.parametrize("anisotropic", ["none", "p", "h", "hp"])
def test_standing_wave(run, anisotropic):
    assert_delivers(run(verification("rectangle-2d") | section("Mesh", Root_cells=(2, 2), Degree=1)
                        | hp(1e-3, Anisotropic=anisotropic, Maximum_degree=3)), 1e-3)


@pytest.mark.parametrize("name", ["current", "kink-in-a-face"])
def test_what_the_initial_field_does_not_show_is_found(run, name):
    case = TRIALS[name].case
    assert_delivers(run(case), case["Adaptivity/Tolerance"])


def test_plane_pulse_in_3d_is_resolved_along_its_axis_only(run):
    result = run(TRIALS["plane-pulse"].case)
    assert_delivers(result, 1e-2)
    # Four columns of cells, each as in 1D.
    history = result.table("history")
    assert result["level_max"] > 0 and result["degree_max"] > 1
    assert result["cells_max"] <= 4 * 4 * 2 ** result["level_max"]
    assert (history["dofs"] <= 6 * (result["degree_max"] + 1) * history["cells"]).all()


def test_binding_limits_are_reported(run):
    result = run(PACKET | section("Adaptivity", Maximum_level=1, Maximum_degree=2))
    assert result["level_max"] == 1 and result["degree_max"] == 2
    assert result["error"] > 1e-3 and result["error_estimate"] > 1e-3
    assert any("Maximum level" in text for text in result["warnings"])


def test_adaptivity_keeps_a_refinement_region(run):
    result = run(PACKET | box("Refinement quiet", 68, 72, Level=5, Degree=6)
                 | {"Solver/End time": 2, "Mesh/Hanging nodes": "any level"})
    assert result.table("history")["dofs"].min() > 32 * 7 * 6


def test_energy_density_follows_the_packet(run):
    result = run(PACKET | section("Mesh", Root_cells=48, Degree=0) | {"Solver/End time": 30}
                 | section("Adaptivity", Strategy="energy density", Threshold=1e-6))
    assert (result["level_max"], result["degree_max"]) == (2, 4)
    assert result["dofs_max"] < 48 * 4 * 5 * 6 / 4
    assert result["error"] < 1e-2
    assert_no_energy_gained(result)


PAPER = PACKET | section("Adaptivity", Strategy="paper", Maximum_level=8, Minimum_degree=1,
                         Maximum_degree=5) | {"Solver/End time": 20}


def test_the_papers_strategy_takes_degrees_for_smooth_fields_and_levels_for_kinks(run):
    smooth, kinked = run(PAPER), run(PAPER | along_x("max(0, min(1, 3 - abs(x - t - 6.1)))"))
    assert smooth["degree_max"] == 5 and kinked["level_max"] >= smooth["level_max"] + 2
    for result in (smooth, kinked):
        assert result["error"] < 3e-3
        assert_no_energy_gained(result)


def test_the_papers_strategy_does_not_depend_on_units(run):
    si = ({"Units": "SI", "Length unit": "um", "Solver/End time": 20 / 299792458e6}
          | exact(f"0; 1e7*{IN_SI}; 0", f"0; 0; 1e7*{IN_SI}/376.730313668"))
    assert np.array_equal(*(run(case).table("adaptations")["dofs"] for case in (PAPER, PAPER | si)))


@pytest.mark.parametrize("dim", [2, 3])
def test_the_papers_strategy_converges_in_2d_and_3d(run, dim):
    wave = "exp(-3*sin(pi*(x + y - sqrt(2)*t)/2)^2)"
    case = (NATURAL | {"Dimension": dim, "Solver/End time": 1, "Boundary/Default": "periodic"}
            | box("Mesh", dim * (0,), dim * (2,), Root_cells=(2, 2, 1)[:dim], Degree=1)
            | exact(f"0; 0; {wave}", f"{wave}/sqrt(2); -{wave}/sqrt(2); 0")
            | section("Adaptivity", Strategy="paper", Minimum_degree=1))
    for tolerance in (3e-2, 3e-3):
        result = run(case | {"Adaptivity/Tolerance": tolerance})
        assert tolerance / 100 < result["error"] < 2 * tolerance
    assert_same_tables(result, run(case | {"Adaptivity/Tolerance": tolerance}, ranks=2))


def test_the_papers_estimator(run):
    paper = {"Adaptivity/Estimator": "paper"}
    assert_delivers(run(PACKET | paper), 1e-3)
    # It takes the mean over a face, and so is blind to a field that is odd along each.
    case = (NATURAL | {"Dimension": 2, "Solver/End time": 20}
            | box("Mesh", (0, 0), (4, 1), Root_cells=(4, 1), Degree=(1, 7))
            | {"Initial field/E": "0; 0; sin(pi*x/2) * sin(2*pi*y)"})
    both_laws, mean = run(case), run(case | paper)
    history = mean.table("history")["error_estimate"]
    assert both_laws["error_estimate"] > 1.2 * history[0]
    assert mean["error_estimate"] == pytest.approx(history[0], rel=0.02)


@pytest.mark.parametrize("anisotropic", ["p", "hp"])
def test_solution_transfer_equals_the_direct_one(run, anisotropic):
    case = (NATURAL | {"Dimension": 2, "Solver/End time": 1}
            | box("Mesh", (-2, -2), (2, 2), Root_cells=(4, 4), Degree=1)
            | {"Initial field/E": "0; 0; exp(-9*(x - 0.2)^2 - 5*(y + 0.1)^2)"}
            | section("Probe line", From=(-1.9, -1.7), To=(1.8, 1.3), Points=20, Interval=0.5)
            | hp(3e-2, Anisotropic=anisotropic, Maximum_degree=3, Steps_between=8))
    direct = run(case)
    assert direct["adaptations"] > 2
    assert_no_energy_gained(direct)
    assert_same_tables(direct, run(case | {"Adaptivity/Transfer": "SolutionTransfer"}))


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_centered_flux_within_tolerance(run, tolerance):
    result = run(PACKET | hp(tolerance) | {"Solver/Flux": "centered"})
    assert_delivers(result, tolerance)
    assert_no_energy_gained(result)


def test_the_mesh_finds_a_singular_corner_unless_functions_hold_it(run):
    """An L-shaped cavity. test_tuning.py holds it to a mesh that is graded by hand."""
    case = TRIALS["corner"].case
    result = run(case)
    assert result["level_max"] <= 1
    assert result["dofs_mean"] < 30000
    bare = run(case | {"Mesh/Edge functions": "false", "Adaptivity/Tolerance": 5e-3})
    assert bare["level_max"] >= 4


def test_dynamic_range_guards_what_a_strong_pulse_leaves_behind(run):
    """The strong pulse leaves at once, and the weak one goes on."""
    case = (PACKET | along_x("exp(-(x - t - 66)^2) + 0.03*exp(-4*(x - t - 6)^2)") | hp(1e-2)
            | {"Solver/End time": 50})
    weak_norm = 0.03 / np.sqrt(2)
    plain, guarded = (run(case | {"Adaptivity/Dynamic range": n})["error"] / weak_norm
                      for n in (1, 100))
    assert guarded < 1e-2 < plain
