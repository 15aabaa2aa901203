#pragma once

#include <hpmaxwell/discretization/sampling.h>

#include <map>

namespace hpmaxwell
{
  /// Evaluates fields at fixed points. It keeps each point's cell and basis
  /// values for as long as the Space stays the same.
  class PointSampler
  {
  public:
    /// Takes points for which Geometry::material_seen() is no metal.
    explicit PointSampler(std::vector<Point> points);

    /// Calls @p visit, from several threads, with the number and the value of
    /// each point that this process owns. All processes must call it.
    void
    sample(const Field                                                &field,
           const std::function<void(std::size_t, const FieldValue &)> &visit);

    /// As given.
    const std::vector<Point> &
    points() const
    {
      return positions;
    }

  private:
    /// A point, and the own cell that holds it.
    struct Place
    {
      std::uint32_t cell, element, point;
      std::size_t
        basis; ///< Where the values of its three axes start, or of its element.
    };

    void
    find_places(const Space &space);

    std::vector<Point>         positions;
    std::weak_ptr<const Space> located_in;
    std::vector<Place>         places;
    std::vector<double>        basis;

    /// By place, in cells with edges.
    std::map<std::size_t, std::vector<Point>> edge_functions;
  };
} // namespace hpmaxwell
