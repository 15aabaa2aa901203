#!/usr/bin/python3
"""Writes prm/examples/post.step: a turned post and a washer, as two named solids in inches.

Each solid is a profile of straight lines that is turned about the z axis, so its faces are planes,
cylinders and cones. The entities are those of ISO 10303-214.
"""
import argparse
import math
from pathlib import Path

Profile = list[tuple[float, float]]

# Radius and height, counterclockwise. The post has a waist, and spans a guide 0.4 inch high.
SOLIDS: dict[str, Profile] = {
    "post": [(0, 0), (0.14, 0), (0.14, 0.08), (0.09, 0.2), (0.14, 0.32), (0.14, 0.4), (0, 0.4)],
    "washer": [(0.1, -0.1), (0.2, -0.1), (0.2, -0.05), (0.1, -0.05)]}


def real(value: float) -> str:
    return f"{value:.12E}"


class File:
    """The numbered entities of the data section."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, entity: str) -> str:
        self.lines.append(f"#{len(self.lines) + 1}={entity};")
        return f"#{len(self.lines)}"

    def triple(self, kind: str, *values: float) -> str:
        return self.add(f"{kind}('',({','.join(map(real, values))}))")

    def frame(self, height: float, up: float = 1) -> str:
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.triple('CARTESIAN_POINT', 0, 0, height)},"
                        f"{self.triple('DIRECTION', 0, 0, up)},"
                        f"{self.triple('DIRECTION', 1, 0, 0)})")

    def circle(self, radius: float, height: float) -> str:
        vertex = self.add(f"VERTEX_POINT('',{self.triple('CARTESIAN_POINT', radius, 0, height)})")
        curve = self.add(f"CIRCLE('',{self.frame(height)},{real(radius)})")
        return self.add(f"EDGE_CURVE('',{vertex},{vertex},{curve},.T.)")

    def surface(self, start: tuple[float, float], end: tuple[float, float]) -> tuple[str, bool]:
        """What a line of a profile sweeps out, and whether its normal points out of the solid."""
        wider, higher = end[0] - start[0], end[1] - start[1]
        if higher == 0:
            return self.add(f"PLANE('',{self.frame(start[1])})"), wider < 0
        if wider == 0:
            entity = f"CYLINDRICAL_SURFACE('',{self.frame(start[1])},{real(start[0])})"
        else:
            entity = (f"CONICAL_SURFACE('',{self.frame(start[1], math.copysign(1, wider * higher))}"
                      f",{real(start[0])},{real(math.atan(abs(wider / higher)))})")
        return self.add(entity), higher > 0

    def solid(self, name: str, profile: Profile) -> str:
        circles = {point: self.circle(*point) for point in profile if point[0] > 0}
        faces = []
        for start, end in zip(profile, profile[1:] + profile[:1]):
            bounds = []
            for point, sense in ((start, ".T."), (end, ".F.")):
                if point in circles:
                    edge = self.add(f"ORIENTED_EDGE('',*,*,{circles[point]},{sense})")
                    loop = self.add(f"EDGE_LOOP('',({edge}))")
                    bounds.append(self.add(f"FACE_BOUND('',{loop},.T.)"))
            if bounds:
                surface, outwards = self.surface(start, end)
                faces.append(self.add(f"ADVANCED_FACE('',({','.join(bounds)}),{surface},"
                                      f"{'.T.' if outwards else '.F.'})"))
        shell = self.add(f"CLOSED_SHELL('',({','.join(faces)}))")
        return self.add(f"MANIFOLD_SOLID_BREP('{name}',{shell})")

    def context(self) -> str:
        """Three dimensions, in inches and radians."""
        millimetre = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        factor = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{millimetre})")
        powers = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
        units = [self.add(f"(CONVERSION_BASED_UNIT('INCH',{factor})LENGTH_UNIT()"
                          f"NAMED_UNIT({powers}))"),
                 self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
                 self.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")]
        accuracy = self.add(f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),{units[0]},"
                            "'distance_accuracy_value','')")
        return self.add("(GEOMETRIC_REPRESENTATION_CONTEXT(3)"
                        f"GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))"
                        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({','.join(units)}))"
                        "REPRESENTATION_CONTEXT('',''))")

    def product(self, name: str, solids: dict[str, Profile]) -> None:
        items = [self.solid(*solid) for solid in solids.items()]
        shape = self.add(f"ADVANCED_BREP_SHAPE_REPRESENTATION('',({','.join(items)}),"
                         f"{self.context()})")
        self.define(name, shape)

    def define(self, name: str, shape: str) -> str:
        """The definition of a product that has the given shape representation."""
        application = self.add("APPLICATION_CONTEXT('automotive design')")
        purpose = self.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        product = self.add(f"PRODUCT('{name}','{name}','',({purpose}))")
        version = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        stage = self.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        definition = self.add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
        owner = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({owner},{shape})")
        return definition

    def text(self) -> str:
        return "\n".join([
            "ISO-10303-21;", "HEADER;", "FILE_DESCRIPTION(('Turned parts'),'2;1');",
            "FILE_NAME('post.step','',(''),(''),'make-step-part.py','hpmaxwell','');",
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));", "ENDSEC;", "DATA;", *self.lines, "ENDSEC;",
            "END-ISO-10303-21;", ""])


def text(solids: dict[str, Profile]) -> str:
    file = File()
    file.product("turned parts", solids)
    return file.text()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path,
                        default=Path(__file__).resolve().parents[1] / "prm/examples/post.step")
    parser.parse_args().file.write_text(text(SOLIDS))


if __name__ == "__main__":
    main()
