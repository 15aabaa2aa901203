#include "stretched_shape.h"

namespace hpmaxwell
{
  namespace
  {
    /// Where the linear map between two boxes takes the coordinate @p x. It
    /// counts from the nearer face, so that faces go to faces exactly, and an
    /// enormous box costs no digits.
    double
    mapped(const Box &from, const Box &to, const unsigned int d, const double x)
    {
      const double scale =
        from.size()[d] > 0 ? to.size()[d] / from.size()[d] : 1;
      return x < from.center()[d] ? to.lower[d] + scale * (x - from.lower[d]) :
                                    to.upper[d] + scale * (x - from.upper[d]);
    }

    class StretchedShape : public Shape
    {
    public:
      StretchedShape(std::shared_ptr<const Shape> shape,
                     const Box                   &bounds,
                     const unsigned int           dim)
        : original(std::move(shape))
        , before(original->bounds())
        , after(bounds)
        , dim(dim)
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (before.size()[d] > 0 && after.size()[d] == 0)
            flattened = d;
      }

      Box
      bounds() const override
      {
        return after;
      }

      std::optional<double>
      volume() const override
      {
        if (flattened)
          return 0.;
        std::optional<double> measure = original->volume();
        for (unsigned int d = 0; d < dim && measure; ++d)
          if (before.size()[d] > 0)
            *measure *= after.size()[d] / before.size()[d];
        return measure;
      }

      bool
      contains(const Point &point) const override
      {
        return !flattened && original->contains(back(point));
      }

      std::vector<double>
      crossings(const Point &from, const Point &to) const override
      {
        if (!flattened)
          return original->crossings(back(from), back(to));
        const unsigned int d = *flattened;
        const double       t = (after.lower[d] - from[d]) / (to[d] - from[d]);
        if (0 <= t && t <= 1 &&
            original->contains(back(from + t * (to - from))))
          return {t};
        return {};
      }

      bool
      surface_meets(const Box &box) const override
      {
        if (!flattened)
          return original->surface_meets(back(box));
        return rim_meets(box) ||
               (after.meets(box) && original->contains(back(box.center())));
      }

      bool
      rim_meets(const Box &box) const override
      {
        return flattened ?
                 after.meets(box) && original->surface_meets(back(box)) :
                 original->rim_meets(back(box));
      }

      std::vector<double>
      planes(const unsigned int axis) const override
      {
        std::vector<double> all = original->planes(axis);
        for (double &plane : all)
          plane = forth(axis, plane);
        return all;
      }

      double
      uncertainty() const override
      {
        return original->uncertainty();
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        Faceting wanted = faceting;
        wanted.region   = back(faceting.region);
        if (flattened)
          {
            wanted.region.lower[*flattened] = before.lower[*flattened];
            wanted.region.upper[*flattened] =
              before.upper[*flattened] + before.size()[*flattened];
          }
        const std::optional<std::vector<Facet>> given =
          original->facets(wanted);
        if (!given)
          return std::nullopt;

        std::vector<Facet> all;
        for (Facet facet : *given)
          if (!flattened || is_in_upper_face(facet))
            {
              for (unsigned int v = 0; v < dim; ++v)
                for (unsigned int d = 0; d < dim; ++d)
                  facet[v][d] = forth(d, facet[v][d]);
              all.push_back(facet);
            }
        return all;
      }

    private:
      bool
      stays(const unsigned int d) const
      {
        return before.lower[d] == after.lower[d] &&
               before.upper[d] == after.upper[d];
      }

      double
      forth(const unsigned int d, const double x) const
      {
        return stays(d) ? x : mapped(before, after, d, x);
      }

      /// The plane of a flattened solid goes back to its middle.
      Point
      back(Point point) const
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (d == flattened)
            point[d] = before.center()[d];
          else if (!stays(d))
            point[d] = mapped(after, before, d, point[d]);
        return point;
      }

      Box
      back(const Box &box) const
      {
        return {back(box.lower), back(box.upper)};
      }

      bool
      is_in_upper_face(const Facet &facet) const
      {
        return std::all_of(facet.begin(),
                           facet.begin() + dim,
                           [&, d = flattened.value()](const Point &vertex) {
                             return vertex[d] > before.center()[d];
                           });
      }

      const std::shared_ptr<const Shape> original;
      const Box                          before, after;
      const unsigned int                 dim;
      std::optional<unsigned int> flattened; ///< The axis, if a solid is.
    };
  } // namespace

  std::unique_ptr<Shape>
  stretched(std::shared_ptr<const Shape> shape,
            const Box                   &bounds,
            const unsigned int           dim)
  {
    return std::make_unique<StretchedShape>(std::move(shape), bounds, dim);
  }
} // namespace hpmaxwell
