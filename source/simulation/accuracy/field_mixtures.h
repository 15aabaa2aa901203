#pragma once

#include "output/ringing/recent_samples.h"
#include "output/ringing/tail_judge.h"

namespace hpmaxwell
{
  /**
   * Tells whether a pulse is still under way, of which no monitor knows yet.
   *
   * The sum of all the field's coefficients with random signs has the energy
   * for its mean square. If a TailJudge can predict a few such sums, all that
   * is left of the field rings.
   */
  class FieldMixtures : public Monitor
  {
  public:
    explicit FieldMixtures(const MonitorContext &context);

    void
    start(const Run &run) override;
    double
    next_time() const override;
    bool
    samples_every_step() const override
    {
      return false;
    }
    void
    record(const Snapshot &snapshot) override;
    double
    truncation_error() override;
    void
    serialize(Archive &archive) override;

  private:
    Clock         clock;
    RecentSamples mixtures;           ///< Since the sources went off.
    double        peak = 0, last = 0; ///< Squared norms.
    const Run    *current = nullptr;
  };
} // namespace hpmaxwell
