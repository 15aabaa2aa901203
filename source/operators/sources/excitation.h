#pragma once

#include <hpmaxwell/discretization/sampling.h>
#include <hpmaxwell/model/archive.h>

#include <map>

#include "low_rank_current.h"
#include "operators/ports/port_drive.h"
#include "operators/tables/exterior_slots.h"
#include "source_envelope.h"

namespace hpmaxwell
{
  /**
   * What drives one run, whatever the mesh: currents, plane waves and ports,
   * each as fixed profiles times signals. The signals of all currents and
   * plane waves are numbered through.
   */
  class Excitation
  {
  public:
    /// @p excited may be null.
    Excitation(const Model &model, const Port *excited, double end_time);

    /// Blocks of modes, one for each of some consecutive signals.
    struct SpatialProfiles
    {
      unsigned int        first_signal;
      unsigned int        n_signals;
      std::vector<double> modes;
    };
    using SharedProfiles = std::shared_ptr<SpatialProfiles>;

    /// A current's share in the rate of E on a cell. If the current
    /// is_direct(), sample_current() fills the profiles.
    SharedProfiles
    current(unsigned int source, const Space &space, std::uint32_t cell);

    /// A plane wave on a face.
    SharedProfiles
    wave(unsigned int source, const Grid &grid, const DrivenSlot &slot);

    /// Drops the profiles that nobody holds.
    void
    forget_unused();

    /// Whether a current did not separate. Its profiles are then its values at
    /// the sample times of a step, and signal q is one at sample q only.
    bool
    is_direct(const unsigned int source) const
    {
      return direct[source];
    }

    /// A time at which a current is at its strongest.
    double
    crest(const unsigned int source) const
    {
      return separated[source]->rank() > 0 ? separated[source]->time(0) : 0;
    }

    /// By how many the Gauss points of a current exceed a cell's modes.
    static constexpr unsigned int extra_points = 4;

    /// Projects a current at a time.
    void
    sample_current(unsigned int  source,
                   const Space  &space,
                   std::uint32_t cell,
                   double        time,
                   double       *modes) const;

    /// Tests the separated currents at a point that depends on @p step, and
    /// makes those direct that fail here or on a cell. All processes must call
    /// it.
    /// @return Whether one failed, which voids its profiles.
    bool
    verify(const Communicator &communicator, std::uint64_t step, double time);

    /// The number of signals.
    unsigned int
    n_signals() const
    {
      return first_signal.back();
    }

    /// Writes a source's signals at sample @p q of a step into their places.
    void
    signals(unsigned int source,
            double       time,
            unsigned int q,
            double      *all) const;



    /// Saves or loads what changes in a run.
    void
    serialize(Archive &archive)
    {
      archive(direct);
    }

    const Model   &model;
    SourceEnvelope envelope;
    PortDrive      ports;

  private:
    double
    delay_step(unsigned int source) const;
    SharedProfiles
    cached(unsigned int                            what,
           const CellId                           &id,
           const Extents                          &n,
           unsigned int                            face,
           const std::function<SpatialProfiles()> &make);


    const double                                 end_time;
    std::vector<std::unique_ptr<LowRankCurrent>> separated;
    std::vector<std::uint8_t>                    direct, failed;
    std::vector<unsigned int>                    first_signal;

    std::map<std::tuple<unsigned int, unsigned int, Extents, CellId>,
             SharedProfiles>
      cache;
  };
} // namespace hpmaxwell
