#include "layer_damping.h"

namespace hpmaxwell
{
  namespace
  {
    /// The end of the first band in which the permittivity is negative, from
    /// the resonance of a @p term upwards. It is zero if there is none.
    double
    end_of_negative_band(const Material &material, const Oscillator &term)
    {
      // Above this frequency, the terms together are weaker than the constant.
      double squares = 0, resonance = 0;
      for (const Oscillator &each : material.oscillators)
        {
          squares += each.plasma * each.plasma / material.permittivity;
          resonance = std::max(resonance, each.resonance);
        }
      const double highest = std::sqrt(squares + resonance * resonance);

      // The search starts where the term is most negative, so it misses no band
      // however narrow.
      constexpr double ratio = 1.02;
      double           omega = term.resonance > 0 ?
                                 (1 + 1e-9) * std::sqrt(term.resonance *
                                              (term.resonance + term.damping)) :
                                 1e-6 * highest;
      double           end   = 0;
      for (; omega > 0 && omega < highest; omega *= ratio)
        if (material.permittivity + material.susceptibility(omega).real() < 0)
          end = ratio * omega;
        else if (end > 0)
          break;
      return end;
    }

    /// Objects of one dispersive medium have a material each.
    bool
    is_same_medium(const Material &a, const Material &b)
    {
      const auto numbers = [](const Material &material) {
        std::vector<double> all = {material.permittivity,
                                   material.permeability,
                                   material.conductivity};
        for (const auto &[strength, time] : material.relaxations)
          all.insert(all.end(), {strength, time});
        for (const auto &[plasma, resonance, damping] : material.oscillators)
          all.insert(all.end(), {plasma, resonance, damping});
        return all;
      };
      return &a == &b || numbers(a) == numbers(b);
    }

    /// A face between two media, or of metal.
    struct Surface
    {
      std::uint32_t material;
      std::uint32_t other;    ///< None for metal.
      unsigned int  axis;     ///< One along which its normal has a part.
      double        position; ///< Of a point of it, along that axis.
    };

    /// The material beyond a face that is no wall, seen from its @p side.
    std::uint32_t
    material_beyond(const Topology    &topology,
                    const CutFace     &face,
                    const unsigned int side)
    {
      if (face.beyond == CutFace::Beyond::element)
        return topology.cut.elements[face.elements[1 - side]].material;
      // On a side of the grid, the patch is the element's own.
      const std::uint32_t cell = topology.index.any(face.patches[1]);
      return cell < topology.ids.size() && topology.cut_box(cell) == none ?
               topology.materials[cell] :
               topology.cut.elements[face.elements[0]].material;
    }

    /// Those of an own cell.
    std::vector<Surface>
    list_surfaces(const Space &space, const std::uint32_t cell)
    {
      const Topology              &topology = *space.topology;
      const std::vector<Material> &materials =
        space.grid.model.scene.materials();
      std::vector<Surface> all;
      const auto           add = [&](const Surface &surface) {
        if (surface.other == none ||
            !is_same_medium(materials[surface.material],
                            materials[surface.other]))
          all.push_back(surface);
      };

      const Box box = space.grid.box(topology.ids[cell]);
      for (unsigned int face = 0;
           face < 2 * space.grid.dim && space.layout(cell).is_whole();
           ++face)
        for (const Topology::Neighbor &other : topology.neighbors(cell, face))
          if (topology.cut_box(other.cell) == none)
            add({topology.materials[cell],
                 other.wall ? none : topology.materials[other.cell],
                 face / 2,
                 (face % 2 ? box.upper : box.lower)[face / 2]});

      for (const StoredElement &element : StoredElements(space, cell))
        for (const auto &[f, side] : element.geometry.faces)
          for (unsigned int d = 0; d < space.grid.dim; ++d)
            if (const CutFace &face = topology.cut.faces[f];
                !face.is_negligible &&
                (!face.is_planar || std::abs(face.normal[d]) > 1e-6))
              add({element.geometry.material,
                   face.beyond == CutFace::Beyond::wall ?
                     none :
                     material_beyond(topology, face, side),
                   d,
                   face.triangles[0][0][d]});
      return all;
    }

    /// The side beyond which a cell lies, if it absorbs along an @p axis.
    unsigned int
    side_of(const Grid &grid, const CellId &id, const unsigned int axis)
    {
      return 2 * axis + (id.root(axis) >= grid.n_layers(2 * axis));
    }
  } // namespace

  bool
  LayerDamping::may_act(const Model &model, const unsigned int side)
  {
    const Domain &domain = model.domain;
    if (model.dim == 1 || domain.sides[side] != Boundary::pml)
      return false;
    const auto reaches = [&](const Box &box, const unsigned int s) {
      const unsigned int d = s / 2;
      return s % 2 ?
               box.upper[d] >= domain.box.upper[d] - domain.uncertainty(d) :
               box.lower[d] <= domain.box.lower[d] + domain.uncertainty(d);
    };

    std::vector<const Scene::ObjectInfo *> at_side;
    bool                                   has_plasma = false;
    for (const Scene::ObjectInfo &object : model.scene.objects())
      if (object.bounds.meets(domain.box) && reaches(object.bounds, side))
        {
          at_side.push_back(&object);
          has_plasma =
            has_plasma ||
            !list_terms(model.scene.materials()[object.material]).empty();
        }
    if (!has_plasma || at_side.size() > 1)
      return has_plasma;

    // One box is left alone if it fills the side, or if it has a single face
    // there and absorbing layers on both sides of that.
    const Box   &bounds  = at_side[0]->bounds;
    double       volume  = 1;
    unsigned int n_faces = 0;
    for (unsigned int d = 0; d < model.dim; ++d)
      {
        volume *= bounds.size()[d];
        const bool is_open = domain.sides[2 * d] == Boundary::pml &&
                             domain.sides[2 * d + 1] == Boundary::pml;
        for (const unsigned int s : {2 * d, 2 * d + 1})
          if (d != side / 2 && !reaches(bounds, s))
            n_faces += is_open ? 1 : 2;
      }
    return n_faces > 1 || at_side[0]->volume.value_or(0) < (1 - 1e-9) * volume;
  }

  LayerDamping::LayerDamping(const Space &space)
    : space(space)
  {
    for (const Material &material : space.grid.model.scene.materials())
      media.push_back({list_terms(material), {}});
    if (std::any_of(media.begin(), media.end(), [](const Medium &medium) {
          return !medium.terms.empty();
        }))
      find_normals();
  }

  std::vector<LayerDamping::Term>
  LayerDamping::list_terms(const Material &material)
  {
    // The states are in the order of MediaTerms::pairs_of().
    std::vector<Term> terms;
    unsigned int      state = 0;
    for (const bool resonant : {true, false})
      for (const Oscillator &term : material.oscillators)
        if (resonant == (term.resonance > 0))
          {
            if (const double top = end_of_negative_band(material, term);
                top > 0)
              terms.push_back({state, term.damping, top});
            state += 1 + resonant;
          }
    return terms;
  }

  void
  LayerDamping::find_normals()
  {
    const Grid   &grid   = space.grid;
    const Domain &domain = grid.model.domain;

    // By side and axis, the lowest position of a surface and the negative of
    // the highest. By material too, whether it has one.
    std::vector<double> bounds(6 * 3 * 2, HUGE_VAL),
      found(media.size() * 6 * 3);
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      for (unsigned int d = 0; d < grid.dim; ++d)
        if (const CellId &id = space.topology->ids[c];
            grid.absorption(id, d) > 0)
          for (const auto &[material, other, axis, position] :
               list_surfaces(space, c))
            {
              const unsigned int i = 3 * side_of(grid, id, d) + axis;
              bounds[2 * i]        = std::min(bounds[2 * i], position);
              bounds[2 * i + 1]    = std::min(bounds[2 * i + 1], -position);
              if (other != none)
                found[18 * material + i] = found[18 * other + i] = 1;
            }
    space.communicator.min(bounds.data(), bounds.size());
    space.communicator.sum(found.data(), found.size());

    // One plane between two half spaces guides no backward wave.
    const auto is_one_plane = [&](const unsigned int side,
                                  const unsigned int axis) {
      const auto extent = [&](const unsigned int d) {
        return -bounds[6 * side + 2 * d + 1] - bounds[6 * side + 2 * d];
      };
      return domain.sides[2 * axis] == Boundary::pml &&
             domain.sides[2 * axis + 1] == Boundary::pml &&
             extent(axis) <= domain.uncertainty(axis) &&
             std::isinf(extent((axis + 1) % 3)) &&
             std::isinf(extent((axis + 2) % 3));
    };
    for (std::size_t i = 0; i < found.size(); ++i)
      if (const unsigned int side = i / 3 % 6, axis = i % 3;
          found[i] > 0 && !is_one_plane(side, axis))
        media[i / 18].normals[side] |= 1U << axis;
  }

  std::array<double, 3>
  LayerDamping::rates(const CellId &id,
                      const Medium &medium,
                      const Term   &term) const
  {
    const Grid           &grid = space.grid;
    std::array<double, 3> all{};
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (const Grid::Stretch &stretch = grid.stretch(id, d); stretch.sigma > 0)
        {
          // With g = omega tan(angle of s), which is largest at the top of the
          // band, a damping g gives a Drude medium a loss tangent of 2.6 g /
          // top at least: more than twice that of s.
          const double square = term.top * term.top,
                       needed = stretch.sigma * square /
                                (square + stretch.alpha *
                                            (stretch.alpha + stretch.sigma));
          for (unsigned int axis = 0; axis < 3; ++axis)
            if (medium.normals[side_of(grid, id, d)] >> axis & 1 &&
                grid.absorption(id, axis) == 0)
              all[axis] = std::max(all[axis], needed - term.damping);
        }
    return all;
  }

  template <typename Number>
  void
  LayerDamping::add_stage(const std::uint32_t cell,
                          const CellPart     &part,
                          const Number       *source,
                          Number             *result,
                          const double        step) const
  {
    if (space.is_physical(cell))
      return;
    const Medium &medium = media[part.material];
    for (const Term &term : medium.terms)
      {
        const std::size_t first =
          part.first + term.state % 2 +
          std::size_t(space.layout(cell).first_pole_block() + term.state / 2) *
            part.stride;
        const auto damp = [&](const unsigned int begin,
                              const unsigned int end,
                              const double       rate) {
          const Number factor = step * rate;
          for (std::size_t i = first + begin; i < first + end && rate > 0;
               i += n_components)
            result[i] -= factor * source[i];
        };
        const std::array<double, 3> rate =
          rates(space.topology->ids[cell], medium, term);
        for (unsigned int d = 0; d < 3 && !part.edges; ++d)
          damp(electric(d), part.size, rate[d]);

        // Edges run along the stretch. The first function of each mode lies
        // across them, and mixes two components.
        if (part.edges)
          damp(0, part.size, *std::max_element(rate.begin(), rate.end()));
      }
  }

  double
  LayerDamping::highest_rate(const std::uint32_t cell,
                             const CellPart     &part) const
  {
    double highest = 0;
    for (const Term &term : media[part.material].terms)
      for (const double rate :
           rates(space.topology->ids[cell], media[part.material], term))
        highest = std::max(highest, term.damping + rate);
    return highest;
  }

  template void
  LayerDamping::add_stage(std::uint32_t,
                          const CellPart &,
                          const float *,
                          float *,
                          double) const;
  template void
  LayerDamping::add_stage(std::uint32_t,
                          const CellPart &,
                          const double *,
                          double *,
                          double) const;
} // namespace hpmaxwell
