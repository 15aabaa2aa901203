#include "material_reader.h"

#include <hpmaxwell/model/domain.h>
#include <hpmaxwell/model/waveform.h>

#include <iomanip>

#include "named_materials.h"

namespace hpmaxwell
{
  namespace
  {
    /// The entries that describe a material. They have no declared defaults,
    /// because a printed file would then give them for metal too.
    constexpr const char *entries[][2] = {
      {"Permittivity",
       "The relative permittivity of a dielectric, to which Debye, Drude and "
       "Lorentz add; 1 if empty."},
      {"Permeability",
       "The relative permeability of a dielectric or a metal; 1 if empty."},
      {"Conductivity",
       "The conductivity of a metal, or of a dielectric; 0 if empty."},
      {"Debye",
       "Terms 'strength, tau', split by semicolons. Each adds strength / (1 + "
       "j 2 pi f tau)."},
      {"Drude",
       "Terms 'fp, g', both frequencies. Each adds -fp^2 / (f^2 - j g f)."},
      {"Lorentz",
       "Terms 'strength, f0, g'. Each adds strength f0^2 / (f0^2 - f^2 + j g "
       "f)."},
      {"Loss tangent",
       "It and Permittivity hold at Loss frequency, and it stays nearly level "
       "across the band."},
      {"Loss frequency", "See Loss tangent. The middle of the band, if empty."},
      {"Sheet resistance",
       "For a square. It makes a flat box a resistive film."}};

    /// A cell's blocks of modes are counted in a byte.
    constexpr unsigned int most_terms = 60;

    /// Refuses all but some entries, since the object is @p what.
    void
    allow_only(const Section                                &object,
               const std::initializer_list<std::string_view> allowed,
               const std::string                            &what)
    {
      for (const auto &[entry, description] : entries)
        if (object.is_given(entry) &&
            std::count(allowed.begin(), allowed.end(), entry) == 0)
          object.fail(entry, what);
    }

    /// The numbers have the @p names. Only the last may be zero, if it is g.
    std::vector<Point>
    read_terms(const Section                  &object,
               const std::string              &entry,
               const std::vector<std::string> &names)
    {
      if (!object.is_given(entry))
        return {};
      std::vector<Point> terms = object.points(entry, names.size());
      if (terms.size() > most_terms)
        object.fail(entry, message("has more than ", most_terms, " terms"));
      for (std::size_t k = 0; k < terms.size(); ++k)
        for (std::size_t i = 0; i < names.size(); ++i)
          if (terms[k][i] < 0 || (terms[k][i] == 0 && names[i] != "g"))
            object.fail(
              entry,
              message(
                "term ",
                k + 1,
                " has ",
                names[i],
                " = ",
                terms[k][i],
                terms[k][i] < 0 ?
                  ", so the medium would be active or not causal. Time goes as "
                  "exp(+j omega t), and the signs of that are already in the "
                  "formula" :
                  ", which must be above zero"));
      return terms;
    }
  } // namespace

  void
  MaterialReader::declare_parameters(const Section &object)
  {
    for (const auto &[entry, description] : entries)
      object.declare(entry, "", description);
  }

  MaterialReader::MaterialReader(const Section         &root,
                                 const MaterialDemands &demands)
    : root(root)
    , demands(demands)
  {
    for (const Band &given : demands.bands)
      {
        // The terms of a fit grow in number with the decades that it spans, and
        // each is stored in every cell. So no band counts with more than four.
        const double highest = 2 * pi * given.highest,
                     lowest  = std::max(2 * pi * given.clear_of_zero().lowest,
                                       1e-4 * highest);
        band = AngularBand{std::min(lowest, band ? band->lowest : HUGE_VAL),
                           std::max(highest, band ? band->highest : 0)};
      }
  }

  Material
  MaterialReader::read(const Section &object)
  {
    std::vector<std::string> names = {"pec", "dielectric", "metal"};
    names.insert(names.end(),
                 NamedMaterial::names().begin(),
                 NamedMaterial::names().end());
    const std::string name = names[object.choice("Material", names)];

    Material material;
    if (name == "pec")
      {
        allow_only(object,
                   {},
                   "the object's Material is pec; remove this entry or set "
                   "Material = dielectric or metal");
        material.metal = true;
      }
    else if (name == "metal")
      {
        allow_only(object,
                   {"Conductivity", "Permeability"},
                   "a metal has only a Conductivity and a Permeability");
        material = lossy_metal(object,
                               object.positive("Conductivity"),
                               object.is_given("Permeability") ?
                                 object.positive("Permeability") :
                                 1);
      }
    else if (name != "dielectric")
      material = read_named(object, name);
    else if (object.is_given("Sheet resistance"))
      {
        allow_only(object,
                   {"Sheet resistance"},
                   "a film has only a Sheet resistance");
        material.sheet_conductance =
          Units(root).impedance / object.positive("Sheet resistance");
      }
    else
      material = read_dielectric(object);
    if (material.is_dispersive() && demands.is_band_limited)
      slow_down_poles(material,
                      band.value(),
                      demands.accuracy.value_or(HUGE_VAL));
    return material;
  }

  Material
  MaterialReader::read_dielectric(const Section &object)
  {
    if (!object.is_given("Material") &&
        std::none_of(std::begin(entries),
                     std::end(entries),
                     [&](const auto &entry) {
                       return object.is_given(entry[0]);
                     }))
      object.fail("",
                  "say what the object is made of: set Material = pec, "
                  "or give Permittivity, Permeability or Conductivity");
    Material material;
    if (object.is_given("Permittivity"))
      material.permittivity = object.positive("Permittivity");
    if (object.is_given("Permeability"))
      material.permeability = object.positive("Permeability");
    if (object.is_given("Conductivity"))
      material.conductivity = object.non_negative("Conductivity");

    if (object.is_given("Loss tangent"))
      {
        allow_only(
          object,
          {"Permittivity", "Permeability", "Loss tangent", "Loss frequency"},
          "a Loss tangent stands for all losses, so give one or the other");
        add_loss_tangent(object,
                         material,
                         object.non_negative("Loss tangent"),
                         object.is_given("Loss frequency") ?
                           std::optional(object.positive("Loss frequency")) :
                           std::nullopt);
      }
    else if (object.is_given("Loss frequency"))
      object.fail("Loss frequency", "needs a Loss tangent");

    for (const Point &term : read_terms(object, "Debye", {"strength", "tau"}))
      material.relaxations.push_back({term[0], term[1]});
    for (const Point &term : read_terms(object, "Drude", {"fp", "g"}))
      material.oscillators.push_back({2 * pi * term[0], 0, 2 * pi * term[1]});
    for (const Point &term :
         read_terms(object, "Lorentz", {"strength", "f0", "g"}))
      material.oscillators.push_back({2 * pi * term[1] * std::sqrt(term[0]),
                                      2 * pi * term[1],
                                      2 * pi * term[2]});
    return material;
  }

  Material
  MaterialReader::read_named(const Section &object, const std::string &name)
  {
    allow_only(object,
               {},
               name + " has its own values; remove this entry, or describe the "
                      "material in full");
    if (!Units(root).si)
      object.fail("Material", name + " needs Units = SI");

    // Without a band, the size of the domain tells light from microwaves.
    const Domain        domain(root, root.integer("Dimension", 1, 3));
    const NamedMaterial named(name,
                              band ?
                                band->highest / (2 * pi) :
                                Units(root).speed / norm(domain.box.size()));
    if (band && (band->lowest < 2 * pi * named.lowest * (1 - 1e-9) ||
                 band->highest > 2 * pi * named.highest * (1 + 1e-9)))
      warnings.push_back(message(
        std::setprecision(3),
        "Object ",
        object.name(),
        ": the model of ",
        name,
        " is valid from ",
        named.lowest,
        " to ",
        named.highest,
        " Hz, but the band reaches from ",
        band->lowest / (2 * pi),
        " to ",
        band->highest / (2 * pi),
        ". Narrow the Frequency range, or describe the material yourself."));
    if (named.conductivity > 0)
      return lossy_metal(object, named.conductivity, 1);
    Material material = named.medium;
    add_loss_tangent(object,
                     material,
                     named.loss_tangent,
                     named.loss_frequency);
    return material;
  }

  Material
  MaterialReader::lossy_metal(const Section &object,
                              const double   conductivity,
                              const double   permeability)
  {
    const Units units(root);
    if (!band)
      {
        // No cavity rings far below this, and no mesh carries waves far above.
        const Domain domain(root, root.integer("Dimension", 1, 3));
        const double crossing = 2 * pi * units.speed / norm(domain.box.size());
        band                  = AngularBand{crossing / 8, 8 * crossing};
        notes.push_back(message(
          std::setprecision(3),
          "No pulse tells of a band, so metal has its surface impedance from ",
          band->lowest / (2 * pi),
          " to ",
          band->highest / (2 * pi),
          ". Spectra/Frequency range sets another."));
      }
    Material material;
    material.metal        = true;
    material.permeability = permeability;
    material.skin         = std::sqrt(
      permeability / (units.speed * units.current_factor() * conductivity));

    // The loss errs by about this ratio.
    if (const double ratio = material.skin * std::sqrt(band->highest);
        ratio > 0.1)
      object.fail("",
                  message(std::setprecision(2),
                          "is no good conductor at the frequency ",
                          band->highest / (2 * pi),
                          ", where its surface impedance is ",
                          ratio,
                          " of vacuum's. Set Material = dielectric, with the "
                          "same Conductivity"));
    else if (ratio > 0.02)
      warnings.push_back(message(
        std::setprecision(2),
        "Object ",
        object.name(),
        " is a poor conductor for a surface impedance, and its loss is ",
        100 * ratio,
        "% off. Set Material = dielectric, with the same Conductivity."));
    return material;
  }

  void
  MaterialReader::add_loss_tangent(const Section              &object,
                                   Material                   &material,
                                   const double                tangent,
                                   const std::optional<double> frequency)
  {
    if (tangent == 0)
      return;
    if (!band && !frequency)
      object.fail("Loss frequency",
                  "is needed, since no pulse tells of a band");
    const double omega =
      frequency ? 2 * pi * *frequency : (band->lowest + band->highest) / 2;
    const AngularBand fitted{std::min(omega, band ? band->lowest : omega / 4),
                             std::max(omega, band ? band->highest : omega * 4)};
    fit_loss_tangent(material, tangent, omega, fitted);
    if (!(material.permittivity > 0) || material.relaxations.empty())
      object.fail(
        "Loss tangent",
        "is too large for a causal medium to keep across the band. "
        "Narrow the Frequency range, or give a Conductivity or Debye terms");

    double off = 0;
    for (const double sample : fitted.samples())
      {
        const std::complex<double> value =
          material.permittivity + material.susceptibility(sample);
        off =
          std::max(off, std::abs(-value.imag() / value.real() / tangent - 1));
      }
    (off > 0.05 ? warnings : notes)
      .push_back(message(std::setprecision(3),
                         "Object ",
                         object.name(),
                         ": the Loss tangent is exact at ",
                         omega / (2 * pi),
                         ", and level to ",
                         100 * off,
                         "% from ",
                         fitted.lowest / (2 * pi),
                         " to ",
                         fitted.highest / (2 * pi),
                         '.',
                         off > 0.05 ? " Narrow the Frequency range." : ""));
  }
} // namespace hpmaxwell
