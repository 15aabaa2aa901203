#include <hpmaxwell/model/placement.h>
#include <hpmaxwell/model/shape.h>

#include <limits>

namespace hpmaxwell
{
  namespace
  {
    /// A rectangular block, or a sheet if it is flat along one axis. Queries
    /// are taken back to where the block stood before it was placed.
    class BoxShape : public Shape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare_box("the box");
      }

      BoxShape(const Section &section, const unsigned int dimension)
        : dim(dimension)
        , block(section.box(dim))
        , place(section, dim, block.center())
        , take_back(place.inverse())
      {
        unsigned int n_flat_axes = 0;
        for (unsigned int d = 0; d < dim; ++d)
          if (block.size()[d] == 0)
            ++n_flat_axes;
          else
            for (const double side : {block.lower[d], block.upper[d]})
              {
                Box &face     = sides.emplace_back(block);
                face.lower[d] = face.upper[d] = side;
              }
        if (n_flat_axes > 1)
          section.fail("Upper corner",
                       "a box may have zero thickness along one axis only");
        is_sheet = n_flat_axes == 1;
      }

      Box
      bounds() const override
      {
        return place(block);
      }

      std::optional<double>
      volume() const override
      {
        double product = 1;
        for (unsigned int d = 0; d < dim; ++d)
          product *= block.size()[d];
        return product;
      }

      bool
      contains(const Point &point) const override
      {
        return !is_sheet && block.contains(take_back(point));
      }

      std::vector<double>
      crossings(const Point &from, const Point &to) const override
      {
        const Point start = take_back(from);
        const Point step  = take_back(to) - start;

        // The slab method: along each axis the line is between the two faces
        // for an interval of t, and it is inside the box where all of these
        // overlap.
        double entry = std::numeric_limits<double>::lowest();
        double exit  = std::numeric_limits<double>::max();
        for (unsigned int d = 0; d < dim; ++d)
          if (step[d] != 0)
            {
              const double a = (block.lower[d] - start[d]) / step[d];
              const double b = (block.upper[d] - start[d]) / step[d];
              entry          = std::max(entry, std::min(a, b));
              exit           = std::min(exit, std::max(a, b));
            }
          else if (start[d] < block.lower[d] || start[d] > block.upper[d])
            return {};

        std::vector<double> found;
        for (const double t : {entry, exit})
          if (entry <= exit && 0 <= t && t <= 1)
            found.push_back(t);
        return found;
      }

      bool
      surface_meets(const Box &box) const override
      {
        return is_sheet ? block.meets(take_back(box)) : sides_meet(box);
      }

      bool
      rim_meets(const Box &box) const override
      {
        return is_sheet && sides_meet(box);
      }

      std::vector<double>
      planes(const unsigned int axis) const override
      {
        std::vector<Box> parts = sides;
        parts.push_back(block);

        std::vector<double> found;
        for (const Box &part : parts)
          if (const Box placed = place(part); placed.size()[axis] == 0)
            found.push_back(placed.lower[axis]);
        return found;
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        // A half space may be given as an enormous box, whose corners would
        // leave no digits for the cells.
        const Box near = take_back(faceting.region);
        if (!block.meets(near))
          return std::vector<Facet>();
        const Box  part   = block.intersection(near);
        const auto corner = [&](const unsigned int bits) {
          Point point;
          for (unsigned int d = 0; d < dim; ++d)
            point[d] = (bits >> d & 1 ? part.upper : part.lower)[d];
          return place(point);
        };

        // Each side gives two triangles, or in 2D one segment, and a sheet has
        // a single side. Corners are named by bits. Exchanging the two
        // tangential axes on a lower side keeps its normal pointing outwards.
        std::vector<Facet> all;
        for (unsigned int side = 0; side < 2 * dim; ++side)
          if (const unsigned int d = side / 2;
              !is_sheet || (block.size()[d] == 0 && side % 2 == 0))
            {
              const unsigned int base = side % 2 << d;
              unsigned int       a = 1U << (d + 1) % 3, b = 1U << (d + 2) % 3;
              if (side % 2 == 0)
                std::swap(a, b);
              if (dim == 3)
                all.insert(
                  all.end(),
                  {{corner(base), corner(base | a), corner(base | a | b)},
                   {corner(base), corner(base | a | b), corner(base | b)}});
              else if (b == 4)
                all.push_back({corner(base), corner(base | a)});
              else
                all.push_back({corner(base | b), corner(base)});
            }
        return all;
      }

    private:
      bool
      sides_meet(const Box &box) const
      {
        const Box query = take_back(box);
        return std::any_of(sides.begin(), sides.end(), [&](const Box &side) {
          return side.meets(query);
        });
      }

      const unsigned int dim;
      const Box          block;
      const Placement    place;
      const Placement    take_back;

      /// The faces of a solid, or the edges of a sheet.
      std::vector<Box> sides;
      bool             is_sheet;
    };

    const bool registered = ShapeRegistry::add<BoxShape>("box");
  } // namespace
} // namespace hpmaxwell
