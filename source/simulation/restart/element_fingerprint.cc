#include "element_fingerprint.h"

#include "discretization/cut_elements/stored_elements.h"

namespace hpmaxwell
{
  namespace
  {
    /// A sum of the elements' volumes and axes. The weights are arbitrary, and
    /// differ so that no exchange of two elements or two axes goes unseen.
    double
    fingerprint_of_elements(const Space &space)
    {
      return space.communicator.sum(space.n_cells, [&](const std::size_t c) {
        double sum = 0;
        for (const StoredElement &element : StoredElements(space, c))
          {
            double own = element.geometry.volume /
                         space.grid.measure(space.topology->extent(c));
            for (unsigned int a = 0; a < space.grid.dim; ++a)
              {
                const Point &axis = element.basis().frame.axes[a];
                own +=
                  std::sqrt(2.0 + a) * dot(axis, {0.3, 0.5, 0.7}) / norm(axis);
              }
            sum += (2 + std::sin(element.index)) * own;
          }
        return sum;
      });
    }
  } // namespace

  void
  check_fingerprint_of_elements(const Space                 &space,
                                Archive                     &archive,
                                const std::filesystem::path &file)
  {
    if (!space.topology->cut.has_facets() ||
        !space.grid.layout().cut_elements.empty())
      return;
    double stored = 0;
    archive(stored);
    if (std::abs(stored - fingerprint_of_elements(space)) > 1e-4)
      throw InputError(
        "the checkpoint " + file.string() +
        " has other cut cells than this program finds. Resume it with the "
        "program and on the kind of machine that wrote it.");
  }
} // namespace hpmaxwell
