#include <hpmaxwell/model/model.h>

#include "model/geometry/snapping.h"

namespace hpmaxwell
{
  namespace
  {
    /**
     * A short current. A true point would hold infinite energy, and an adaptive
     * mesh would chase it. So the current fills a small box, in a smooth shape
     * that has the moments of the point up to the third.
     */
    class Dipole : public Source
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Position", "", "Where the dipole is.");
        section.declare(
          "Moment",
          "0, 0, 1",
          "The integral of the current density at the crest of the envelope, "
          "as three components: in A m in 3D, A in 2D and A/m in 1D.");
        Waveform::declare_parameters(section);
      }

      Dipole(const Section &section, const Model &model)
        : dim(model.dim)
        , location(read_snapped_point(section, "Position", model))
        , moment(std::pow(model.units.length, -double(dim)) *
                 section.point("Moment", 3))
        , pulse(section)
      {
        if (norm(moment) == 0)
          section.fail("Moment", "is zero");
        if (!model.domain.contains({location, location}))
          section.fail("Position", "lies outside the domain");

        const double wavelength =
          model.speed(model.scene.material_at(location)) / pulse.band.highest;
        for (int halvings = 0; halvings < 12; ++halvings)
          if (fit_box(model, std::ldexp(wavelength / 16, -halvings)))
            return;
        section.fail("Position", "lies in metal, or on a curved surface");
      }

      Box
      region() const override
      {
        return box;
      }

      Point
      current(const Point &at, const double time) const override
      {
        double density = pulse(time);
        for (unsigned int d = 0; d < dim; ++d)
          {
            const double half = box.size()[d] / 2, center = box.center()[d];
            density *=
              kernel((at[d] - center) / half, (location[d] - center) / half) /
              half;
          }
        return density * moment;
      }

      std::optional<Point>
      position() const override
      {
        return location;
      }

      const Waveform *
      waveform() const override
      {
        return &pulse;
      }

    private:
      /// The current's profile along one axis. Its integral against any cubic
      /// over [-1, 1] is the cubic's value at y, as that of a delta function
      /// would be. It is w(x) times the sum of q_n(x) q_n(y), for the first
      /// four polynomials q_n that are orthonormal under the weight
      /// w = (1 - x^2)^2. That weight takes it smoothly to zero at both ends.
      static double
      kernel(const double x, const double y)
      {
        const double sum =
          15.0 / 16 + 105.0 / 16 * x * y +
          45.0 / 64 * (7 * x * x - 1) * (7 * y * y - 1) +
          1155.0 / 64 * x * (3 * x * x - 1) * y * (3 * y * y - 1);
        return (1 - x * x) * (1 - x * x) * sum;
      }

      /// Looks for a box in one material: around the position if possible,
      /// else to one side of it along some axes.
      bool
      fit_box(const Model &model, const double half)
      {
        for (unsigned int code = 0; code < 27; ++code)
          {
            box       = {location, location};
            bool flat = false;
            for (unsigned int d = 0, rest = code; d < dim; ++d, rest /= 3)
              {
                box.lower[d] =
                  std::max(location[d] - (rest % 3 == 1 ? 0 : half),
                           model.domain.box.lower[d]);
                box.upper[d] =
                  std::min(location[d] + (rest % 3 == 2 ? 0 : half),
                           model.domain.box.upper[d]);
                flat = flat || box.size()[d] < half / 2;
              }
            if (!flat && !model.scene.cuts(box) &&
                !model.scene.materials()[model.scene.material_at(box.center())]
                   .metal)
              return true;
          }
        return false;
      }

      unsigned int dim;
      Point        location, moment;
      Waveform     pulse;
      Box          box;
    };

    const bool registered = SourceRegistry::add<Dipole>("dipole");
  } // namespace
} // namespace hpmaxwell
