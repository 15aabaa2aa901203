#include "face_builder.h"

#include <cassert>

namespace hpmaxwell
{
  namespace
  {
    /// Whether one flux serves all that lies @p beyond a face.
    bool
    is_uniform(const Space                  &space,
               const InnerSide              &inner,
               const std::vector<OuterSide> &beyond)
    {
      if (beyond.size() == 1)
        return true;
      const double film = film_conductance(space, inner, &beyond[0]);
      return std::all_of(beyond.begin() + 1,
                         beyond.end(),
                         [&](const OuterSide &outer) {
                           return outer.material == beyond[0].material &&
                                  film_conductance(space, inner, &outer) ==
                                    film;
                         });
    }
  } // namespace

  FaceBuilder::FaceBuilder(OperatorTable &table)
    : traces(table)
    , ports(table)
    , waves(table)
    , table(table)
    , space(table.space)
  {
  }

  std::uint32_t
  FaceBuilder::add_exterior(const InnerSide              &inner,
                            const std::vector<OuterSide> &beyond)
  {
    if (beyond.empty())
      {
        // Nothing enters through a side of the domain, but a port may lie in
        // one that does not short it.
        if (material_beyond(space, inner, nullptr) != electric_wall)
          ports.add_lumped_ports(inner, nullptr, 0);
        return table.coefficients.flux(inner, nullptr).of_face;
      }
    if (!is_uniform(space, inner, beyond))
      {
        add_corrections(inner, beyond);
        return 0;
      }

    const FaceFlux    flux       = table.coefficients.flux(inner, &beyond[0]);
    const std::size_t first_wave = table.slots.waves.size();
    for (const OuterSide &outer : beyond)
      if (outer.has_field())
        add_outer_field(inner,
                        Subface(space, inner, &outer),
                        flux.of_term,
                        first_wave);
    return flux.of_face;
  }

  void
  FaceBuilder::add_corrections(const InnerSide              &inner,
                               const std::vector<OuterSide> &beyond)
  {
    assert(inner.cut_face == ~0U && "an element's face has one thing beyond");

    // First comes the inner trace, which the identity subtracts again.
    traces.add_own_window(inner, inner.id, 0);
    for (const OuterSide &outer : beyond)
      traces.add_edge_functions(inner,
                                Subface(space, inner, &outer),
                                TraceBuilder::Side::inner,
                                0);

    const std::size_t first_wave = table.slots.waves.size();
    for (const OuterSide &outer : beyond)
      {
        const FaceFlux flux = table.coefficients.flux(inner, &outer);
        const Subface  subface(space, inner, &outer);
        traces.add_own_window(inner, *outer.id, flux.of_inner_trace);
        traces.add_edge_functions(inner,
                                  subface,
                                  TraceBuilder::Side::inner,
                                  flux.of_inner_trace);
        if (outer.has_field())
          add_outer_field(inner, subface, flux.of_outer_trace, first_wave);
      }
  }

  void
  FaceBuilder::add_outer_field(const InnerSide    &inner,
                               const Subface      &subface,
                               const std::uint32_t coupling,
                               const std::size_t   first_wave,
                               const bool          is_measured)
  {
    const OuterSide &outer = *subface.outer;
    traces.add_neighbor(inner, outer, coupling);
    traces.add_edge_functions(inner,
                              subface,
                              TraceBuilder::Side::outer,
                              coupling);
    waves.add(inner, *outer.id, first_wave, coupling);
    ports.add_lumped_ports(inner, &outer, coupling, is_measured);
  }
} // namespace hpmaxwell
