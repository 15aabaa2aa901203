"""Meshes that follow the field."""

import numpy as np
import pytest

from harness import NATURAL, assert_same_tables, box, exact, section, verification

PACKET = verification("packet-1d")


def along_x(profile):
    return exact(f"0; {profile}; 0", f"0; 0; {profile}")


def hp(tolerance, **entries):
    return section("Adaptivity", Strategy="hp", Tolerance=tolerance, **entries)


def assert_no_energy_gained(result):
    rows = result.table("adaptations")
    assert len(rows) == result["adaptations"] > 0
    assert (rows["energy_after"] <= rows["energy_before"] * (1 + 1e-12)).all()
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


def test_a_source_starts_from_no_field(run):
    # The field g(x) s(t) needs the current -g s' + g'' S, where S' = s.
    g, pulse = "exp(-4*x^2)", "exp(-(t - 4)^2)"
    result = run(NATURAL | {"Dimension": 1, "Solver/End time": 4.6}
                 | box("Mesh", -8, 8, Root_cells=5, Degree=0) | hp(1e-3, Maximum_level=6)
                 | {"Source s/J": f"0; {g}*{pulse}*(64*x^2 - 6 - 4*(t - 4)^2); 0"}
                 | section("Exact field", E=f"0; -2*(t - 4)*{g}*{pulse}; 0",
                           H=f"0; 0; 8*x*{g}*{pulse}"))
    assert_delivers(result, 1e-3)


def test_plane_pulse_in_3d_is_resolved_along_its_axis_only(run):
    pulse = "exp(-4*(y - t - 2.1)^2)"
    case = (NATURAL | {"Dimension": 3, "Solver/End time": 3, "Boundary/Default": "periodic"}
            | box("Mesh", (0, 0, 0), (4, 8, 4), Root_cells=(2, 4, 2), Degree=0)
            | exact(f"0; 0; {pulse}", f"{pulse}; 0; 0") | hp(1e-2, Anisotropic="hp"))
    result = run(case)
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


def test_the_papers_estimator(run):
    paper = {"Adaptivity/Estimator": "paper"}
    assert_delivers(run(PACKET | paper), 1e-3)
    # It takes the mean over a face, so the two differ only where faces have an extent.
    case = verification("rectangle-2d")
    assert 0 < run(case | paper)["error_estimate"] != run(case)["error_estimate"]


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


def test_a_kink_that_starts_in_a_face_is_found(run):
    case = (NATURAL | {"Dimension": 1, "Solver/End time": 6} | box("Mesh", 0, 16, Root_cells=16)
            | along_x("max(0, 2 - abs(x - t - 4))") | hp(1e-2, Maximum_level=6))
    assert_delivers(run(case), 1e-2)


def test_the_mesh_finds_a_singular_corner(run):
    """An L-shaped cavity, against a mesh that is graded by hand."""
    case = (NATURAL | {"Dimension": 2, "Solver/End time": 12}
            | box("Mesh", (-1, -1), (1, 1), Root_cells=(2, 2))
            | box("Object notch", (0, -1), (1, 0), Material="pec")
            | {"Initial field/H": "0; 0; sin(pi*x/2)^3 * (x > 0) + sin(pi*y/2)^3 * (y < 0)"})
    heights = np.arange(-19, 20, 2) / 20
    for i, y in enumerate(heights):
        case |= section(f"Probe {i}", From=(-0.95, y), To=(0.95 if y > 0 else -0.05, y),
                        Points=20 if y > 0 else 10, Interval=12)

    def start_and_end(result):
        return np.hstack([result.field(i).reshape(2, -1) for i in range(len(heights))])

    start, end = start_and_end(run(
        case | {"Mesh/Degree": 4, "Mesh/Root cells": "4, 4"}
        | box("Refinement corner", (-1e-4, -1e-4), (1e-4, 1e-4), Level=7)))
    adaptive = run(case | hp(1e-2, Maximum_level=8))
    assert np.linalg.norm(start_and_end(adaptive)[1] - end) < 1e-2 * np.linalg.norm(start)
    assert adaptive["level_max"] >= 4
    assert adaptive["dofs_mean"] < 30000


def test_dynamic_range_guards_what_a_strong_pulse_leaves_behind(run):
    """The strong pulse leaves at once, and the weak one goes on."""
    case = (PACKET | along_x("exp(-(x - t - 66)^2) + 0.03*exp(-4*(x - t - 6)^2)") | hp(1e-2)
            | {"Solver/End time": 50})
    weak_norm = 0.03 / np.sqrt(2)
    plain, guarded = (run(case | {"Adaptivity/Dynamic range": n})["error"] / weak_norm
                      for n in (1, 100))
    assert guarded < 1e-2 < plain
