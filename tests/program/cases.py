"""Small cases that several files share. Between them they use every kind of state."""

from harness import NATURAL, box, section

# The line of probes runs along faces, and through corners, of cells.
BLOB = (NATURAL | {"Dimension": 2, "Solver/End time": 1.5}
        | box("Mesh", (-2, -2), (2, 2), Root_cells=(8, 8), Degree=2)
        | box("Object glass", (1, -2), (2, 0.5), Permittivity=2, Conductivity=0.1)
        | {"Initial field/E": "0; 0; exp(-6*(x + 0.7)^2 - 4*(y + 0.3)^2)",
           "Initial field/H": "0; 0; exp(-5*(x + 0.6)^2 - 5*(y + 0.2)^2)"}
        | section("Probe line", From=(-2, 0), To=(2, 0), Points=17, Interval=0.25))

ADAPTIVE = BLOB | section("Adaptivity", Strategy="hp", Tolerance=3e-2, Maximum_level=2,
                          Maximum_degree=3, Steps_between=8) | {"Mesh/Root cells": (4, 4)}

LOCAL_STEPS = BLOB | box("Refinement spot", (-0.1, -0.1), (0.1, 0), Level=3)

ANY_LEVEL = (BLOB | {"Mesh/Hanging nodes": "any level", "Boundary/Default": "periodic"}
             | box("Refinement rim", (-2, -0.5), (-1.5, 0), Level=2, Degree=(1, 3)))

PORTS = (NATURAL | {"Dimension": 2, "Solver/End time": 30, "Spectra/Frequencies": 5}
         | box("Mesh", (0, 0), (2, 1), Root_cells=(4, 3), Degree=2)
         | box("Object post", (1, 0), (1.5, 0.4), Permittivity=2)
         | box("Port a", (0, 0), (0, 1), Direction="+x", Excite="true", Frequency_range=(0.6, 1))
         | box("Port b", (2, 0), (2, 1), Direction="-x", Excite="true", Frequency_range=(0.6, 1)))

SCATTERER = (NATURAL | {"Dimension": 2, "Solver/End time": 6, "Boundary/Default": "pml"}
             | box("Mesh", (-1, -1), (1, 1), Root_cells=(4, 4), Degree=2, Geometry_level=2)
             | section("Object rod", Shape="sphere", Radius=0.3, Material="pec")
             | box("Source wave", (-0.5, -0.5), (0.5, 0.5), Type="plane wave", Direction=(3, 4),
                   Polarization=(4, -3, 5), Frequency_range=(0, 2))
             | section("Probe line", From=(-1, 0.5), To=(1, 0.5), Points=9, Interval=1))

ANTENNA = (NATURAL | {"Dimension": 3, "Solver/End time": 9, "Boundary/Default": "radiation"}
           | box("Mesh", (-1, -1, -1), (1, 1, 1), Root_cells=(4, 4, 4), Degree=1)
           | section("Source s", Type="dipole", Position=(0, 0.1, 0), Frequency_range=(0.1, 1.1))
           | box("Far field f", (-0.5, -0.5, -0.5), (0.5, 0.5, 0.5), Theta=(30, 90), Phi=20)
           | section("Spectra", Frequency_range=(0.4, 0.6), Frequencies=2))

ADAPTIVE_3D = (NATURAL | {"Dimension": 3, "Solver/End time": 0.6}
               | box("Mesh", (0, 0, 0), (3, 2, 2), Root_cells=(3, 2, 2), Degree=1)
               | {"Initial field/E": "0; 0; exp(-5*((x - 0.9)^2 + (y - 0.8)^2)) * cos(pi*z/2)"}
               | section("Adaptivity", Strategy="hp", Tolerance=0.1, Maximum_level=1,
                         Maximum_degree=3, Steps_between=4)
               | section("Probe line", From=(0, 1, 1), To=(3, 1, 0), Points=7, Interval=0.2))

# Cut cells that cross a periodic side and an absorbing layer, and a sheet that ends within them.
CUT = (NATURAL | {"Dimension": 2, "Solver/End time": 6}
       | section("Boundary", Default="pml", Y_lower="periodic", Y_upper="periodic")
       | box("Mesh", (-3, -2), (3, 2), Root_cells=(12, 8), Degree=2)
       | section("Object ball", Shape="sphere", Radius=0.6, Center=(0.9, 1.6), Permittivity=3)
       | box("Object plate", (0, -1.1), (0, 0.3), Material="pec", Rotation=-35)
       | box("Object bar", (1.5, -1), (4, -0.7), Material="pec", Rotation=8)
       | section("Source s", Type="dipole", Position=(-1, 0.2), Moment=(1, 1, 1),
                 Frequency_range=(0, 1.2))
       | section("Probe p", From=(-0.5, 1.7), To=(2.5, 1.5), Points=7, Interval=0.5))
CUT_ADAPTIVE = CUT | section("Adaptivity", Strategy="hp", Tolerance=0.1, Maximum_level=2,
                             Maximum_degree=5)

# Edges that meet in vertices on a substrate, cross a periodic side and run into an absorbing layer.
EDGES = (NATURAL | {"Dimension": 3, "Solver/End time": 3}
         | section("Boundary", X_upper="pml", Y_lower="periodic", Y_upper="periodic", PML_cells=2)
         | box("Mesh", (0, 0, 0), (4, 3, 3), Root_cells=(4, 3, 3), Degree=2)
         | box("Object substrate", (0, 0, 0), (4, 3, 1), Permittivity=3)
         | box("Object strip", (2, 0, 1), (4, 1, 1), Material="pec")
         | box("Object bar", (0, 0, 1), (1, 3, 2), Material="pec")
         | section("Source s", Type="dipole", Position=(1.6, 1.3, 1.4), Moment=(1, 1, 1),
                   Frequency_range=(0, 0.8))
         | section("Probe p", From=(1.1, 0.2, 2.05), To=(3.9, 1.05, 1.02), Points=7, Interval=0.5))
EDGES_ADAPTIVE = EDGES | section("Adaptivity", Strategy="hp", Tolerance=0.3, Maximum_level=1,
                                 Maximum_degree=3)

# A strip beside a rod, with edges and cut cells on a computed port, and a resistor to the ground.
LINES = (NATURAL | {"Dimension": 3, "Solver/End time": 25, "Spectra/Frequencies": 3}
         | box("Mesh", (0, 0, 0), (5, 2, 3), Root_cells=(5, 2, 3), Degree=1, Geometry_level=0)
         | box("Object board", (0, 0, 0), (5, 1, 3), Permittivity=3)
         | box("Object strip", (1, 1, 0), (2, 1, 2), Material="pec")
         | section("Object rod", Shape="cylinder", Center=(4.6, 1.2, 1), Radius=0.45, Length=9,
                   Permittivity=2)
         | box("Port a", (0, 0, 0), (5, 2, 0), Direction="+z", Excite="true",
               Frequency_range=(0.02, 0.25))
         | box("Port b", (1, 0, 2), (2, 1, 2), Type="lumped", Direction="+y", Impedance=0.2))

# An eighth of a wide dipole.
DIPOLE = (NATURAL | section("Solver", End_time=30, Energy_decay=1e-7)
          | section("Mesh", X_lines=(0, 0.04, 0.14, 0.35), Y_lines=(0, 0.1, 0.35),
                    Z_lines=(0, 0.04, 0.14, 0.24, 0.34, 0.5), Degree=3)
          | section("Boundary", Default="pml", X_lower="pmc", Y_lower="pmc", Z_lower="pec",
                    PML_cells=2)
          | box("Object arm", (-0.04, 0, 0.04), (0.04, 0, 0.24), Material="pec")
          | box("Port a", (0, 0, 0), (0.04, 0, 0.04), Type="lumped", Direction="+z", Impedance=0.4,
                Excite="true", Frequency_range=(0.2, 1.8))
          | box("Far field f", (0, 0, 0), (0.25, 0.25, 0.42), Theta=90, Phi=0)
          | section("Spectra", Frequency_range=(0.8, 1.1), Frequencies=3))

# Poles in whole, cut and absorbing cells and at an edge; lossy metal, flat and round; and a film.
MEDIA = (NATURAL | {"Dimension": 2, "Solver/End time": 12, "Boundary/X upper": "pml"}
         | box("Mesh", (0, 0), (6, 4), Root_cells=(6, 4), Degree=2, Geometry_level=0)
         | box("Object board", (0, 0), (6, 1), Permittivity=2, Debye="1, 0.5", Drude="0.2, 0.05",
               Lorentz="0.5, 0.4, 0.1")
         | box("Object strip", (1, 1), (2, 1), Material="metal", Conductivity=3e4)
         | section("Object rod", Shape="sphere", Center=(4.2, 3.1), Radius=0.8, Permittivity=3,
                   Loss_tangent=0.1)
         | section("Object wire", Shape="sphere", Center=(6, 3), Radius=0.7, Material="metal",
                   Conductivity=1e5)
         | box("Object film", (1, 1), (1, 3), Sheet_resistance=0.7)
         | section("Source s", Type="dipole", Position=(2.4, 1.6), Moment=(1, 1, 1),
                   Frequency_range=(0.1, 0.9))
         | section("Probe p", From=(0.3, 0.5), To=(4.5, 3), Points=7, Interval=1))
MEDIA_ADAPTIVE = MEDIA | section("Adaptivity", Strategy="hp", Tolerance=0.1, Maximum_level=1,
                                 Maximum_degree=4)
