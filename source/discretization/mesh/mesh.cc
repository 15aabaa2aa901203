#include <hpmaxwell/discretization/deal_ii_version.h>
#include <hpmaxwell/discretization/mesh_of.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/grid/grid_tools.h>

#include <deal.II/meshworker/mesh_loop.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>

#include "discretization/cut_geometry/element_links.h"
#include "nonperiodic_accessor.h"
#include "refinement_flags.h"

namespace hpmaxwell
{
  namespace
  {
    /// Lists the root cells in the order of a Z curve, which keeps neighbours
    /// close in memory. It halves a block along its longest axis, and drops the
    /// halves that lie beyond the grid.
    void
    list_roots(const Grid &grid, const Span &block, std::vector<CellId> &roots)
    {
      unsigned int longest = 0;
      for (unsigned int d = 0; d < 3; ++d)
        if (block.begin[d] >= grid.n_roots(d))
          return;
        else if (block.end[d] - block.begin[d] >=
                 block.end[longest] - block.begin[longest])
          longest = d;
      if (block.end[longest] - block.begin[longest] == 1)
        {
          CellId &root = roots.emplace_back();
          std::copy(block.begin.begin(), block.begin.end(), root.index.begin());
          return;
        }

      Span lower = block, upper = block;
      lower.end[longest] = upper.begin[longest] =
        (block.begin[longest] + block.end[longest]) / 2;
      list_roots(grid, lower, roots);
      list_roots(grid, upper, roots);
    }
  } // namespace

  template <int dim>
  MeshOf<dim>::MeshOf(const Geometry     &geometry,
                      const Communicator &communicator,
                      const Kind          kind)
    : Mesh(geometry, communicator, kind)
  {
    using Serial = dealii::Triangulation<dim>;
    // p4est balances across corners, so one process must too.
    const auto smoothing = kind.anisotropic || dim == 1 ?
                             Serial::none :
                             Serial::limit_level_difference_at_vertices;
    if constexpr (dim > 1)
      if (communicator.size > 1)
        {
          using Distributed = dealii::parallel::distributed::Triangulation<dim>;
          tria              = std::make_unique<Distributed>(
            communicator.mpi,
            smoothing,
            Distributed::no_automatic_repartitioning);
        }
    if (!tria)
      tria = std::make_unique<Serial>(smoothing);

    create_roots();
    if (dim > 1 && !kind.anisotropic && !kind.detached)
      join_periodic_sides();
    list_cells();
  }

  template <int dim>
  void
  MeshOf<dim>::create_roots()
  {
    const Grid        &grid = geometry.grid;
    const std::int64_t all  = std::int64_t(1) << 25;
    static_assert(all >= Grid::max_roots);
    list_roots(grid, {{0, 0, 0}, {all, all, all}}, roots);

    // Detached root cells get vertices of their own. deal.II then does not know
    // that they are neighbours, and so allows any difference of level between
    // them. Topology finds these interfaces itself.
    const unsigned int n_corners  = 1U << dim;
    std::size_t        n_vertices = 1;
    for (unsigned int d = 0; d < dim; ++d)
      n_vertices *= grid.n_roots(d) + 1;
    std::vector<dealii::Point<dim>> vertices(
      kind.detached ? roots.size() * n_corners : n_vertices);
    std::vector<dealii::CellData<dim>> descriptions(roots.size());
    for (std::size_t r = 0; r < roots.size(); ++r)
      for (unsigned int corner = 0; corner < n_corners; ++corner)
        {
          dealii::Point<dim> point;
          std::size_t        shared = 0;
          for (int d = dim - 1; d >= 0; --d)
            {
              const std::size_t line = roots[r].index[d] + (corner >> d & 1);
              point[d]               = grid.lines(d)[line];
              shared                 = shared * (grid.n_roots(d) + 1) + line;
            }
          const std::size_t vertex =
            kind.detached ? r * n_corners + corner : shared;
          vertices[vertex]                 = point;
          descriptions[r].vertices[corner] = vertex;
        }
    tria->create_triangulation(vertices, descriptions, dealii::SubCellData());
  }

  template <int dim>
  void
  MeshOf<dim>::join_periodic_sides()
  {
    const Grid     &grid = geometry.grid;
    const CellIndex index(grid, roots);
    std::vector<dealii::GridTools::PeriodicFacePair<Iterator>> pairs;
    for (unsigned int d = 0; d < dim; ++d)
      for (std::uint32_t r = 0;
           grid.model.domain.is_periodic(d) && r < roots.size();
           ++r)
        if (CellId opposite = roots[r]; opposite.index[d] == 0)
          {
            opposite.index[d] = grid.n_roots(d) - 1;
            index.for_each(opposite.span(), [&](const std::uint32_t other) {
              auto &pair       = pairs.emplace_back();
              pair.cell[0]     = Iterator(tria.get(), 0, r);
              pair.cell[1]     = Iterator(tria.get(), 0, other);
              pair.face_idx[0] = 2 * d;
              pair.face_idx[1] = 2 * d + 1;
              pair.orientation = deal_ii_version::standard_orientation;
            });
          }
    if (!pairs.empty())
      tria->add_periodicity(pairs);
  }

  /// Walks down deal.II's tree of cells and names each active one by its levels
  /// and indices. @p family has the axes along which the parent was bisected,
  /// or is zero if the siblings cannot merge on this process.
  template <int dim>
  void
  MeshOf<dim>::list_leaves(const Iterator    &cell,
                           const CellId      &id,
                           const unsigned int family)
  {
    if (!cell->has_children())
      {
        if (cell->is_locally_owned())
          {
            own.push_back(id);
            own_iterators.push_back(cell);
            families.push_back(family);
          }
        else if (cell->is_ghost())
          {
            ghosts.push_back(id);
            ghost_iterators.push_back(cell);
          }
        return;
      }

    const unsigned int axes       = std::uint8_t(cell->refinement_case()),
                       n_children = cell->n_children();
    bool complete                 = true;
    for (unsigned int i = 0; i < n_children; ++i)
      complete = complete && !cell->child(i)->has_children() &&
                 cell->child(i)->is_locally_owned();
    for (unsigned int i = 0; i < n_children; ++i)
      {
        // deal.II numbers the children with the lowest bisected axis running
        // fastest, except that z runs fastest if x and z are bisected.
        unsigned int halves = axes == 0b101 ? (i >> 1 | (i & 1) << 1) : i;
        CellId       child  = id;
        for (unsigned int d = 0; d < dim; ++d)
          if (axes >> d & 1)
            {
              ++child.level[d];
              child.index[d] = 2 * child.index[d] + (halves & 1);
              halves >>= 1;
            }
        list_leaves(cell->child(i), child, complete ? axes : 0);
      }
  }

  template <int dim>
  void
  MeshOf<dim>::list_cells()
  {
    current.reset();
    own.clear();
    ghosts.clear();
    own_iterators.clear();
    ghost_iterators.clear();
    families.clear();
    for (std::size_t r = 0; r < roots.size(); ++r)
      list_leaves(Iterator(tria.get(), 0, r), roots[r], 0);

    numbers.assign(tria->n_active_cells(),
                   dealii::numbers::invalid_unsigned_int);
    std::uint32_t next = 0;
    for (const auto *iterators : {&own_iterators, &ghost_iterators})
      for (const Iterator &cell : *iterators)
        numbers[cell->active_cell_index()] = next++;
  }

  template <int dim>
  void
  MeshOf<dim>::change(const std::vector<Flag> &flags, Observer *observer)
  {
    AssertDimension(flags.size(), own.size());
    for (std::size_t c = 0; c < own.size(); ++c)
      if (flags[c].cut)
        own_iterators[c]->set_refine_flag(dealii::RefinementCase<dim>(
          kind.anisotropic ? flags[c].cut : (1U << dim) - 1));
      else if (flags[c].merge)
        own_iterators[c]->set_coarsen_flag();
    if (dim == 3 && kind.anisotropic &&
        std::any_of(flags.begin(), flags.end(), [](const Flag &flag) {
          return flag.merge;
        }))
      postpone_early_merges<dim>(*topology(), own_iterators, families);
    if (communicator.size > 1)
      assume_foreign_merges(*tria);
    else if (!tria->get_periodic_face_map().empty())
      balance_periodic_sides(*tria, geometry.grid, own, own_iterators);

    if (observer)
      {
        tria->prepare_coarsening_and_refinement();
        observer->before_change();
      }
    tria->execute_coarsening_and_refinement();
    list_cells();
    if (observer)
      observer->after_change();
  }

  template <int dim>
  void
  MeshOf<dim>::repartition(const std::vector<unsigned int> &weights)
  {
    if constexpr (dim > 1)
      if (auto *distributed =
            dynamic_cast<dealii::parallel::distributed::Triangulation<dim> *>(
              tria.get()))
        {
          const boost::signals2::scoped_connection connection =
            tria->signals.weight.connect([&](const Iterator &cell, auto) {
              return weights[number(*cell)];
            });
          distributed->repartition();
          list_cells();
        }
  }

  template <int dim>
  std::shared_ptr<const Topology>
  MeshOf<dim>::topology()
  {
    if (current)
      return current;

    std::vector<CellId> ids = own;
    ids.insert(ids.end(), ghosts.begin(), ghosts.end());
    std::vector<unsigned int> owners;
    owners.reserve(ghosts.size());
    for (const Iterator &ghost : ghost_iterators)
      owners.push_back(ghost->subdomain_id());
    if (geometry.cut->has_facets() && communicator.size > 1)
      add_distant_ghosts(*geometry.cut, communicator, ids, owners);
    const auto fresh = std::make_shared<Topology>(geometry,
                                                  communicator,
                                                  std::move(ids),
                                                  std::move(owners));

    // mesh_loop() visits each interface once, hanging faces included. Periodic
    // ones are hidden from it, and are left to Topology::connect().
    using namespace dealii::MeshWorker;
    using Active     = typename NonPeriodicAccessor<dim>::Iterator;
    using Interfaces = std::vector<Topology::Interface>;
    Interfaces interfaces;
    interfaces.reserve(own.size() * dim);
    const auto face_worker = [&](const Active      &cell,
                                 const unsigned int face,
                                 unsigned int,
                                 const Active &neighbor,
                                 unsigned int,
                                 unsigned int,
                                 NoScratch &,
                                 Interfaces &found) {
      found.push_back({number(*cell), number(*neighbor), std::uint8_t(face)});
    };
    mesh_loop(
      NonPeriodicAccessor<dim>::begin(*tria),
      NonPeriodicAccessor<dim>::end(*tria),
      nullptr,
      [&](const Interfaces &found) {
        interfaces.insert(interfaces.end(), found.begin(), found.end());
      },
      NoScratch(),
      Interfaces(),
      assemble_own_interior_faces_once | assemble_ghost_faces_both,
      nullptr,
      face_worker);

    fresh->connect(interfaces, kind.detached);
    return current = fresh;
  }

  template <int dim>
  std::string
  MeshOf<dim>::save() const
  {
    std::ostringstream state;
    if (kind.anisotropic)
      {
        boost::archive::binary_oarchive archive(state);
        tria->save(archive, 0);
      }
    return state.str();
  }

  template <int dim>
  void
  MeshOf<dim>::load(const std::string &state)
  {
    std::istringstream              stream(state);
    boost::archive::binary_iarchive archive(stream);
    tria->load(archive, 0);
    list_cells();
  }

  template class MeshOf<1>;
  template class MeshOf<2>;
  template class MeshOf<3>;

  std::unique_ptr<Mesh>
  Mesh::create(const Geometry     &geometry,
               const Communicator &communicator,
               const Kind          kind)
  {
    const unsigned int dim = geometry.grid.dim;
    if (communicator.size > 1 &&
        (dim == 1 || kind.anisotropic || kind.detached))
      throw InputError(
        message("several MPI processes cannot share ",
                dim == 1 ? "a case of Dimension 1" :
                kind.detached ?
                           "a mesh with Hanging nodes = any level" :
                           "a mesh that is bisected anisotropically "
                           "(Anisotropic = h or hp, or a Level for each axis)",
                ". Run it without mpirun: one process uses every core."));
    if (dim == 1)
      return std::make_unique<MeshOf<1>>(geometry, communicator, kind);
    if (dim == 2)
      return std::make_unique<MeshOf<2>>(geometry, communicator, kind);
    return std::make_unique<MeshOf<3>>(geometry, communicator, kind);
  }
} // namespace hpmaxwell
