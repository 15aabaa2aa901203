#include "patch_writer.h"

#include <hpmaxwell/discretization/deal_ii_version.h>

#include <deal.II/base/data_out_base.h>

#include <sstream>

namespace hpmaxwell
{
  namespace
  {
    namespace Out            = dealii::DataOutBase;
    namespace Interpretation = dealii::DataComponentInterpretation;

    /// A layout in deal.II's terms.
    struct Description
    {
      explicit Description(const PatchLayout &layout)
      {
        for (const std::string &name : layout.vectors)
          {
            ranges.emplace_back(names.size(),
                                names.size() + 2,
                                name,
                                Interpretation::component_is_part_of_vector);
            names.insert(names.end(), 3, name);
          }
        names.insert(names.end(), layout.scalars.begin(), layout.scalars.end());
        flags.print_date_and_time      = false;
        flags.compression_level        = deal_ii_version::best_speed;
        flags.write_higher_order_cells = layout.lagrange;
      }

      std::vector<std::string> names;
      std::vector<std::tuple<unsigned int,
                             unsigned int,
                             std::string,
                             Interpretation::DataComponentInterpretation>>
                    ranges;
      Out::VtkFlags flags;
    };

    template <int dim>
    void
    convert(const VtuPatch &from, Out::Patch<dim, 3> &to)
    {
      for (unsigned int v = 0; v < 1U << dim; ++v)
        for (unsigned int d = 0, bits = v; d < 3; ++d)
          {
            to.vertices[v][d] = (bits & 1 ? from.box.upper : from.box.lower)[d];
            bits >>= from.box.size()[d] > 0;
            if (!from.corners.empty())
              to.vertices[v][d] = from.corners[v][d];
          }
      if constexpr (dim > 0)
        {
          to.n_subdivisions = from.subdivisions;
          to.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
        }

      const unsigned int n = dealii::Utilities::pow(from.subdivisions + 1, dim);
      to.data.reinit(from.vectors.size() / n + from.scalars.size(), n);
      float *next =
        std::copy(from.vectors.begin(), from.vectors.end(), &to.data(0, 0));
      for (const float value : from.scalars)
        next = std::fill_n(next, n, value);
    }

    template <int dim>
    std::string
    write(const PatchLayout &layout, std::vector<VtuPatch> &patches)
    {
      std::vector<Out::Patch<dim, 3>> converted(patches.size());
      for (std::size_t i = 0; i < patches.size(); ++i)
        {
          convert(patches[i], converted[i]);
          converted[i].patch_index = i;
          patches[i]               = {};
        }
      const Description  description(layout);
      std::ostringstream text;
      Out::write_vtu(converted,
                     description.names,
                     description.ranges,
                     description.flags,
                     text);
      return text.str();
    }
  } // namespace

  std::string
  vtu_text(const PatchLayout &layout, std::vector<VtuPatch> &&patches)
  {
    const std::array writers = {&write<0>, &write<1>, &write<2>, &write<3>};
    return writers[layout.dim](layout, patches);
  }

  std::string
  pvtu_text(const PatchLayout &layout, const std::vector<std::string> &pieces)
  {
    const Description  description(layout);
    std::ostringstream text;
    Out::write_pvtu_record(
      text, pieces, description.names, description.ranges, description.flags);
    return text.str();
  }
} // namespace hpmaxwell
