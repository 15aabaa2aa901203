#pragma once

#include <hpmaxwell/model/model.h>
#include <hpmaxwell/model/shape.h>

/// @file
/// What the user has said about the device, as plain values. The constructors
/// that take a Section are the readers: they refuse each entry that is wrong by
/// itself. What depends on the geometry as a whole is checked when a Model is
/// built, with the Place that each part keeps.
///
/// A description is cheap to copy, since copies share their shapes. To vary a
/// case, change a copy and build another Model: no file is read again.
namespace hpmaxwell
{
  /// A subsection "Object NAME".
  struct ObjectDescription
  {
    /// Declares the entries.
    static void
    declare_parameters(const Section &section);

    /// Reads the form. SceneDescription adds the material.
    ObjectDescription(const Section &section, unsigned int dim);

    std::string                  name;     ///< The user's name for it.
    Place                        place;    ///< For messages.
    std::shared_ptr<const Shape> shape;    ///< Turned and moved as stated.
    Point                        rotation; ///< Its degrees about x, y and z.
    Material                     material; ///< Fitted to the band of the case.

    /// The box that the shape is stretched to fill. Faces are moved by it.
    std::optional<Box> bounds;
  };

  /// Where and how well the models of the materials must hold.
  struct MaterialDemands
  {
    /// The bands of all pulses and results.
    std::vector<Band> bands;

    /// Whether nothing drives the field at other frequencies.
    bool is_band_limited = false;

    /// The error that is accepted in the results, if the user has stated one.
    std::optional<double> accuracy;
  };

  /// All objects, from which a Scene is built.
  struct SceneDescription
  {
    /// Reads the subsections "Object NAME" of @p root.
    SceneDescription(const Section         &root,
                     unsigned int           dim,
                     const MaterialDemands &demands = {});

    unsigned int                   dim;     ///< 1, 2 or 3.
    std::vector<ObjectDescription> objects; ///< In the order given.
    Scene::Media                   media;   ///< What their materials share.
  };

  /// A subsection "Port NAME". Empty members are left open.
  struct PortDescription
  {
    /// Declares the entries.
    static void
    declare_parameters(const Section &section);

    /// Reads them.
    PortDescription(const Section &section, const Domain &domain);

    std::string  name;      ///< The user's name for it.
    Place        place;     ///< For messages.
    Box          rectangle; ///< Before it snaps to nearby planes.
    bool         is_lumped; ///< Otherwise it ends a guide or a line.
    unsigned int axis = 0;  ///< Of the entry "Direction".
    int          sign = 1;  ///< Likewise.

    std::optional<GuideMode>    mode;         ///< If it is given by its name.
    std::optional<unsigned int> mode_number;  ///< If by its number, from 1.
    std::optional<Point>        polarization; ///< A unit vector.
    std::optional<double>       impedance;    ///< Of a lumped port.
    std::optional<bool>         excite;       ///< Whether it gets a run.
    std::optional<Waveform>     waveform;     ///< Its own pulse.
  };

  /// A subsection "Source NAME".
  struct SourceDescription
  {
    std::string name; ///< The user's name for it.

    /// A source fits itself to the geometry, so each Model has its own.
    std::function<std::unique_ptr<Source>(const Model &)> create;
  };

  /// All from which a Model is built.
  struct ModelDescription
  {
    /// Reads it, for the results of some @p monitors with an @p accuracy. The
    /// Parameters must outlive it, since sources are plugins that read their
    /// own subsections.
    explicit ModelDescription(const Section            &root,
                              std::vector<MonitorNeeds> monitors = {},
                              std::optional<double>     accuracy = {});

    std::vector<MonitorNeeds> monitors; ///< What the results need.
    Units                     units;    ///< Of the case.
    Domain                    domain;   ///< Before its sides snap to faces.
    SpectraRequest            spectra;  ///< The subsection "Spectra".
    SceneDescription          scene;    ///< The objects.

    /// The field at time zero. A Model takes a copy of its formulas.
    std::shared_ptr<const FieldFormula> initial_field;

    /// The solution that the run is measured against, likewise.
    std::shared_ptr<const FieldFormula> exact_field;

    Place initial_field_place; ///< For messages.

    std::vector<PortDescription>   ports;   ///< In the order given.
    std::vector<SourceDescription> sources; ///< Likewise.
  };
} // namespace hpmaxwell
