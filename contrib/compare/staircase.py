"""Slanted metal sheets as faces of a rectilinear grid.

A face is metal when the segment between the centres of its two cells crosses the sheet. The
staircase has no thickness and no holes, and lies within half a cell of the sheet on either side.
"""
from typing import Iterator, Sequence

import numpy as np

Face = tuple[int, int, int]

# Moves the cell centres off the seams between triangles, so that no crossing counts twice.
NUDGE = 1e-7 * np.sqrt([2.0, 3.0, 5.0])


def crossed_faces(triangle: np.ndarray, lines: Sequence[np.ndarray], normal: int) -> set[Face]:
    """The faces across axis `normal` as (line, cell on the next axis, cell on the last axis)."""
    axes = [(normal + i) % 3 for i in range(3)]
    along, p, q = ((lines[a][1:] + lines[a][:-1]) / 2 + NUDGE[a] for a in axes)
    origin, (u, v) = triangle[0, axes], (triangle[1:] - triangle[0])[:, axes]
    area = u[1] * v[2] - u[2] * v[1]
    if abs(area) < 1e-12 * np.linalg.norm(u) * np.linalg.norm(v):
        return set()
    dp, dq = np.meshgrid(p - origin[1], q - origin[2], indexing="ij")
    s, t = (dp * v[2] - dq * v[1]) / area, (dq * u[1] - dp * u[2]) / area
    hit = (s >= 0) & (t >= 0) & (s + t <= 1)
    line = np.searchsorted(along, origin[0] + s[hit] * u[0] + t[hit] * v[0])
    return set(zip(line.tolist(), *(index.tolist() for index in np.nonzero(hit))))


def rectangles(faces: set[Face]) -> Iterator[tuple[Face, Face]]:
    """Cover the faces with few rectangles, each given by the grid indices of two corners."""
    left = set(faces)
    for n, p, q in sorted(faces):
        if (n, p, q) not in left:
            continue
        p_end, q_end = p + 1, q + 1
        while (n, p, q_end) in left:
            q_end += 1
        while all((n, p_end, j) in left for j in range(q, q_end)):
            p_end += 1
        left -= {(n, i, j) for i in range(p, p_end) for j in range(q, q_end)}
        yield (n, p, q), (n, p_end, q_end)


def staircase(triangles: Sequence[np.ndarray],
              lines: Sequence[np.ndarray]) -> Iterator[np.ndarray]:
    """The lower and upper corners, as rows, of flat boxes that stand for the triangles."""
    for normal in range(3):
        faces: set[Face] = set()
        for triangle in triangles:
            faces ^= crossed_faces(triangle, lines, normal)
        for corners in rectangles(faces):
            yield np.array([[lines[a][corner[(a - normal) % 3]] for a in range(3)]
                            for corner in corners])
