#pragma once

#include <hpmaxwell/output/monitor.h>

#include "output/clock.h"

namespace hpmaxwell
{
  /**
   * Writes the field for ParaView: frames in the folder `fields`, and their
   * list `fields.pvd`. A cell is shown as the polynomial that it holds. Metal
   * and absorbing layers are left out.
   */
  class Frames : public Monitor
  {
  public:
    /// Declares the entry "Field interval" of the subsection "Output".
    static void
    declare_parameters(const Section &root);

    /// Reads it. Unless frames are @p wanted, none is written whatever it says.
    explicit Frames(const MonitorContext &context, bool wanted = true);

    /// Their list, the next frame, and those of the later ones that exist.
    std::vector<std::filesystem::path>
    result_files(const Run &run) const override;

    /// Removes the frames that this run has not written, or not yet.
    void
    start(const Run &run) override;

    /// The time of the next frame.
    double
    next_time() const override;

    /// Whether each step is a frame.
    bool
    samples_every_step() const override
    {
      return enabled && clock.interval() == 0;
    }

    /// Writes a frame if one is due.
    void
    record(const Snapshot &snapshot) override;

    /// Writes the last frame, unless record() has.
    void
    finish(const Snapshot &snapshot) override;

    /// Saves or loads the list of frames.
    void
    serialize(Archive &archive) override;

  private:
    void
    write_frame(const Snapshot &snapshot);
    void
    write_list() const;

    const Communicator      &communicator;
    const double             end_time;
    bool                     enabled = true;
    Clock                    clock;
    std::filesystem::path    folder;
    std::vector<double>      times;
    std::vector<std::string> files;
  };

  /**
   * Writes every cell, with its degree, level and material, into STEM.vtu, and
   * the faces that are metal sheets into STEM-walls.vtu if there are any. What
   * comes in several pieces ends in .pvtu instead.
   *
   * All processes must call it. Each first calls @p announce with all files
   * that are about to be written, which may throw to prevent that.
   *
   * @return The files to open.
   */
  std::vector<std::filesystem::path>
  write_mesh(
    const Space                 &space,
    const std::filesystem::path &stem,
    const std::function<void(const std::vector<std::filesystem::path> &)>
      &announce);
} // namespace hpmaxwell
