#include "contacts.h"

#include <boost/pending/disjoint_sets.hpp>

#include <map>

#include "model/box_index.h"
#include "opencascade.h"

namespace hpmaxwell
{
  Box
  contact_box(const TopoDS_Shape &shape)
  {
    const Bnd_Box around = box_around(shape);
    const Box box{to_point(around.CornerMin()), to_point(around.CornerMax())};
    return box.grown(contact_distance * norm(box.size()));
  }

  ContactPairs
  meeting_pairs(const std::vector<Box> &boxes)
  {
    const BoxIndex index(boxes);
    ContactPairs   pairs;
    for (std::size_t a = 0; a < boxes.size(); ++a)
      for (const std::size_t b : index.meeting(boxes[a]))
        if (a < b)
          pairs.emplace_back(a, b);
    return pairs;
  }

  std::vector<std::vector<std::size_t>>
  connected_sets(const std::size_t n, const ContactPairs &pairs)
  {
    boost::disjoint_sets_with_storage<> joined(n);
    for (const auto &[a, b] : pairs)
      joined.union_set(a, b);

    std::vector<std::vector<std::size_t>> sets;
    std::map<std::size_t, std::size_t>    by_root;
    for (std::size_t i = 0; i < n; ++i)
      {
        const auto [place, is_new] =
          by_root.try_emplace(joined.find_set(i), sets.size());
        if (is_new)
          sets.emplace_back();
        sets[place->second].push_back(i);
      }
    return sets;
  }
} // namespace hpmaxwell
