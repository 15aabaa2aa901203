#include "section_walls.h"

#include <numeric>

#include "discretization/edge_functions/edge_samples.h"
#include "discretization/edge_functions/edge_space.h"
#include "discretization/fe/cell_parts.h"
#include "discretization/media/wall_faces.h"

namespace hpmaxwell
{
  namespace
  {
    void
    add_segments(const Space              &space,
                 const WallFace           &wall,
                 std::vector<WallSegment> &segments)
    {
      if (wall.element == none)
        return segments.push_back(
          {{wall.rectangle.lower, wall.rectangle.upper},
           middle_of(space, wall).second,
           wall.cell,
           none,
           space.grid.dim == 1 ? 1 : norm(wall.rectangle.size())});

      // The case is drawn out along z, and one triangle has the top edge.
      for (const Facet &triangle :
           space.topology->cut.faces[wall.cut_face].triangles)
        {
          std::vector<Point> ends;
          for (const Point &vertex : triangle)
            if (vertex[2] > 0)
              ends.emplace_back(vertex[0], vertex[1]);
          if (const Point normal = area_vector(triangle);
              ends.size() == 2 && norm(normal) > 0)
            segments.push_back({{ends[0], ends[1]},
                                1 / norm(normal) * normal,
                                wall.cell,
                                wall.element,
                                norm(ends[1] - ends[0])});
        }
    }

    /// Groups the segments that hang together into conductors, and lists these
    /// by rising perimeter.
    std::vector<std::vector<std::size_t>>
    find_conductors(const std::vector<WallSegment> &segments,
                    const Domain                   &domain)
    {
      const auto touch = [&](const Point &a, const Point &b) {
        Point apart = a - b;
        for (unsigned int d = 0; d < domain.dim; ++d)
          if (domain.is_periodic(d))
            apart[d] = std::remainder(apart[d], domain.box.size()[d]);
        return dot(apart, apart) <
               1e-11 * dot(domain.box.size(), domain.box.size());
      };
      struct Conductor
      {
        std::vector<std::size_t> members;
        double                   length = 0;
        Point                    center;
      };
      std::vector<Conductor> all;
      std::vector<bool>      is_taken(segments.size());
      for (std::size_t first = 0; first < segments.size(); ++first)
        if (!is_taken[first])
          {
            auto &[members, length, center] =
              all.emplace_back(Conductor{{first}, 0, {}});
            is_taken[first] = true;
            for (std::size_t i = 0; i < members.size(); ++i)
              {
                const WallSegment &own = segments[members[i]];
                length += own.length;
                center = center + own.length / 2 * (own.ends[0] + own.ends[1]);
                for (std::size_t s = 0; s < segments.size(); ++s)
                  for (unsigned int e = 0; e < 4 && !is_taken[s]; ++e)
                    if ((is_taken[s] =
                           touch(own.ends[e / 2], segments[s].ends[e % 2])))
                      members.push_back(s);
              }
          }

      // The last conductor is the ground. Perimeters are compared only to about
      // a tenth, so that no mesh changes the order. Of two equal conductors,
      // the one at the lower coordinates comes last.
      const auto key = [](const Conductor &conductor) {
        return std::pair(std::lround(10 * std::log(conductor.length) + 0.123),
                         -dot(conductor.center, {1, pi}) / conductor.length);
      };
      std::sort(all.begin(),
                all.end(),
                [&](const Conductor &a, const Conductor &b) {
                  return key(a) < key(b);
                });
      std::vector<std::vector<std::size_t>> lists(all.size());
      std::transform(all.begin(),
                     all.end(),
                     lists.begin(),
                     std::mem_fn(&Conductor::members));
      return lists;
    }

    const Material &
    material_at(const Space &space, const WallSegment &segment)
    {
      return space.grid.model.scene.materials()
        [CellPart::polynomials(space, segment.cell, segment.element).material];
    }

    /// Calls @p visit with Gauss points on a segment, and their lengths.
    template <typename Visitor>
    void
    for_each_point(const WallSegment &segment,
                   const unsigned int n,
                   const Visitor     &visit)
    {
      const GaussRule &rule = gauss_rule(n);
      for (unsigned int q = 0; q < n; ++q)
        visit(segment.ends[0] +
                rule.points[q] * (segment.ends[1] - segment.ends[0]),
              rule.weights[q] * segment.length);
    }

    /// Adds to @p weights the linear form that gives the current along z on a
    /// segment. The current is taken from the upwind flux's H on the wall,
    /// which is the cell's tangential H corrected by E_z / Z. With that value,
    /// Ampere's law holds exactly for the discrete field.
    void
    add_current(const WallSegment &segment, Field &weights)
    {
      const Space &space = weights.space();
      double       six[n_components];
      pack({{0, 0, 1 / material_at(space, segment).impedance()},
            cross(segment.normal, {0, 0, 1})},
           six);
      double *numbers = weights.data<double>(segment.cell);

      const Extents &n = space.n(segment.cell);
      const CellPart part =
        CellPart::polynomials(space, segment.cell, segment.element);
      for_each_point(segment, n[0], [&](const Point &x, const double length) {
        const std::vector<double> values = part.evaluate(space, x);
        for (unsigned int i = 0; i < part.size; ++i)
          numbers[part.first + i] +=
            length * values[i / n_components] * six[i % n_components];
      });

      const Box box = space.grid.box(space.topology->ids[segment.cell]);
      if (const EdgeBasis *basis = edge_basis(space, segment.cell))
        EdgeSamples(*basis,
                    Window(box, {segment.ends[0], segment.ends[1]}),
                    singular_ends(*basis))
          .take_moments({1, 1, 1})
          .add_to_loads(six,
                        segment.length,
                        numbers + std::size_t(n_components) *
                                    space.layout(segment.cell).edge_offset(n));
    }
  } // namespace

  SectionWalls::SectionWalls(const CrossSection    &section,
                             const SectionMatrices &matrices)
    : section(section)
    , matrices(matrices)
  {
    const Space &space = *section.space;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      for (const WallFace &wall : wall_faces(space, c))
        add_segments(space, wall, segments);

    const auto conductors = find_conductors(segments, section.model.domain);
    currents.resize(std::max<Eigen::Index>(conductors.size(), 1) - 1,
                    matrices.pencil.mass.rows());
    for (Eigen::Index i = 0; i < currents.rows(); ++i)
      {
        Field weights(section.space);
        for (const std::size_t s : conductors[i])
          add_current(segments[s], weights);
        currents.row(i) = matrices.weights(weights);
      }
  }

  Eigen::MatrixXcd
  SectionWalls::rim_effect(const Eigen::MatrixXcd &modes) const
  {
    const Space       &space = *section.space;
    const PortPlane   &plane = section.plane;
    std::vector<Field> parts; // The real and the imaginary one of each mode.
    Point              center;
    for (Eigen::Index j = 0; j < modes.cols(); ++j)
      {
        parts.push_back(matrices.field(modes.col(j).real()));
        parts.push_back(matrices.field(modes.col(j).imag()));
      }

    // Distances are measured from the centre of the modes' energy.
    for (const Field &part : parts)
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        center = center + part.norm_square(c) / modes.cols() *
                            space.grid.box(space.topology->extent(c)).center();

    Eigen::MatrixXcd form = Eigen::MatrixXcd::Zero(modes.cols(), modes.cols());
    const auto       add  = [&](const Point    &x,
                         const double    weight,
                         const Material &material) {
      Eigen::MatrixXcd values =
        Eigen::MatrixXcd::Zero(n_components, modes.cols());
      for (std::size_t p = 0; p < parts.size(); ++p)
        {
          const FieldValue value = value_at(parts[p], x).value_or(FieldValue());
          Eigen::VectorXd  six(n_components);
          pack({std::sqrt(material.permittivity) * value.electric,
                std::sqrt(material.permeability) * value.magnetic},
               six.data());
          values.col(p / 2) += (p % 2 ? Complex(0, 1) : 1) * six;
        }
      form += weight * values.adjoint() * values;
    };

    // Integrate over the walls that lie in an open side of the port's
    // rectangle, unless the device really has metal there.
    for (const WallSegment &segment : segments)
      for (unsigned int side = 0, d = 0; side < 2 * space.grid.dim;
           d = ++side / 2)
        {
          const double rim  = (side % 2 ? plane.rectangle.upper :
                                          plane.rectangle.lower)[d],
                       hair = 1e-4 * plane.rectangle.size()[d];
          if (plane.is_open[side] &&
              std::abs(segment.ends[0][d] - rim) < hair &&
              std::abs(segment.ends[1][d] - rim) < hair)
            for_each_point(
              segment, 4, [&](const Point &x, const double length) {
                const Point step = 2 * hair * segment.normal;
                if (!section.whole.scene.blocks(plane.to_case(x - step),
                                                plane.to_case(x + step)))
                  add(x - step,
                      length * std::abs(rim - center[d]) / 2,
                      material_at(space, segment));
              });
        }
    return form;
  }
} // namespace hpmaxwell
