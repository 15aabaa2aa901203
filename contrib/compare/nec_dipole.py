#!/usr/bin/python3
"""The wire that prm/examples/strip-dipole.prm stands for, in nec2c: its impedance and gain.

A strip acts as a wire whose radius is a quarter of its width. It prints a CSV table.
"""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

LENGTH, RADIUS = 0.140, 0.001


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--segments", type=int, default=35,
                        help="an odd number; the default makes the source as long as the gap")
    segments = parser.parse_args().segments
    with tempfile.TemporaryDirectory() as folder:
        deck, listing = Path(folder, "in"), Path(folder, "out")
        deck.write_text("\n".join([
            "CE", f"GW 1 {segments} 0 0 {-LENGTH / 2} 0 0 {LENGTH / 2} {RADIUS}", "GE 0", "EK",
            f"EX 0 1 {segments // 2 + 1} 0 1 0", "FR 0 25 0 0 700 25", "RP 0 1 1 1000 90 0 0 0",
            "EN", ""]))
        subprocess.run(["nec2c", "-i", deck, "-o", listing], check=True)
        text = listing.read_text()
    print("frequency,resistance,reactance,gain")
    for part in text.split("FREQUENCY :")[1:]:
        source = part.split("ANTENNA INPUT PARAMETERS")[1].splitlines()[3].split()
        pattern = re.findall(r"\n +90\.00 +0\.00 .*", part)[0].split()
        print(f"{1e6 * float(part.split()[0]):g},{float(source[6])},{float(source[7])},"
              f"{10 ** (float(pattern[4]) / 10):.4f}")


if __name__ == "__main__":
    main()
