#include <hpmaxwell/model/model_description.h>

namespace hpmaxwell
{
  namespace
  {
    SpectraRequest
    read_spectra(const Section &section)
    {
      SpectraRequest request;
      request.place = section.place();
      if (section.is_given("Frequency range"))
        request.band = Band(section);
      if (section.is_given("Frequencies"))
        request.count =
          section.integer("Frequencies", 0, SpectraRequest::most_frequencies);
      if (section.is_given("Reference impedance"))
        request.reference_impedance = section.positive("Reference impedance");
      return request;
    }

    /// Ports and sources are placed among the objects, so the materials need
    /// their bands before they exist. These are taken from the entries.
    MaterialDemands
    read_demands(const Section                   &root,
                 const SpectraRequest            &spectra,
                 const std::vector<MonitorNeeds> &monitors,
                 const std::optional<double>      accuracy)
    {
      MaterialDemands demands;
      demands.accuracy = accuracy;

      for (const Section &port : root.named_subsections("Port"))
        if (port.is_given("Frequency range"))
          demands.bands.emplace_back(port);
      bool has_formulas = root.subsection("Initial field").is_given("E") ||
                          root.subsection("Initial field").is_given("H");
      for (const Section &source : root.named_subsections("Source"))
        if (source.is_given("Frequency range"))
          demands.bands.emplace_back(source);
        else
          has_formulas = true;
      demands.is_band_limited = !demands.bands.empty() && !has_formulas;

      if (spectra.band)
        demands.bands.push_back(*spectra.band);
      for (const MonitorNeeds &monitor : monitors)
        if (monitor.band)
          demands.bands.push_back(*monitor.band);
      return demands;
    }
  } // namespace

  ModelDescription::ModelDescription(const Section              &root,
                                     std::vector<MonitorNeeds>   needs,
                                     const std::optional<double> accuracy)
    : monitors(std::move(needs))
    , units(root)
    , domain(root, root.integer("Dimension", 1, 3))
    , spectra(read_spectra(root.subsection("Spectra")))
    , scene(root, domain.dim, read_demands(root, spectra, monitors, accuracy))
    , initial_field(
        std::make_shared<FieldFormula>(root.subsection("Initial field"), units))
    , exact_field(
        std::make_shared<FieldFormula>(root.subsection("Exact field"), units))
    , initial_field_place(root.subsection("Initial field").place())
  {
    for (const Section &port : root.named_subsections("Port"))
      ports.emplace_back(port, domain);
    for (const Section &source : root.named_subsections("Source"))
      sources.push_back({source.name(), [source](const Model &model) {
                           return SourceRegistry::create(source, "Type", model);
                         }});
  }
} // namespace hpmaxwell
