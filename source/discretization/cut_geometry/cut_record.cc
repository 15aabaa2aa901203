#include "cut_record.h"

namespace hpmaxwell
{
  namespace
  {
    /// Saves or loads a list. @p transfer names each member of an entry, so
    /// that the format depends on no padding, and on no later change of its
    /// type.
    template <typename Entry, typename Transfer>
    void
    serialize_list(Archive            &archive,
                   std::vector<Entry> &list,
                   const Transfer     &transfer)
    {
      std::uint64_t size = list.size();
      archive(size);
      list.resize(size);
      for (Entry &entry : list)
        transfer(entry);
    }

    /// The same for a map whose keys are cells.
    template <typename Value, typename Transfer>
    void
    serialize_map(Archive                 &archive,
                  std::map<CellId, Value> &map,
                  const Transfer          &transfer)
    {
      std::vector<std::pair<CellId, Value>> list(map.begin(), map.end());
      serialize_list(archive, list, [&](std::pair<CellId, Value> &entry) {
        archive(entry.first.index, entry.first.level);
        transfer(entry.second);
      });
      map = {list.begin(), list.end()};
    }
  } // namespace

  CutRecord
  CutRecord::load(const std::string &bytes)
  {
    Archive   archive(bytes);
    CutRecord record;
    record.serialize(archive);
    return record;
  }

  std::string
  CutRecord::save() const
  {
    Archive archive;
    CutRecord(*this).serialize(archive);
    return archive.bytes();
  }

  void
  CutRecord::refuse()
  {
    throw InputError(
      "the surfaces of this case divide its cells into other pieces than the "
      "checkpoint describes. Has the file of a part changed since?");
  }

  void
  CutRecord::serialize(Archive &archive)
  {
    serialize_list(archive, facetings, [&](Faceting &faceting) {
      archive(faceting.region, faceting.angle, faceting.length);
    });
    serialize_map(archive, bisections, [&](unsigned int &axes) {
      archive(axes);
    });

    std::vector<CellId> ids(finest.begin(), finest.end());
    serialize_list(archive, ids, [&](CellId &id) {
      archive(id.index, id.level);
    });
    finest = {ids.begin(), ids.end()};
    archive(is_bisected);

    serialize_map(archive, cells, [&](Cell &cell) {
      serialize_list(archive, cell.seams, [&](Seam &seam) {
        archive(seam.plane.normal,
                seam.plane.offset,
                seam.point,
                seam.outwards,
                seam.is_whole);
      });
      serialize_list(archive, cell.pieces, [&](Piece &piece) {
        archive(piece.material,
                piece.volume,
                piece.host_cell.index,
                piece.host_cell.level,
                piece.host_piece);
      });
      serialize_list(archive, cell.frames, [&](Frame &frame) {
        archive(frame.dim, frame.center, frame.axes);
      });
    });

    serialize_list(archive, lost, [&](PieceMerging::LostLayer &layer) {
      archive(layer.position,
              layer.material,
              layer.is_gap,
              layer.thickness,
              layer.volume,
              layer.effect,
              layer.is_speck);
    });
    serialize_list(archive, gaps, [&](MetalGap &gap) {
      archive(gap.bounds, gap.position, gap.width, gap.effect, gap.is_kept);
    });
  }
} // namespace hpmaxwell
