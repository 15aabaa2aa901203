#include "upgrade.h"

#include <regex>
#include <set>

#include "simulation/loops/pass_setup.h"
#include "upgrade_state.h"

namespace hpmaxwell
{
  namespace
  {
    /// Makes @p value the default of an @p entry for this run, and what the run
    /// has used if it has stored no other.
    void
    keep_default(CaseIdentity      &identity,
                 const std::string &entry,
                 const std::string &value)
    {
      identity.defaults[entry] = value;
      if (identity.values[entry].empty())
        identity.values[entry] = value;
    }

    /// The names of the ports, each as in "Port a/".
    std::vector<std::string>
    stored_ports(const CaseIdentity &identity)
    {
      const std::regex         pattern("(Port .*/)Excite");
      std::vector<std::string> ports;
      std::smatch              parts;
      for (const auto &entry : identity.values)
        if (std::regex_match(entry.first, parts, pattern))
          ports.push_back(parts.str(1));
      return ports;
    }

    /// Version 0.1.0 had no cut cells, and chose nothing by itself.
    void
    keep_defaults_of_first_release(CaseIdentity      &identity,
                                   const unsigned int dim)
    {
      // A later release may have resumed the run, and stored "cut" in vain.
      identity.values.erase("Mesh/Surfaces");
      keep_default(identity, "Mesh/Surfaces", "staircase");
      keep_default(identity,
                   "Mesh/Root cells",
                   std::string("8,8,8").substr(0, 2 * dim - 1));
      keep_default(identity, "Mesh/Geometry level", "2");
      keep_default(identity, "Mesh/Degree", "3");
      keep_default(identity, "Solver/Precision", "double");
      keep_default(identity, "Adaptivity/Strategy", "none");
      for (const std::string &port : stored_ports(identity))
        keep_default(identity, port + "Mode", "te10");
    }

    /// Up to format 3, a port whose Excite was left out had no run, and stored
    /// "false". It gets its run after the others, so that the S-matrix is
    /// whole. But a band of its own would change the frequencies of the stored
    /// spectra, so a port with one stays as it was.
    void
    upgrade_excite(CaseIdentity &identity, CaseIdentity::Entries given)
    {
      std::set<std::string> excited_bands;
      for (const std::string &port : stored_ports(identity))
        if (identity.values[port + "Excite"] != "false")
          excited_bands.insert(given[port + "Frequency range"]);

      for (const std::string &port : stored_ports(identity))
        {
          std::string &stored = identity.values[port + "Excite"];
          if (stored != "false" || !given[port + "Excite"].empty())
            continue;
          const std::string &band = given[port + "Frequency range"];
          if (band.empty() || excited_bands.empty() ||
              excited_bands.count(band) > 0)
            stored.clear();
          else
            keep_default(identity, port + "Excite", "false");
        }
    }

    /// The grid of version 0.1.0, which its checkpoints do not hold. It had no
    /// root planes at currents, and its absorbing layers had sigma alone.
    Grid::Layout
    layout_of_first_release(const CaseDescription &given)
    {
      const Model model(given.model);
      Grid::Plan  plan;
      plan.has_planes_at_currents = false;
      plan.layer_cells            = 3;
      Grid::Layout layout;
      layout.has_former_geometry = true;
      const Grid grid(model, given.mesh.grid, layout, false, plan);
      layout = grid.layout();

      for (unsigned int side = 0; side < 2 * model.dim; ++side)
        {
          const unsigned int          n         = layout.layers[side];
          const std::vector<double>  &lines     = layout.lines[side / 2];
          std::vector<Grid::Stretch> &stretches = layout.stretches[side / 2];

          // Sigma is the mean over each cell of a parabola. Its height is such
          // that a wave which crosses the layer twice at the angle a keeps the
          // part exp(-2 depth cos a) of its amplitude.
          const double depth = std::min(8U, 3 * n);
          for (unsigned int i = 1; i <= n; ++i)
            {
              const std::size_t cell =
                side % 2 ? stretches.size() - 1 - n + i : n - i;
              const double share =
                std::pow(double(i) / n, 3) - std::pow((i - 1.0) / n, 3);
              const double sigma = share * depth * model.units.speed /
                                   (lines[cell + 1] - lines[cell]);
              stretches[cell] = {1, sigma, grid.frequency_shift(), 0};
            }
        }
      return layout;
    }

    /// Reads the grid of format 3, and returns the number that this gave to its
    /// discretisation. That is 3, unless version 0.1.0 has begun the run.
    std::uint32_t
    read_layout(Archive &record, Grid::Layout &layout)
    {
      std::uint32_t discretisation = 0;
      record(discretisation, layout.layers);
      for (unsigned int d = 0; d < 3; ++d)
        record(layout.lines[d], layout.stretches[d]);
      return discretisation;
    }
  } // namespace

  CheckpointHead
  upgrade(const std::uint32_t          format,
          Archive                      record,
          const CaseDescription       &given,
          const Communicator          &communicator,
          const std::filesystem::path &file)
  {
    CheckpointHead head;
    std::string    bytes;
    serialize_entries(record, head.identity.values);
    record(bytes, head.n_batches);
    const bool is_of_first_release =
      format < 3 || read_layout(record, head.layout) < 3;
    FormerState state(format, std::move(bytes));

    // The case must be the same, but for the defaults that have changed. One is
    // that an End time without an Accuracy meant a single run.
    CaseIdentity &identity = head.identity;
    if (is_of_first_release)
      keep_defaults_of_first_release(identity, given.model.domain.dim);
    if (!state.has_passes())
      keep_default(identity, "Solver/Accuracy", "none");
    upgrade_excite(identity, CaseIdentity(given).values);
    identity.check(given, file);

    if (format < 3)
      head.layout = layout_of_first_release(given);
    head.layout.has_former_geometry = true;
    head.layout.has_former_signals  = true;

    // The state does not tell which parts it has, so it is read along the
    // monitors and ports of its pass.
    head.state = state.upgrade(PassSetup(identity.completed(given),
                                         communicator,
                                         head.layout,
                                         state.pass(),
                                         /*keeps_signals=*/false));
    return head;
  }
} // namespace hpmaxwell
