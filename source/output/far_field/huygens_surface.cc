#include "huygens_surface.h"

#include <numeric>

#include "output/probes/point_sampler.h"

namespace hpmaxwell
{
  namespace
  {
    /// Every process holds this many sums at most, in 1.6 GB.
    constexpr double most_sums = 1e8;

    std::vector<std::complex<double>>
    phases(const std::vector<double> &nodes, const double wavenumber)
    {
      std::vector<std::complex<double>> all;
      all.reserve(nodes.size());
      for (const double node : nodes)
        all.push_back(std::polar(1.0, wavenumber * node));
      return all;
    }

    /// `sum += a * b`, without the library's costly care for infinities.
    void
    add_product(std::complex<double>       &sum,
                const std::complex<double> &a,
                const std::complex<double> &b)
    {
      sum += std::complex<double>(a.real() * b.real() - a.imag() * b.imag(),
                                  a.real() * b.imag() + a.imag() * b.real());
    }
  } // namespace

  HuygensSurface::HuygensSurface(const Section             &section,
                                 const MonitorContext      &context,
                                 const std::vector<double> &frequencies)
    : huygens_box(section, context.model)
    , speed(context.model.speed(huygens_box.medium))
    , impedance(context.model.scene.materials()[huygens_box.medium].impedance())
    , nodes_in_panel(std::clamp(context.goal.grade + 1, 4U, max_points))
  {
    if (frequencies.empty())
      section.fail(
        "", "needs Spectra/Frequency range, because no source has a band");

    // The faces are divided into panels of Gauss points. A panel is at most
    // half a wavelength long, and shorter near a source, where the field varies
    // over the distance to it.
    const Point  size    = huygens_box.box.size();
    const double longest = *std::max_element(size.begin(), size.end());
    const double panel =
      std::min(speed / frequencies.back() / 2,
               std::clamp(huygens_box.clearance, longest / 16, longest / 4));

    const auto check_size = [&](const double n_points) {
      if (n_points * n_signals * std::max<double>(frequencies.size(), 5) >
          most_sums)
        section.fail(
          "",
          message("its box needs at least ",
                  std::round(n_points),
                  " points at ",
                  frequencies.size(),
                  " frequencies, which is too much memory: shrink the "
                  "box, or ask for fewer or lower frequencies"));
    };
    check_size(nodes_in_panel * longest / panel);
    double n_nodes = 0;
    for (unsigned int side = 0; side < 6; ++side)
      if (!huygens_box.is_mirror(side))
        {
          Face &face = faces.emplace_back();
          face.side  = side;
          for (const unsigned int i : {0, 1})
            face.lines[i] =
              make_line(context, side, (side / 2 + 1 + i) % 3, panel);
          n_nodes +=
            double(face.lines[0].nodes.size()) * face.lines[1].nodes.size();
        }
    check_size(n_nodes);
    for (Face &face : faces)
      place_points(section, context, face);
  }

  HuygensSurface::Line
  HuygensSurface::make_line(const MonitorContext &context,
                            const unsigned int    side,
                            const unsigned int    axis,
                            const double          panel) const
  {
    const Model &model = context.model;

    // Panels end where the currents do: at guides and at the faces of metal.
    Box face             = huygens_box.box;
    face.lower[side / 2] = face.upper[side / 2] = huygens_box.plane(side);
    std::vector<double> ends;
    if (model.scene.touches_metal(face))
      ends = model.scene.planes(axis);
    for (const Box &feed : huygens_box.feeds[side])
      ends.insert(ends.end(), {feed.lower[axis], feed.upper[axis]});

    // The error of a cell has next to no mean, but a panel across cells sees
    // it.
    if (const std::vector<double> &lines = context.geometry.grid.lines(axis);
        context.goal.truncation > 0)
      ends.insert(ends.end(), lines.begin(), lines.end());
    std::sort(ends.begin(), ends.end());

    Line             line;
    const GaussRule &rule  = gauss_rule(nodes_in_panel);
    double           start = face.lower[axis];
    const auto       fill  = [&](const double end) {
      const unsigned int n = std::ceil((end - start) / panel * (1 - 1e-5));
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int q = 0; q < nodes_in_panel; ++q)
          {
            line.nodes.push_back(start +
                                 (end - start) * (i + rule.points[q]) / n);
            line.weights.push_back((end - start) * rule.weights[q] / n);
          }
      start = end;
    };
    for (const double end : ends)
      if (end > start + 1e-3 * panel && end < face.upper[axis] - 1e-3 * panel)
        fill(end);
    fill(face.upper[axis]);
    return line;
  }

  void
  HuygensSurface::place_points(const Section        &section,
                               const MonitorContext &context,
                               Face                 &face)
  {
    const unsigned int      d     = face.side / 2;
    const std::vector<Box> &feeds = huygens_box.feeds[face.side];
    for (const double v : face.lines[1].nodes)
      for (const double u : face.lines[0].nodes)
        {
          Point point;
          point[d]           = huygens_box.plane(face.side);
          point[(d + 1) % 3] = u;
          point[(d + 2) % 3] = v;
          face.points.push_back(absent);
          const unsigned int material = context.geometry.material_seen(point);
          if (context.model.scene.materials()[material].metal ||
              std::any_of(feeds.begin(), feeds.end(), [&](const Box &feed) {
                return feed.contains(point);
              }))
            continue;
          if (material != huygens_box.medium)
            section.fail(
              "",
              message("its box must lie in one lossless material, but "
                      "the mesh has another at ",
                      point));
          face.points.back() = points.size();
          points.push_back(point);
          normals.push_back(d);
        }
  }

  HuygensSurface::Currents::Currents(const HuygensSurface &surface,
                                     const FourierSums    &sums,
                                     const std::size_t     index,
                                     const double          frequency)
    : wavenumber(2 * pi * frequency / surface.speed)
    , surface(surface)
  {
    for (const Face &face : surface.faces)
      {
        std::vector<Four> &nodes = values.emplace_back(face.points.size());
        const std::size_t  n     = face.lines[0].nodes.size();
        for (std::size_t node = 0; node < nodes.size(); ++node)
          if (face.points[node] != absent)
            {
              const double weight = (face.side % 2 ? 1 : -1) *
                                    face.lines[0].weights[node % n] *
                                    face.lines[1].weights[node / n];
              const std::size_t          first = n_signals * face.points[node];
              const std::complex<double> eu    = sums(first, index),
                                         ev    = sums(first + 1, index),
                                         hu    = sums(first + 2, index),
                                         hv    = sums(first + 3, index);

              // The components of J = n x H and of M = -n x E along the face's
              // axes u and v.
              nodes[node] = {-weight * hv,
                             weight * hu,
                             weight * ev,
                             -weight * eu};
            }
      }
  }

  double
  HuygensSurface::Currents::radiated(const Communicator &communicator) const
  {
    const std::array<int, 3> &mirrors = surface.huygens_box.mirrors;
    Point                     size    = surface.huygens_box.box.size();
    for (unsigned int d = 0; d < 3; ++d)
      size[d] *= mirrors[d] ? 2 : 1;

    // Currents within a sphere of diameter D give spherical harmonics up to
    // about the degree k D / 2, and the square has twice that. Fejer's rule in
    // theta and the midpoint rule in phi are exact below n.
    const std::size_t n = 4 * std::ceil(wavenumber * norm(size) / 4 + 2);
    std::vector<std::pair<Point, double>> directions;
    for (std::size_t i = 0, count = 0; i < n; ++i)
      {
        const double theta  = pi * (i + 0.5) / n;
        double       weight = 1;
        for (std::size_t m = 1; m <= n / 2; ++m)
          weight -= 2 * std::cos(2.0 * m * theta) / (4.0 * m * m - 1);
        for (std::size_t j = 0; j < n; ++j)
          {
            const double phi = 2 * pi * (j + 0.5) / n;
            const Point  outwards(std::sin(theta) * std::cos(phi),
                                 std::sin(theta) * std::sin(phi),
                                 std::cos(theta));
            // One side of a mirror stands for both.
            double share = 4 * pi * weight / (n * n);
            for (unsigned int d = 0; d < 3; ++d)
              share *= mirrors[d] ? 2 * (outwards[d] > 0) : 1;
            if (share > 0 && count++ % communicator.size == communicator.rank)
              directions.emplace_back(outwards, share);
          }
      }

    std::vector<double> powers(directions.size());
    communicator.in_parallel(
      powers.size(), 8, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t i = begin; i < end; ++i)
          {
            const auto &[outwards, share] = directions[i];
            const Phasor         field    = radiate(outwards);
            std::complex<double> radial   = 0;
            for (unsigned int d = 0; d < 3; ++d)
              radial += outwards[d] * field[d];
            for (unsigned int d = 0; d < 3; ++d)
              powers[i] += share * std::norm(field[d] - radial * outwards[d]);
          }
      });
    return communicator.sum(std::accumulate(powers.begin(), powers.end(), 0.0));
  }

  std::array<HuygensSurface::Phasor, 2>
  HuygensSurface::Currents::integrate(const Point &direction) const
  {
    // The phase is a product of one factor for each axis.
    const Point           k = wavenumber * direction;
    std::array<Phasor, 2> integrals{};
    for (std::size_t f = 0; f < values.size(); ++f)
      {
        const Face        &face    = surface.faces[f];
        const unsigned int d       = face.side / 2,
                           axes[2] = {(d + 1) % 3, (d + 2) % 3};
        const auto  along          = phases(face.lines[0].nodes, k[axes[0]]);
        const Four *node           = values[f].data();
        Four        total{};
        for (const auto &outer : phases(face.lines[1].nodes, k[axes[1]]))
          {
            Four row{};
            for (const auto &inner : along)
              {
#pragma GCC unroll 4
                for (unsigned int c = 0; c < n_signals; ++c)
                  add_product(row[c], inner, (*node)[c]);
                ++node;
              }
            for (unsigned int c = 0; c < n_signals; ++c)
              add_product(total[c], outer, row[c]);
          }
        const auto phase =
          std::polar(1.0, k[d] * surface.huygens_box.plane(face.side));
        for (unsigned int c = 0; c < n_signals; ++c)
          integrals[c / 2][axes[c % 2]] += phase * total[c];
      }
    return integrals;
  }

  HuygensSurface::Phasor
  HuygensSurface::Currents::radiate(const Point &direction) const
  {
    const HuygensBox &huygens_box = surface.huygens_box;
    Phasor            field{};
    for (unsigned int image = 0; image < 8; ++image)
      {
        // Bit d of `image` mirrors the currents in the plane of symmetry along
        // axis d. An image radiates the mirror image of what the currents
        // radiate in the mirrored direction. It has the sign -1 for an electric
        // wall, and a longer path if the plane does not pass through the
        // origin. An axis without such a plane has the factor zero.
        Point  way    = direction, signs(1, 1, 1);
        double factor = wavenumber / (4 * pi), path = 0;
        for (unsigned int d = 0; d < 3; ++d)
          if (image >> d & 1)
            {
              way[d]   = -way[d];
              signs[d] = -1;
              factor *= huygens_box.mirrors[d];
              path += 2 * direction[d] *
                      huygens_box.plane(huygens_box.mirror_sides[d]);
            }
        if (factor == 0)
          continue;

        // This is j k / (4 pi) (r x L - Z N), whose part at right angles to r
        // is the class's formula.
        const auto [n, l] = integrate(way);
        const auto phase = factor * std::polar(1.0, wavenumber * path + pi / 2);
        for (unsigned int d = 0; d < 3; ++d)
          {
            const unsigned int u = (d + 1) % 3, v = (d + 2) % 3;
            field[d] +=
              signs[d] * phase *
              (way[u] * l[v] - way[v] * l[u] - surface.impedance * n[d]);
          }
      }
    return field;
  }
} // namespace hpmaxwell
