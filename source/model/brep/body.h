#pragma once

#include <TopoDS_Shape.hxx>

#include <optional>
#include <string>
#include <vector>

namespace hpmaxwell
{
  /// What the entry "Solid" picks: a solid of a STEP file, in its place.
  struct Body
  {
    TopoDS_Shape shape;

    /// Those of the assemblies and the part around it, and last its own.
    std::vector<std::string> names;
    bool                     has_own_name = false;

    /// Why it cannot be used, as the rest of a sentence. Empty if it can.
    std::string defect = {};

    /// For a closed surface within another: the body that it is a cavity of.
    std::optional<std::size_t> host = {};
  };

  /// What a file calls a @p solid, with its gaps sewn, or else with a defect.
  Body
  mended(Body solid, double scale);

  /**
   * The bodies that the faces of @p surfaces enclose. One whose faces do not
   * close has a defect. As in an STL file, a closed surface within another is a
   * cavity, and within a cavity it is a body again. Lengths are in units of
   * @p scale millimetres.
   */
  std::vector<Body>
  enclosed_bodies(const std::vector<Body> &surfaces, double scale);
} // namespace hpmaxwell
