#include "spectra.h"

#include "operators/ports/port_model.h"
#include "operators/sources/source_envelope.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr double most_periods = 1e9;

    /// What all pulses cover. Where only ports drive the field, it starts just
    /// above their cutoffs, at which no mode carries power.
    Band
    usual_band(const Model &model)
    {
      Band band = model.bands.common.value();
      if (model.sources.empty())
        for (const Port &port : model.ports)
          band.lowest =
            std::max(band.lowest, 1.02 * PortModel::of(port, model)->cutoff);
      return band;
    }
  } // namespace

  void
  Spectra::declare_parameters(const Section &root)
  {
    const Section section = root.subsection("Spectra");
    section.declare("Frequency range",
                    "",
                    "The lowest and the highest frequency of S-parameters and "
                    "far fields. If empty, the band that all pulses cover.");
    section.declare("Frequencies",
                    "",
                    "How many, equally spaced with both ends. If empty, 101 "
                    "for S-parameters and 5 for far fields. With 0, ports give "
                    "only their signals.");
    section.declare(
      "Reference impedance",
      "",
      "Lines and lumped ports end in it, and their S-parameters "
      "are referred to it. If empty, each to its own. A lumped "
      "port that has an Impedance and is not excited keeps that.");
  }

  Spectra::Spectra(const MonitorContext &context,
                   const unsigned int    usual_count)
  {
    const Model          &model   = context.model;
    const SpectraRequest &request = model.spectra;
    const Place          &place   = request.place;
    const std::string     entry   = "Frequency range";
    if (!model.bands.pulses && !request.band)
      return;

    const Band range = request.band ? *request.band : usual_band(model);
    if (range.lowest > range.highest)
      place.fail(entry,
                 "is needed, because the pulses share no frequency at which "
                 "the modes of all ports travel");
    if (range.lowest == 0)
      place.fail(entry, "must start above zero");

    const bool         single = range.lowest == range.highest;
    const unsigned int n = request.count.value_or(single ? 1 : usual_count);
    if (n > 0 && single != (n == 1))
      place.fail("Frequencies",
                 "must be 1 if both ends of Frequency range are the same, "
                 "and more if not");
    frequencies.assign(n, range.highest);
    for (unsigned int i = 0; i + 1 < n; ++i)
      frequencies[i] =
        range.lowest + (range.highest - range.lowest) * i / (n - 1);

    // What a current holds far above the spectra would fold into them.
    top = model.bands.top;
    if (!context.geometry.grid.layout().has_former_signals)
      top = std::max(top, frequency_of_formulas(model, context.end_time()));
    if (top * context.end_time() > most_periods)
      place.fail(entry,
                 message("End time holds more than ",
                         most_periods,
                         " periods of the frequency ",
                         top));
  }

  void
  Spectra::check_band(const Waveform    &pulse,
                      const Run         &run,
                      const std::string &result) const
  {
    const Band &band = pulse.band;
    if (!frequencies.empty() &&
        (frequencies.front() < band.lowest * (1 - 1e-9) ||
         frequencies.back() > band.highest * (1 + 1e-9)))
      run.warn(message(result,
                       ": Spectra reaches from ",
                       frequencies.front(),
                       " to ",
                       frequencies.back(),
                       ", outside the source's band of ",
                       band.lowest,
                       " to ",
                       band.highest,
                       ". Errors grow quickly there."));
  }

  FourierSums::FourierSums(std::vector<double> list, const double interval)
    : frequencies(std::move(list))
    , interval(interval)
    , phases(frequencies.size())
  {
  }

  void
  FourierSums::reset(const std::size_t n_signals)
  {
    sums.assign(n_signals * phases.size(), 0);
  }

  void
  FourierSums::set_time(const double time)
  {
    for (std::size_t f = 0; f < phases.size(); ++f)
      phases[f] = std::polar(time > 0 ? interval : interval / 2,
                             -2 * pi * frequencies[f] * time);
  }

  void
  FourierSums::join(const Communicator &communicator)
  {
    communicator.sum(reinterpret_cast<double *>(sums.data()), 2 * sums.size());
  }

  void
  FourierSums::split(const Communicator &communicator)
  {
    if (communicator.rank != 0)
      std::fill(sums.begin(), sums.end(), 0);
  }

  void
  FourierSums::serialize(Archive &archive)
  {
    archive(sums);
  }

  std::complex<double>
  spectrum(const Waveform &pulse, const double frequency)
  {
    const double step = 1 / (8 * std::max(frequency, pulse.band.highest));
    FourierSums  sum({frequency}, step);
    sum.reset(1);
    for (std::size_t k = 0; k * step < pulse.duration(); ++k)
      {
        sum.set_time(k * step);
        sum.add(0, pulse(k * step));
      }
    return sum(0, 0);
  }
} // namespace hpmaxwell
