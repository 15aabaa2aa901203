#include "mode_picture.h"

#include "operators/ports/computed_port.h"
#include "output/files/files.h"
#include "output/vtk/field_patches.h"

namespace hpmaxwell
{
  namespace
  {
    /// Moves a patch of a cross-section onto its port.
    void
    place(VtuPatch &patch, const Port &port, const PortPlane &plane)
    {
      const auto on_port = [&](Point &point) {
        point            = plane.vector_to_case(point);
        point[port.axis] = port.rectangle.lower[port.axis];
      };
      on_port(patch.box.lower);
      on_port(patch.box.upper);
      std::for_each(patch.corners.begin(), patch.corners.end(), on_port);

      // H turns round if the section's axes are left-handed.
      const double      handedness = port.axis == 1 ? -port.sign : port.sign;
      const std::size_t n          = patch.vectors.size() / n_components;
      for (std::size_t p = 0; p < n; ++p)
        {
          const auto vector = [&](const std::size_t first) {
            return plane.vector_to_case({patch.vectors[first * n + p],
                                         patch.vectors[(first + 1) * n + p]});
          };
          patch.set_field(p, {vector(0), handedness * vector(3)}, 1);
        }
    }

    std::vector<VtuPatch>
    computed_patches(const Port &port, const ComputedPort &computed)
    {
      std::vector<VtuPatch> patches;
      for (std::uint32_t c = 0; c < computed.section.space->n_cells; ++c)
        for_each_patch(computed.picture.value(),
                       c,
                       [&](VtuPatch &&patch, unsigned int) {
                         place(patches.emplace_back(std::move(patch)),
                               port,
                               computed.section.plane);
                       });
      return patches;
    }

    /// H is that far above the cutoff, if there is no @p frequency above it.
    VtuPatch
    rectangular_patch(const Port  &port,
                      const Model &model,
                      const double frequency)
    {
      const PortPlane    plane(port, model.domain);
      const unsigned int subdivisions = 12 * std::max(port.mode.m, port.mode.n),
                         n   = std::pow(subdivisions + 1, model.dim - 1);
      const double impedance = port.impedance(
        frequency > port.cutoff(port.mode) ? frequency : HUGE_VAL);
      Point inwards;
      inwards[port.axis] = port.sign;
      VtuPatch patch{port.rectangle,
                     subdivisions,
                     std::vector<float>(std::size_t(n_components) * n),
                     {}};
      for (unsigned int p = 0; p < n; ++p)
        {
          Point point = port.rectangle.lower;
          for (unsigned int i = 0, rest = p; i < 2;
               ++i, rest /= subdivisions + 1)
            point[plane.tangents[i]] += plane.rectangle.size()[i] *
                                        (rest % (subdivisions + 1)) /
                                        subdivisions;
          const Point electric = port.profile(point);
          patch.set_field(p,
                          {electric, 1 / impedance * cross(inwards, electric)},
                          model.units.impedance);
        }
      return patch;
    }
  } // namespace

  std::filesystem::path
  mode_picture_file(const Port &port, const std::filesystem::path &folder)
  {
    return folder / ("mode-" + port.name + ".vtu");
  }

  void
  write_mode_picture(const Port                  &port,
                     const Model                 &model,
                     const std::vector<double>   &frequencies,
                     const std::filesystem::path &folder,
                     const Communicator          &communicator)
  {
    const auto *computed =
      dynamic_cast<const ComputedPort *>(port.computed.get());
    communicator.on_root([&] {
      const double middle =
        frequencies.empty() ? 0 : frequencies[frequencies.size() / 2];
      write_atomically(mode_picture_file(port, folder),
                       vtu_text({model.dim - 1, false, {"E", "H"}, {}},
                                computed ?
                                  computed_patches(port, *computed) :
                                  std::vector{
                                    rectangular_patch(port, model, middle)}));
    });
  }
} // namespace hpmaxwell
