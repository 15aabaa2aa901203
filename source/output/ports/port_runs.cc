#include "port_runs.h"

#include "model/ports/scene_symmetry.h"
#include "model/sample_points.h"
#include "operators/ports/port_model.h"

namespace hpmaxwell
{
  namespace
  {
    /// Modes that are each other's images differ only by their meshes. Of
    /// degenerate ones, two ports may have picked unlike combinations.
    constexpr double least_overlap = 0.98;

    constexpr unsigned int n_points = 400;

    Point
    inwards(const Port &port)
    {
      Point direction;
      direction[port.axis] = port.sign;
      return direction;
    }

    /// The overlap of the mode of @p image with the mapped one of @p port.
    double
    overlap(const Model    &model,
            const Port     &port,
            const Port     &image,
            const Isometry &map)
    {
      const auto field = [&](const Port &of) {
        return [&of, guide = PortModel::of(of, model)](const Point &point) {
          std::vector<PortModel::Profile> values(guide->n_profiles);
          guide->profiles(point, {-1 * inwards(of), 1, 0.5}, values.data());
          return values[0].exterior.electric;
        };
      };
      const auto own = field(port), other = field(image);
      double     product = 0, own_square = 0, other_square = 0;
      for (unsigned int i = 1; i <= n_points; ++i)
        {
          const Point point = sample_point(port.rectangle, i),
                      a = map.of_vector(own(point)), b = other(map(point));
          product += dot(a, b);
          own_square += dot(a, a);
          other_square += dot(b, b);
        }
      return product == 0 ? 0 : product / std::sqrt(own_square * other_square);
    }

    /// The factor, 1 or -1, between the signals of two ports in mapped places.
    /// It is zero unless they are alike.
    double
    sign_of_image(const Model    &model,
                  const Port     &port,
                  const Port     &image,
                  const Isometry &map)
    {
      if (port.kind != image.kind)
        return 0;
      if (port.kind == Port::Kind::lumped)
        return port.resistance == image.resistance ?
                 dot(map.of_vector(port.gap), image.gap) :
                 0;
      const Point polarization = map.of_vector(port.polarization);
      if (map.of_vector(inwards(port)) != inwards(image) ||
          port.mode_number != image.mode_number ||
          std::min(norm(polarization - image.polarization),
                   norm(polarization + image.polarization)) > 1e-9)
        return 0;
      const double found = overlap(model, port, image, map);
      return std::abs(found) > least_overlap ? std::copysign(1.0, found) : 0;
    }
  } // namespace

  PortRuns::PortRuns(const Model &model)
  {
    const std::vector<Port> &ports = model.ports;

    std::vector<std::size_t> left_out;
    for (std::size_t p = 0; p < ports.size(); ++p)
      {
        is_resistor.push_back(!ports[p].excite &&
                              ports[p].has_stated_impedance);
        if (!ports[p].stated_excite)
          left_out.push_back(p);
        else if (ports[p].excite)
          excited.push_back(&ports[p]);
      }
    if (left_out.empty())
      return;

    // The ports are compared before the objects, which takes longer.
    const SceneSymmetry symmetry(model);
    const auto          find_image = [&](const Port &port) {
      for (const Isometry &map : symmetry.of_domain())
        for (const Port *original : excited)
          {
            if (!symmetry.agree(map(original->rectangle), port.rectangle))
              continue;
            Permutation permutation;
            for (const Port &each : ports)
              for (std::size_t q = 0; q < ports.size(); ++q)
                if (symmetry.agree(map(each.rectangle), ports[q].rectangle))
                  if (const double sign =
                        sign_of_image(model, each, ports[q], map);
                      sign != 0)
                    {
                      permutation.images.push_back(q);
                      permutation.signs.push_back(sign);
                      break;
                    }
            const std::size_t from = original - ports.data();
            if (permutation.images.size() == ports.size() &&
                &ports[permutation.images[from]] == &port &&
                symmetry.keeps_objects(map))
              {
                images.push_back({from, permutation});
                return true;
              }
          }
      return false;
    };
    for (const std::size_t p : left_out)
      if (!find_image(ports[p]) && ports[p].excite)
        excited.push_back(&ports[p]);
  }

  std::vector<std::size_t>
  PortRuns::images_of(const std::size_t original) const
  {
    std::vector<std::size_t> all;
    for (const Image &image : images)
      if (image.original == original)
        all.push_back(image.permutation.images[original]);
    return all;
  }

  std::vector<ScatteringColumn>
  PortRuns::complete(std::vector<ScatteringColumn> columns) const
  {
    for (const auto &[j, permutation] : images)
      {
        const auto &[to, signs] = permutation;
        columns[to[j]].resize(columns[j].size());
        for (std::size_t i = 0; i < columns[j].size(); ++i)
          for (std::complex<double> &value :
               columns[to[j]][to[i]] = columns[j][i])
            value *= signs[i] * signs[j];
      }
    return columns;
  }
} // namespace hpmaxwell
