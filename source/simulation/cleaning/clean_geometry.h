#pragma once

#include <hpmaxwell/discretization/geometry.h>

#include "simulation/setup/case_description.h"

namespace hpmaxwell
{
  /**
   * The step that rids a case of near-coincidences, which would leave slivers
   * and shorten the time step as much.
   *
   * It turns upright what is all but upright, and brings faces that nearly lie
   * in one plane into it. A thin medium is so left out, and a thin perfect
   * conductor becomes a sheet. Layers between curved or slanted surfaces are
   * found by cut cells. One rule holds for all: nothing changes unless
   * Sensitivity puts its effect below Domain::geometry_tolerance.
   */
  struct CleanGeometry
  {


    /// By how much a resonance of a @p quality magnifies a change.
    static double
    gain(const double quality)
    {
      return std::max(1.0, quality / 10);
    }

    /// The tolerance of a case with this @p model, and that @p gain.
    static double
    tolerance(const CaseDescription &description,
              const Model           &model,
              double                 gain);

    /// The clean form of a @p description. Its @p model is replaced by that of
    /// the result, if they differ.
    CaseDescription
    clean(CaseDescription description, std::unique_ptr<Model> &model);

    /// Cut cells cannot hold every layer that is above the tolerance. Up to
    /// this effect a lost one counts as an error, and beyond it is a warning.
    static double
    most_lost(const Domain &domain);

    /// Takes note of the layers that cut cells have left out.
    void
    add_lost_layers(const Geometry &geometry);

    /// The report: a line for each of the first changes, and their effect.
    std::vector<std::string>
    report() const;

    std::vector<std::string> changes;   ///< In words.
    double                   error = 0; ///< About their effect on the results.

  private:
    CaseDescription
    straighten(const CaseDescription  &description,
               std::unique_ptr<Model> &model);
    CaseDescription
    merge_planes(const CaseDescription  &description,
                 std::unique_ptr<Model> &model);
  };

  /// What to do about an object of a medium with a small @p thickness that
  /// matters.
  std::string
  remedy_for_layer(const Model &model, unsigned int material, double thickness);
} // namespace hpmaxwell
