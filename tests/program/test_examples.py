"""The examples as they are shipped, against the errors that doc/examples.md prints for them.

Each limit is the printed figure with a little room for round-off.
"""

import runpy

import numpy as np
import pytest

from harness import PRM, example

pytestmark = pytest.mark.full

EXACT = runpy.run_path(PRM.parent / "contrib/compare/exact.py")


def solved(run, name):
    result = run(example(name), threads=2)
    assert result["warnings"] == []
    return result


def of_other_code(name):
    return np.genfromtxt(PRM.parent / f"contrib/compare/reference/{name}.csv", delimiter=",",
                         names=True)


def test_the_iris_filter_against_mode_matching(run):
    result = solved(run, "iris-filter")
    frequency, s = (each[::5] for each in result.scattering())
    beta = np.sqrt((2 * np.pi * frequency / EXACT["LIGHT_SPEED"]) ** 2 - (np.pi / 22.86) ** 2)
    matched = np.array([EXACT["converged_filter"](f, 40) for f in frequency])
    # The ports lie 18 mm from the irises.
    assert abs(s[:, :, 0] - matched * np.exp(-36j * beta)[:, None]).max() < 5e-4


def test_the_coaxial_step_against_mode_matching(run):
    result = solved(run, "coax-step")
    frequency, s = result.scattering()
    matched = np.array([EXACT["coaxial_step"](f, 1.52, 2.307, 3.5) for f in frequency])
    # The ports lie 6 and 4 mm from the step.
    delay = np.exp(-2j * np.pi / EXACT["LIGHT_SPEED"] * np.outer(frequency, (12, 10)))
    assert abs(s[:, :, 0] - matched * delay).max() < min(1.1e-2, result["result_error"])


def test_the_stl_target_against_mie(run):
    rows = solved(run, "stl-target").table("far-field-bistatic")
    for phi in (0, 90):
        plane = rows[rows["phi"] == phi]
        mie = EXACT["sphere_cross_section"](10e9, 5, plane["theta"], phi)
        assert abs(10 * np.log10(plane["rcs"] / mie)).max() < 0.11


def test_the_low_pass_filter_against_openems(run):
    frequency, s = solved(run, "low-pass").scattering()
    other = of_other_code("low-pass")
    for row, name in enumerate(("S11", "S21")):
        own = np.interp(other["frequency"], frequency, abs(s[:, row, 0]))
        assert abs(own - other[name]).max() < 0.075


def reflection_apart(result, other):
    """The planes of symmetry of both antennas double their impedance."""
    own = result.table("impedance-feed")
    np.testing.assert_allclose(own["frequency"], other["frequency"], rtol=1e-5)
    found, wanted = (rows["resistance"] + 1j * rows["reactance"] for rows in (own, other))
    return abs((found - 100) / (found + 100) - (wanted - 50) / (wanted + 50)).max()


def test_the_patch_against_openems(run):
    assert reflection_apart(solved(run, "patch"), of_other_code("patch")) < 0.011


def test_the_strip_dipole_against_nec(run):
    assert reflection_apart(solved(run, "strip-dipole"), of_other_code("strip-dipole")) < 0.013
