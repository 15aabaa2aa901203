#include "memory_estimate.h"

#include <hpmaxwell/kernels/table.h>
#include <hpmaxwell/model/shape.h>

#include <iomanip>
#include <set>

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/edge_functions/edge_space.h"
#include "discretization/edge_geometry/segments.h"

// The test test_the_printed_memory_is_true holds the numbers of this file.
namespace hpmaxwell
{
  namespace
  {
    /// What a cut cell of degree 2 takes in 3D, with its matrices.
    constexpr double per_cut_cell = 3e4;

    /// A facet, its copy in a tree, and its edges.
    constexpr double per_facet = 250;

    /// Adds up the matrices of edge functions. Cells that are alike share
    /// theirs, so each kind of cell and of contact counts once.
    class EdgeMemory
    {
    public:
      EdgeMemory(const Topology &topology, const ModesOfCell &n)
        : topology(topology)
        , edges(*topology.geometry.edges())
        , n(n)
        , bases(topology.n_owned, none)
      {
        for (std::uint32_t c = 0; c < topology.n_owned; ++c)
          if (topology.layouts[c].has_edges())
            add_basis(c);
        for (std::uint32_t c = 0; c < topology.n_owned; ++c)
          if (bases[c] != none)
            add_cell(c);
        add_groups();
      }

      double bytes = 0;

    private:
      /// The number of a cell's functions, and so of the rows of its matrices.
      double
      n_numbers(const std::uint32_t cell) const
      {
        return cell < topology.n_owned && bases[cell] != none ?
                 n_components * topology.layouts[cell].n_edge_modes(n(cell)) :
                 0;
      }

      /// The EdgeBasis::parts of a cell, up to ten for each edge.
      double
      parts(const std::uint32_t cell) const
      {
        const auto &[x, y, z] = topology.layouts[cell].n_edges;
        return 10 * (x + y + z) * sizeof(EdgeBasis::FunctionPart);
      }

      void
      add_basis(const std::uint32_t c)
      {
        const auto [place, is_new] =
          keys.try_emplace(basis_key(edges, topology.ids[c], n(c)),
                           keys.size());
        bases[c] = place->second;
        if (is_new)
          bytes += 5 * sizeof(double) * std::pow(n_numbers(c), 2) + parts(c);
      }

      void
      add_cell(const std::uint32_t c)
      {
        // A sparse block has a column for two of three numbers, in both fluxes.
        constexpr double per_entry =
          2.0 / 3 * 2 * sizeof(kernels::EdgeColumn) / n_components;
        const double               own          = n_numbers(c);
        std::vector<std::uint32_t> surroundings = {bases[c]};
        for (unsigned int face = 0; face < 2 * topology.grid.dim; ++face)
          {
            const auto add_contact = [&](const std::uint32_t beyond,
                                         const double        other) {
              surroundings.push_back(beyond);
              // Its integrals, its block, and the projections of its traces.
              if (contacts.insert({bases[c], face, beyond}).second)
                bytes += own * (2 * own + other) + per_entry * own * other / 2 +
                         1.2 * parts(c);
            };
            const Topology::Neighbors all = topology.neighbors(c, face);
            if (all.begin() == all.end())
              add_contact(none, 0);
            for (const Topology::Neighbor &other : all)
              if (other.wall || n_numbers(other.cell) == 0)
                add_contact(none, 0);
              else
                add_contact(bases[other.cell], n_numbers(other.cell));
          }
        if (cells.insert(surroundings).second)
          bytes += per_entry * own * own;

        // The terms of its traces, and its room in a group.
        bytes += 1500 + 60 * own;

        // Along a uniform edge, the groups share their projection.
        const CellEdge edge = edges.of(topology.ids[c])[0];
        const auto [u, v]   = edges.line(topology.ids[c], edge);
        if (projected.insert({bases[c], u, v}).second)
          bytes += 60 * own;
      }

      /**
       * Where cells touch several edges, an array of objects is one group,
       * whose Cholesky factor fills in. For a plane array of s segments it has
       * about 1.2 s^1.3 blocks for each field. A block couples the modes along
       * the edges only if these have different axes.
       */
      void
      add_groups()
      {
        const Communicator     &communicator = topology.communicator;
        std::vector<CellAtEdge> own, all;
        for (std::uint32_t c = 0; c < topology.n_owned; ++c)
          if (bases[c] != none)
            own.push_back({topology.ids[c], n(c), 1, 1, communicator.rank, c});
        for (const std::vector<CellAtEdge> &some : communicator.gather(own))
          all.insert(all.end(), some.begin(), some.end());

        std::set<std::pair<std::size_t, Cache::Key>> known;
        for (const auto &[members, segments] : group_segments(edges, all))
          {
            const bool is_held =
              std::any_of(members.begin(),
                          members.end(),
                          [&](const CellAtEdge &cell) {
                            return cell.owner == communicator.rank;
                          });
            if (!is_held || segments.size() < 16 ||
                !known
                   .emplace(segments.size(),
                            basis_key(edges, members[0].id, members[0].n))
                   .second)
              continue;
            unsigned int axes = 0, n_kinds = 2;
            for (const CellAtEdge &cell : members)
              for (const CellEdge &edge : edges.of(cell.id))
                {
                  axes |= 1U << edge.axis;
                  if (edge.potentials[0][1].amplitude != 0.0 ||
                      edge.potentials[1][1].amplitude != 0.0)
                    n_kinds = 3;
                }
            double entries = 0;
            for (const Segment &segment : segments)
              entries += n_kinds * n_kinds * segment.n *
                         (__builtin_popcount(axes) > 1 ? segment.n : 1);

            // An entry is in the factor, and in two substitutions.
            bytes += 55 * 2 * entries * 1.2 * std::pow(segments.size(), 0.3);
          }
      }

      const Topology    &topology;
      const Edges       &edges;
      const ModesOfCell &n;

      std::vector<std::uint32_t>             bases; ///< By own cell.
      std::map<Cache::Key, std::uint32_t>    keys;
      std::set<std::array<std::uint32_t, 3>> contacts;
      std::set<std::vector<std::uint32_t>>   cells;
      std::set<std::array<std::int64_t, 3>>  projected;
    };

    /// A lossy wall takes the trace of two components, and lifts them.
    double
    wall_bytes(const Topology     &topology,
               const std::uint32_t cell,
               const Extents      &n)
    {
      const CellLayout &layout = topology.layouts[cell];
      if (layout.n_wall_blocks == 0)
        return 0;
      constexpr double per_entry = 2 * 2 * 16;
      if (layout.is_cut())
        return per_entry * layout.block_size(n) * n[0] * n[1];
      double n_walls = 0;
      for (const Topology::Neighbor &other : topology.neighbors(cell))
        n_walls += other.wall;
      return n_walls * per_entry *
             (n_entries(n) + n[0] * layout.n_edge_modes(n));
    }

    /// Whether the mesh sees a facet, on whose two sides lie the @p points.
    bool
    is_seen(const Model                &model,
            const unsigned int          object,
            const std::array<Point, 2> &points)
    {
      const Scene &scene = model.scene;
      return model.domain.box.contains(points[0]) &&
             (scene.objects()[object].volume == 0. ?
                scene.blocks(points[0], points[1]) :
                scene.material_at(points[0]) != scene.material_at(points[1]));
    }
  } // namespace

  double
  cut_cell_bytes(const Topology &topology, const ModesOfCell &n)
  {
    double bytes = 0;
    for (std::uint32_t c = 0; c < topology.n_owned; ++c)
      if (topology.layouts[c].is_cut())
        bytes += topology.geometry.matrix_bytes(topology.ids[c], n(c));
    return topology.communicator.sum(bytes);
  }

  double
  metal_bytes(const Topology &topology, const ModesOfCell &n)
  {
    double bytes =
      topology.geometry.edges() ? EdgeMemory(topology, n).bytes : 0;
    for (std::uint32_t c = 0; c < topology.n_owned; ++c)
      bytes += wall_bytes(topology, c, n(c));
    return topology.communicator.sum(bytes);
  }

  double
  program_bytes(const Grid &grid, const Communicator &communicator)
  {
    return (1.6e8 + 7e4 * grid.model.scene.objects().size()) *
           communicator.size;
  }

  double
  counted_bytes(const double        bytes,
                const Grid         &grid,
                const Communicator &communicator,
                const double        of_buffers)
  {
    const double program = program_bytes(grid, communicator);
    return bytes > program ? bytes + program + of_buffers : bytes;
  }

  void
  refuse_too_fine_surfaces(const Grid               &grid,
                           const Communicator       &communicator,
                           const CutCells::Settings &settings,
                           const unsigned int        level)
  {
    const Model &model   = grid.model;
    const Box   &domain  = model.domain.box;
    const double n_modes = settings.degree + 1;
    double       n_cells = 0;
    for (unsigned int o = 0; o < model.scene.objects().size(); ++o)
      {
        // The level is chosen as CutGeometry chooses it for its facets.
        const Box   &bounds = model.scene.objects()[o].bounds;
        unsigned int finest = level;
        for (const auto &[region, levels] : settings.regions)
          if (region.contains(bounds.intersection(domain)))
            finest =
              std::max<unsigned int>({finest, levels[0], levels[1], levels[2]});
        if (finest < 3 || grid.dim < 3 || !bounds.meets(domain))
          continue;

        const double root = typical_size(grid, bounds);
        for (const Facet &facet : std::vector(
               model.scene.shape(o)
                 .facets({domain.grown(norm(domain.size()) / 16), 0.25, root})
                 .value()))
          {
            const auto &[a, b, c] = facet;
            const Point  normal   = area_vector(facet);
            const double area     = norm(normal);
            // Faces that are normal to an axis mostly lie in root planes.
            if (std::max({std::abs(normal[0]),
                          std::abs(normal[1]),
                          std::abs(normal[2])}) >= (1 - 1e-9) * area)
              continue;
            const Box    box  = Box{a, a}.hull({b, b}).hull({c, c});
            const Point  mean = 1.0 / 3 * (a + b + c);
            const double crossed =
              area /
              std::pow(std::ldexp(typical_size(grid, box), -int(finest)), 2);

            // The true surface lies within 1/32 of a root cell of the facet.
            const Point step = root / 16 / area * normal;
            if (is_seen(model, o, {mean - step, mean + step}))
              n_cells += crossed / 2;
            else if (norm(box.size()) < 2 * root)
              n_cells +=
                crossed * 2 * n_modes * n_modes * per_facet / per_cut_cell;
          }
      }
    check_cut_cells(grid, n_cells, settings.memory / communicator.size);
  }

  void
  check_cut_cells(const Grid &grid, const double n_cells, const double memory)
  {
    const double bytes = n_cells * per_cut_cell / (grid.dim == 2 ? 4 : 1);
    if (bytes > memory)
      throw InputError(
        message(std::setprecision(3),
                "surfaces cut more than ",
                long(n_cells),
                " cells, which would need ",
                bytes / 1e9,
                " GB of memory in each process, and the limit is ",
                memory / 1e9,
                " GB (Solver/Memory limit). Lower Mesh/Geometry "
                "level or Root cells, or the Level of a "
                "Refinement."));
  }
} // namespace hpmaxwell
