#pragma once

#include "port_errors.h"

namespace hpmaxwell
{
  /**
   * Where each column of the S-matrix comes from. A port with Excite = true has
   * a run of its own. One that leaves the entry out has one too, unless an
   * isometry of the device takes a port with a run to it. If that takes each
   * port i to p(i), and its mode to s(i) times the other's, then
   * \f$S_{p(i) p(j)} = s(i) s(j) S_{ij}\f$.
   *
   * Reciprocity saves no run, as it tells of no reflection.
   */
  class PortRuns
  {
  public:
    explicit PortRuns(const Model &model);

    /// The ports whose columns follow from that of the port @p original.
    std::vector<std::size_t>
    images_of(std::size_t original) const;

    /// The measured @p columns, by port, with those that follow from them.
    /// One that is not known is empty.
    std::vector<ScatteringColumn>
    complete(std::vector<ScatteringColumn> columns) const;

    /// The ports with runs, in the order of these. Those that the user has
    /// excited come first.
    std::vector<const Port *> excited;

    /// By port, whether it is a part of the device: lumped, with an Impedance,
    /// and not excited.
    std::vector<bool> is_resistor;

  private:
    /// What an isometry does to the ports.
    struct Permutation
    {
      std::vector<std::size_t> images;
      std::vector<double>      signs;
    };

    /// A column that follows from another.
    struct Image
    {
      std::size_t original;
      Permutation permutation;
    };

    std::vector<Image> images;
  };
} // namespace hpmaxwell
