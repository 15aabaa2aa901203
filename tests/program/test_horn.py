"""The small horn example, from the port to the reflector and back."""

import numpy as np
import pytest
from scipy.signal import hilbert

from harness import example

LIGHT_SPEED, CREST = 299792458e3, 386.4e-12


@pytest.mark.full
def test_the_echo_returns_when_it_should(run):
    result = run(example("horn-small"), threads=2)
    assert result["warnings"] == []
    signals = result.table("port-feed")
    time, size = signals["time"], abs(hilbert(signals["outgoing"], 4 * len(signals)))[:len(signals)]
    # The guide's group velocity is 0.925 c at 25 GHz, and the horn's lies between that and c.
    earliest, latest = (CREST + 2 * (40 / 0.925 + 67.5 / flare + 40) / LIGHT_SPEED
                        for flare in (1, 0.925))
    top = np.argmax(size * (time > 1.2e-9))
    assert earliest - 3e-11 < time[top] < latest + 3e-11
    # The radar equation, with the horn's 18.9 dBi and the distance from its throat, falls short in
    # the near field: for horn.prm it gives 0.127, and openEMS 0.144.
    wavelength, distance, edge = 12.0, 107.5, 30
    section = 4 * np.pi * edge ** 4 / (3 * wavelength ** 2)
    far = 10 ** 1.89 * wavelength * np.sqrt(section / (4 * np.pi) ** 3) / distance ** 2
    # At most, all that the aperture sends onto the reflector's effective area comes back in phase.
    radius = edge / np.sqrt(np.sqrt(3) * np.pi)
    x = np.linspace(-radius, radius, 201)
    near = np.trapz(np.cos(np.pi * x / 39.7) ** 2 * 2 * np.sqrt(abs(radius ** 2 - x ** 2)), x)
    assert far < size[top] < near / (39.7 * 29 / 2)
