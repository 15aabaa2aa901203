#include "cut_patches.h"
#include "frames.h"
#include "parallel_vtu.h"

namespace hpmaxwell
{
  namespace
  {
    /// The walls between whole cells, each from the cell below it.
    std::vector<Box>
    find_sheets(const Space &space)
    {
      const Topology  &topology = *space.topology;
      std::vector<Box> sheets;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        for (unsigned int d = 0; d < space.grid.dim; ++d)
          for (const Topology::Neighbor &other :
               topology.neighbors(c, 2 * d + 1))
            if (other.wall && topology.layouts[c].is_whole() &&
                topology.layouts[other.cell].is_whole())
              {
                const Box own = space.grid.box(topology.ids[c]);
                Box       face =
                  own.intersection(space.grid.box(topology.ids[other.cell]));
                face.lower[d] = face.upper[d] = own.upper[d];
                sheets.push_back(face);
              }
      return sheets;
    }

    /// The faces of own elements that are walls, or that part two materials.
    std::vector<const CutFace *>
    find_surfaces(const Space &space)
    {
      std::vector<const CutFace *> found;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        for (const StoredElement &element : StoredElements(space, c))
          for (const auto &[f, side] : element.geometry.faces)
            if (const CutFace &face = space.topology->cut.faces[f];
                face.beyond == CutFace::Beyond::wall ||
                (side == 1 &&
                 space.topology->cut.elements[face.elements[0]].material !=
                   element.geometry.material))
              found.push_back(&face);
      return found;
    }

    /// Appends an own cell. A cut one is shown by its parts, from the cell in
    /// its lower corner.
    void
    add_cell(const Space           &space,
             const std::uint32_t    cell,
             std::vector<VtuPatch> &patches)
    {
      const Topology              &topology = *space.topology;
      const CellId                &id       = topology.ids[cell];
      const std::vector<Material> &materials =
        space.grid.model.scene.materials();
      const auto add = [&](VtuPatch patch, const unsigned int material) {
        patch.scalars = cell_values(space,
                                    cell,
                                    {float(materials[material].metal),
                                     float(space.grid.n_absorbing_axes(id) > 0),
                                     float(topology.cut_box(cell) != none)},
                                    material);
        patches.push_back(std::move(patch));
      };
      if (topology.cut_box(cell) == none)
        return add({space.grid.box(id), 1, {}, {}}, topology.materials[cell]);

      // A gap that was too thin to keep lies between metal, so there is one.
      const unsigned int metal =
        std::find_if(materials.begin(),
                     materials.end() - 1,
                     [](const Material &m) { return m.metal; }) -
        materials.begin();
      if (topology.extent(cell).span().begin == id.span().begin)
        for_each_part(topology.cut,
                      topology.cut_box(cell),
                      [&](const std::uint32_t element, const Polyhedron &part) {
                        for (const VtuPatch &patch :
                             patches_of(part, space.grid.dim))
                          add(patch,
                              element == none ?
                                metal :
                                topology.cut.elements[element].material);
                      });
    }
  } // namespace

  std::vector<std::filesystem::path>
  write_mesh(
    const Space                 &space,
    const std::filesystem::path &stem,
    const std::function<void(const std::vector<std::filesystem::path> &)>
      &announce)
  {
    const unsigned int dim = space.grid.dim;

    const std::vector<Box>             sheets   = find_sheets(space);
    const std::vector<const CutFace *> surfaces = find_surfaces(space);
    std::vector<unsigned int>          cell_points,
      wall_points(sheets.size(), 1U << (dim - 1));
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      cell_points.push_back((space.topology->cut_box(c) == none ? 1 : 500)
                            << dim);
    for (const CutFace *face : surfaces)
      wall_points.push_back(4 * face->triangles.size());
    const bool      has_sheets = space.communicator.any(!wall_points.empty());
    const VtuPieces cells(space.communicator, stem, cell_points),
      walls(space.communicator, stem.string() + "-walls", wall_points);
    std::vector<std::filesystem::path> all = cells.files;
    if (has_sheets)
      all.insert(all.end(), walls.files.begin(), walls.files.end());
    announce(all);

    std::vector<std::filesystem::path> files = {cells.write(
      {dim, false, {}, cell_arrays(dim, {"metal", "absorbing", "cut"})},
      [&](const std::size_t c, std::vector<VtuPatch> &patches) {
        add_cell(space, c, patches);
      })};

    const auto add_wall = [&](const std::size_t      i,
                              std::vector<VtuPatch> &patches) {
      if (i < sheets.size())
        return patches.push_back({sheets[i], 1, {}, {1}});
      const CutFace &face = *surfaces[i - sheets.size()];
      for (const Facet &triangle : face.triangles)
        if (std::optional<VtuPatch> patch = patch_of(triangle, dim))
          patches.emplace_back(std::move(*patch)).scalars = {
            float(face.beyond == CutFace::Beyond::wall)};
    };
    if (has_sheets)
      files.push_back(walls.write({dim - 1, false, {}, {"metal"}}, add_wall));
    return files;
  }
} // namespace hpmaxwell
