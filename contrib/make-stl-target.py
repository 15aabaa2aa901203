#!/usr/bin/python3
"""Writes prm/examples/target.stl: a sphere of radius 5 with 1280 facets, as a binary file."""

import argparse
import itertools
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

RADIUS = 5.0
SUBDIVISIONS = 3

# Indexed by facet, vertex and axis.
Facets = NDArray[np.float64]


def icosahedron() -> Facets:
    """The 20 faces, each counter-clockwise when seen from outside."""
    golden = (1 + np.sqrt(5)) / 2
    vertices = [np.roll([0, a, b * golden], shift)
                for a in (-1, 1) for b in (-1, 1) for shift in range(3)]
    # Neighbouring vertices are 2 apart, and all others more than 3.
    faces = [np.array(face) for face in itertools.combinations(vertices, 3)
             if all(np.linalg.norm(p - q) < 3 for p, q in itertools.combinations(face, 2))]
    return np.array([face if np.linalg.det(face) > 0 else face[::-1] for face in faces])


def subdivided(facets: Facets) -> Facets:
    """Every facet split in four, with all vertices moved onto the sphere."""
    children = []
    for a, b, c in facets:
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        children += [(a, ab, ca), (b, bc, ab), (c, ca, bc), (ab, bc, ca)]
    return RADIUS * np.array(children) / np.linalg.norm(children, axis=2, keepdims=True)


def binary_stl(facets: Facets) -> bytes:
    """The content of the file."""
    records = [struct.pack("<80sI", f"Sphere of radius {RADIUS:g}".encode(), len(facets))]
    for a, b, c in facets:
        normal = np.cross(b - a, c - a)
        records.append(struct.pack("<12fH", *normal / np.linalg.norm(normal), *a, *b, *c, 0))
    return b"".join(records)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="where to write it instead",
                        default=Path(__file__).resolve().parent.parent / "prm/examples/target.stl")
    file = parser.parse_args().file

    facets = icosahedron()
    for _ in range(SUBDIVISIONS):
        facets = subdivided(facets)
    file.write_bytes(binary_stl(facets))
    print(f"{file}: {len(facets)} facets, volume {np.linalg.det(facets).sum() / 6:.4f}")


if __name__ == "__main__":
    main()
