#pragma once

#include <hpmaxwell/model/faceting.h>
#include <hpmaxwell/model/placement.h>

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

namespace hpmaxwell
{
  struct StepDocument;
  struct StepImprint;

  /**
   * The solids that one object takes from a STEP file, through OpenCASCADE, in
   * their place in the case. Lengths are in the case's unit, and every
   * complaint is an InputError. A file is read once for all its objects.
   */
  class StepSolids
  {
  public:
    /// Takes the solids that @p selection names or numbers, split by commas, or
    /// all. Without the length of a @p millimetre, the file's unit counts as
    /// the case's.
    StepSolids(const std::filesystem::path &file,
               const std::string           &selection,
               const Placement             &place,
               std::optional<double>        millimetre);

    /// Imprints the solids of @p all objects on those that they touch, within
    /// an object and between objects. See SolidGroup for the reason.
    static void
    imprint(const std::vector<StepSolids *> &all);

    /// Their surface for the angle and the length of a Faceting.
    /// FacetedShape::former_facets() says what @p is_former is for.
    std::vector<Facet>
    facets(double angle, double length, bool is_former) const;

    /// The same for all objects whose solids may share faces, and null if these
    /// share none.
    const void *
    group() const
    {
      return shared.get();
    }

    std::optional<double> volume; ///< If there is one solid.

    /// The diagonal of a box around them, and around the rest of their group.
    double size = 0;

    /// The numbers in the file, from 1, of those that could not be imprinted.
    std::vector<std::size_t> failures;

  private:
    friend struct StepImprint;

    std::shared_ptr<StepDocument> document;
    std::set<std::size_t>         chosen; ///< Of the document's bodies.

    /// A point x of the document lies at `place(scale * x)` in the case.
    Placement place;
    double    scale = 1;

    double own_size = 0; ///< The diagonal of a box around these solids alone.

    std::shared_ptr<StepImprint> shared;

    /// By chosen body: its number in the shared SolidGroup.
    std::map<std::size_t, std::size_t> numbers;
  };
} // namespace hpmaxwell
