"""Two cavities with exact fields, as entries of a case. Each run lasts for one period."""
import numpy as np
from scipy.spatial.transform import Rotation

Entries = dict[str, object]


def in_metal(half: float, electric: str, wavenumber: float) -> Entries:
    """A block of metal, and a field that is all electric at the start and at the end."""
    lower, upper = (", ".join(3 * [str(x)]) for x in (-half, half))
    return {"Units": "natural", "Output/Field interval": "never",
            "Mesh/Lower corner": lower, "Mesh/Upper corner": upper,
            "Object block/Lower corner": lower, "Object block/Upper corner": upper,
            "Object block/Material": "pec", "Object hollow/Permittivity": 1,
            "Initial field/E": electric, "Exact field/E": electric,
            "Solver/End time": 2 * np.pi / wavenumber}


def sphere() -> Entries:
    """The lowest TE mode of the unit sphere, off the grid's centre."""
    k = 4.493409457909064
    x, y, z = "(x - 0.013)", "(y + 0.021)", "(z - 0.034)"
    kr = f"({k}*sqrt({x}^2 + {y}^2 + {z}^2))"
    radial = f"(sin({kr})/{kr} - cos({kr}))/{kr}^2"
    return in_metal(1.1, f"-{y}*{radial}; {x}*{radial}; 0", k) | {
        "Object hollow/Shape": "sphere", "Object hollow/Radius": 1,
        "Object hollow/Center": "0.013, -0.021, 0.034"}


def tilted_box(angles: tuple[int, int, int] = (20, 30, 40)) -> Entries:
    """The lowest mode of a box of 1 x 0.8 x 0.6, turned by three angles."""
    axes = Rotation.from_euler("xyz", angles, degrees=True).as_matrix().T
    u, v = (f"({a}*x + ({b})*y + ({c})*z)" for a, b, c in axes[:2])
    electric = "; ".join(f"({share})*cos(pi*{u})*cos(pi*{v}/0.8)" for share in axes[2])
    return in_metal(0.75, electric, np.pi * np.hypot(1, 1 / 0.8)) | {
        "Object hollow/Lower corner": "-0.5, -0.4, -0.3",
        "Object hollow/Upper corner": "0.5, 0.4, 0.3",
        "Object hollow/Rotation": ", ".join(map(str, angles))}
