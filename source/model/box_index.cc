#include "box_index.h"

// Boost 1.74 warns of deprecated headers that it includes itself.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

namespace hpmaxwell
{
  namespace
  {
    namespace geometry = boost::geometry;

    using IndexedBox = geometry::model::box<
      geometry::model::point<double, 3, geometry::cs::cartesian>>;
    using NumberedBox = std::pair<IndexedBox, unsigned int>;

    IndexedBox
    indexed(const Box &box)
    {
      return {{box.lower[0], box.lower[1], box.lower[2]},
              {box.upper[0], box.upper[1], box.upper[2]}};
    }
  } // namespace

  struct BoxIndex::Tree
  {
    geometry::index::rtree<NumberedBox, geometry::index::linear<16>> boxes;
  };

  BoxIndex::BoxIndex(const std::vector<Box> &boxes)
  {
    std::vector<NumberedBox> numbered;
    numbered.reserve(boxes.size());
    for (const Box &box : boxes)
      numbered.emplace_back(indexed(box), numbered.size());
    tree = std::make_shared<Tree>(Tree{{numbered.begin(), numbered.end()}});
  }

  std::vector<unsigned int>
  BoxIndex::meeting(const Box &box) const
  {
    std::vector<unsigned int> found;
    tree->boxes.query(geometry::index::intersects(indexed(box)),
                      boost::make_function_output_iterator(
                        [&](const NumberedBox &entry) {
                          found.push_back(entry.second);
                        }));
    std::sort(found.begin(), found.end());
    return found;
  }
} // namespace hpmaxwell
