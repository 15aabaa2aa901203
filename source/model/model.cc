#include <hpmaxwell/model/model_description.h>

#include "model/geometry/snapping.h"

namespace hpmaxwell
{
  namespace
  {
    /// Excites the ports that leave the entry out, but for resistors. One
    /// without a band takes that of the first port that has one, and rather
    /// that of one which the user has excited.
    void
    excite_the_rest(std::vector<Port> &ports)
    {
      auto first =
        std::find_if(ports.begin(), ports.end(), std::mem_fn(&Port::excite));
      if (first == ports.end())
        first = std::find_if(ports.begin(), ports.end(), [](const Port &port) {
          return port.waveform.has_value();
        });
      for (std::size_t p = 0; p < ports.size() && first != ports.end(); ++p)
        if (!ports[p].stated_excite && !ports[p].has_stated_impedance)
          {
            ports[p].excite = true;
            if (!ports[p].waveform)
              ports[p].waveform.emplace(first->waveform.value());
          }
    }
  } // namespace

  void
  FieldFormula::declare_parameters(const Section     &section,
                                   const std::string &what)
  {
    section.declare("E",
                    "",
                    "The electric field " + what +
                      ": three formulas in x, y, z and t, split by semicolons. "
                      "Zero if empty.");
    section.declare("H", "", "The magnetic field, likewise.");
    section.declare("Constants", "", "Names for the formulas, as in a=1, b=2.");
  }

  FieldFormula::FieldFormula(const Section &section, const Units &units)
    : electric(section, "E")
    , magnetic(section, "H")
    , impedance(units.impedance)
  {
  }

  FieldValue
  FieldFormula::operator()(const Point &position, const double time) const
  {
    return {electric(position, time), impedance * magnetic(position, time)};
  }

  void
  Model::declare_parameters(const Section &root)
  {
    root.declare("Dimension",
                 "3",
                 "1, 2 or 3. The field varies along x, along x and y, or along "
                 "all axes, and always has six components.");
    Units::declare_parameters(root);
    Domain::declare_parameters(root);
    Scene::declare_parameters(root);
    FieldFormula::declare_parameters(root.subsection("Initial field"),
                                     "at time zero");
    FieldFormula::declare_parameters(root.subsection("Exact field"),
                                     "against which the error is measured");
    for (const Section &port : root.named_subsections("Port"))
      PortDescription::declare_parameters(port);
    for (const Section &source : root.named_subsections("Source"))
      SourceRegistry::declare_parameters(source,
                                         "Type",
                                         "current",
                                         "The kind of source.");
  }

  Model::Model(const Section &root)
    : Model(ModelDescription(root))
  {
  }

  Model::Model(const ModelDescription &description)
    : dim(description.domain.dim)
    , units(description.units)
    , domain(description.domain)
    , scene(description.scene)
    , initial_field(*description.initial_field)
    , exact_field(*description.exact_field)
    , spectra(description.spectra)
  {
    // Each part snaps to the planes of those before it.
    snap_sides(domain, scene);
    for (const PortDescription &port : description.ports)
      ports.emplace_back(port, *this);
    for (const SourceDescription &source : description.sources)
      {
        sources.push_back(source.create(*this));
        source_names.push_back(source.name);
      }

    for (const Port &port : ports)
      if (port.excite && !(sources.empty() && initial_field.is_zero()))
        throw InputError(port.place +
                         ": an excited port must drive the field alone, or its "
                         "S-parameters would be wrong. Remove the sources and "
                         "the initial field, or set Excite = false.");
    if (sources.empty() && initial_field.is_zero())
      excite_the_rest(ports);
    bands = Bands(*this, description.monitors);
  }

  Model::Model(const Model             &original,
               Domain                   domain,
               const Scene::ShapeMaker &make_shape)
    : dim(domain.dim)
    , units(original.units)
    , domain(std::move(domain))
    , scene(original.scene, dim, make_shape)
    , initial_field(original.initial_field)
    , exact_field(original.exact_field)
  {
  }

  bool
  Model::is_lossless() const
  {
    const std::vector<Material> &materials = scene.materials();
    return ports.empty() && !domain.is_open() &&
           std::none_of(materials.begin(),
                        materials.end(),
                        std::mem_fn(&Material::may_absorb));
  }
} // namespace hpmaxwell
