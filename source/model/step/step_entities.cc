#include "step_entities.h"

#include <hpmaxwell/model/errors.h>

#include <Bnd_Box.hxx>
#include <IFSelect_WorkLibrary.hxx>
#include <Interface_Check.hxx>
#include <STEPConstruct_UnitContext.hxx>
#include <StepBasic_ConversionBasedUnit.hxx>
#include <StepBasic_MeasureWithUnit.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_SiUnit.hxx>
#include <StepBasic_UncertaintyMeasureWithUnit.hxx>
#include <StepData_UndefinedEntity.hxx>
#include <StepGeom_CartesianPoint.hxx>
#include <StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx.hxx>
#include <StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext.hxx>
#include <StepRepr_GlobalUnitAssignedContext.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <StepShape_VertexPoint.hxx>
#include <TCollection_HAsciiString.hxx>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>

#include "model/text/strings.h"

namespace hpmaxwell
{
  using namespace internal;

  namespace
  {
    bool
    contains(const std::string &text, const std::string &part)
    {
      return text.find(part) != std::string::npos;
    }

    std::string
    read_text(const std::filesystem::path &file)
    {
      std::ifstream stream(file, std::ios::binary);
      std::string   text = message(stream.rdbuf());
      if (text.rfind("\xEF\xBB\xBF", 0) == 0)
        text.erase(0, 3);
      if (!contains(text.substr(0, 4096), "ISO-10303-21"))
        throw InputError("this is no STEP file, which would start with "
                         "ISO-10303-21. Is it compressed, or saved as UTF-16?");
      if (!contains(text, "END-ISO-10303-21"))
        throw InputError("the file has no END-ISO-10303-21; is it truncated?");
      return text;
    }

    /// Whether an entity says where material is, rather than who drew it or in
    /// which colour. Exporters make harmless mistakes in the latter.
    bool
    defines_shape(const Standard_Transient &entity)
    {
      if (contains(entity.DynamicType()->Name(), "StepVisual"))
        return false;
      const auto kinds = {"StepGeom_GeometricRepresentationItem",
                          "StepShape_TopologicalRepresentationItem",
                          "StepShape_ShapeRepresentation",
                          "StepShape_ShapeDefinitionRepresentation",
                          "StepShape_ContextDependentShapeRepresentation",
                          "StepRepr_ShapeRepresentationRelationship",
                          "StepRepr_NextAssemblyUsageOccurrence",
                          "StepRepr_ProductDefinitionShape",
                          "StepRepr_ItemDefinedTransformation",
                          "StepRepr_MappedItem",
                          "StepRepr_RepresentationMap"};
      return std::any_of(kinds.begin(), kinds.end(), [&](const char *kind) {
        return entity.IsKind(kind);
      });
    }

    /// Whether a complaint of the parser leaves the shape as it is: one about a
    /// name, or about an item of a representation that is of an unknown kind.
    /// Of those, find_triangles() and find_unknown_solids() pick out the
    /// solids.
    bool
    is_harmless(const Standard_Transient &entity, const std::string &complaint)
    {
      return contains(complaint, "not a quoted String") ||
             (contains(complaint, "illegal type") &&
              (entity.IsKind("StepRepr_ProductDefinitionShape") ||
               contains(complaint, "(representation_item)")));
    }

    bool
    is_length(const Handle(StepBasic_NamedUnit) & unit)
    {
      return unit &&
             (unit->IsKind("StepBasic_SiUnitAndLengthUnit") ||
              unit->IsKind("StepBasic_ConversionBasedUnitAndLengthUnit"));
    }

    /**
     * The size of a @p unit in metres or radians, or 0 if it has none. The name
     * of a unit is free text, so only factors count. A unit may be defined by
     * another, as a foot by the inch. OpenCASCADE follows only one such step,
     * so the chain is shortened to one.
     */
    double
    resolve(const Handle(StepBasic_NamedUnit) & unit)
    {
      Handle(StepBasic_NamedUnit) base = unit;
      Handle(StepBasic_MeasureWithUnit) first;
      double                               factor = 1;
      std::set<const Standard_Transient *> seen;
      while (const auto derived =
               Handle(StepBasic_ConversionBasedUnit)::DownCast(base))
        {
          const Handle(StepBasic_MeasureWithUnit) measure =
            derived->ConversionFactor();
          if (!measure || !seen.insert(derived.get()).second)
            return 0;
          first = first ? first : measure;
          factor *= measure->ValueComponent();
          base = measure->UnitComponent().NamedUnit();
        }
      const auto si = Handle(StepBasic_SiUnit)::DownCast(base);
      if (!si || !(factor > 0))
        return 0;
      if (first)
        {
          StepBasic_Unit target;
          target.SetValue(si);
          first->SetValueComponent(factor);
          first->SetUnitComponent(target);
        }
      return factor *
             (si->HasPrefix() ?
                STEPConstruct_UnitContext::ConvertSiPrefix(si->Prefix()) :
                1);
    }

    std::vector<Handle(StepBasic_NamedUnit)>
    units_of(const Handle(StepRepr_RepresentationContext) & context)
    {
      using Plain =
        StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext;
      using Uncertain =
        StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx;
      Handle(StepRepr_GlobalUnitAssignedContext) assigned;
      if (const auto plain = Handle(Plain)::DownCast(context))
        assigned = plain->GlobalUnitAssignedContext();
      if (const auto uncertain = Handle(Uncertain)::DownCast(context))
        assigned = uncertain->GlobalUnitAssignedContext();
      std::vector<Handle(StepBasic_NamedUnit)> units;
      for (int i = 1; assigned && assigned->Units() && i <= assigned->NbUnits();
           ++i)
        units.push_back(assigned->UnitsValue(i));
      return units;
    }

    bool
    holds_surfaces(const StepShape_ShapeRepresentation &shape)
    {
      for (int i = 1; shape.Items() && i <= shape.NbItems(); ++i)
        if (const auto item = shape.ItemsValue(i);
            item && (item->IsKind("StepShape_SolidModel") ||
                     item->IsKind("StepShape_ShellBasedSurfaceModel")))
          return true;
      return false;
    }

    /// The text of an entity, as far as it is needed without OpenCASCADE.
    struct Record
    {
      std::string      name;       ///< Its first string.
      std::string      rest;       ///< All but its strings and blanks.
      std::vector<int> references; ///< The labels that it refers to.
    };

    /// The entities in the @p text of a file whose syntax is sound, by label.
    std::map<int, Record>
    read_records(const std::string &text)
    {
      std::map<int, Record> records;
      Record                record;
      unsigned int          n_quotes = 0;
      for (std::size_t i = 0; i < text.size(); ++i)
        if (text[i] == '\'')
          ++n_quotes;
        else if (n_quotes % 2 == 1)
          record.name.append(n_quotes == 1 ? 1 : 0, text[i]);
        else if (text.compare(i, 2, "/*") == 0)
          i = std::min(text.find("*/", i), text.size()) + 1;
        else if (text[i] == '#')
          record.references.push_back(std::strtol(&text[i + 1], nullptr, 10));
        else if (text[i] == ';')
          {
            // The first label is the entity's own.
            if (!record.references.empty())
              {
                const int label = record.references[0];
                record.references.erase(record.references.begin());
                record.rest.erase(0, record.rest.find('=') + 1);
                records[label] = std::move(record);
              }
            record   = {};
            n_quotes = 0;
          }
        else if (text[i] > ' ')
          record.rest += text[i];
      return records;
    }

    /// Whether an @p item of a shape consists of triangles, and of no exact
    /// surfaces. The last attribute of a tessellated solid or shell links it to
    /// the exact one, if there is one.
    bool
    is_only_triangles(const Record &item)
    {
      const std::string kind = item.rest.substr(0, item.rest.find('('));
      if (kind == "TESSELLATED_SOLID" || kind == "TESSELLATED_SHELL")
        return contains(item.rest, ",$)");
      return contains(kind, "TRIANGULATED");
    }
  } // namespace

  std::string
  text_of(const Handle(TCollection_HAsciiString) & string)
  {
    return string ? string->ToCString() : "";
  }

  StepEntities::StepEntities(const std::filesystem::path &file,
                             const XSControl_WorkSession &session)
  {
    // The session itself would follow the references before they are checked.
    const std::string  text = read_text(file);
    std::istringstream stream(text);
    // From version 7.8 on, OpenCASCADE fills the model that it is given.
    Handle(Interface_InterfaceModel) parsed = new StepData_StepModel;
    const int status = session.WorkLibrary()->ReadStream(file.c_str(),
                                                         stream,
                                                         parsed,
                                                         session.Protocol());
    model            = Handle(StepData_StepModel)::DownCast(parsed);
    if (status != 0 || !model)
      throw InputError("the file breaks the syntax of STEP");
    const std::set<int> users_of_triangles = find_triangles(text);
    check_damage(users_of_triangles);
    check_assemblies();
    read_units();
    measure_extent();
    find_unknown_solids();
  }

  std::string
  StepEntities::label(const Handle(Standard_Transient) & entity) const
  {
    return message('#', model->IdentLabel(entity));
  }

  void
  StepEntities::limit_uncertainty(const double limit)
  {
    for (const auto &measure : all<StepBasic_UncertaintyMeasureWithUnit>())
      if (const auto own = measure->UnitComponent().NamedUnit();
          is_length(own) &&
          1e3 * resolve(own) * measure->ValueComponent() > limit)
        measure->SetValueComponent(limit / (1e3 * resolve(own)));
  }

  void
  StepEntities::check_damage(const std::set<int> &users_of_triangles) const
  {
    const Handle(Interface_Check) &global = model->GlobalCheck(true);
    for (int i = 1; i <= global->NbFails(); ++i)
      if (const std::string cause = global->CFail(i);
          contains(folded(cause), "unresolved") ||
          contains(folded(cause), "syntax"))
        throw InputError("the file is damaged: " + simplified(cause));

    for (int e = 1; e <= model->NbEntities(); ++e)
      {
        const Handle(Standard_Transient) &entity = model->Value(e);
        const Handle(Interface_Check) &check     = model->Check(e, true);
        if (users_of_triangles.count(model->IdentLabel(entity)) > 0)
          continue;
        for (int i = 1; i <= check->NbFails(); ++i)
          if (const std::string cause = check->CFail(i);
              defines_shape(*entity) && !is_harmless(*entity, cause))
            throw InputError(message("the file is damaged at ",
                                     label(entity),
                                     ": ",
                                     simplified(cause)));
      }
  }

  void
  StepEntities::check_assemblies() const
  {
    // Take away the uses of parts that have no components, until none is left.
    auto uses = all<StepRepr_NextAssemblyUsageOccurrence>();
    while (!uses.empty())
      {
        std::set<const Standard_Transient *> assemblies;
        for (const auto &use : uses)
          assemblies.insert(use->RelatingProductDefinition().get());
        const auto end =
          std::remove_if(uses.begin(), uses.end(), [&](const auto &use) {
            return assemblies.count(use->RelatedProductDefinition().get()) == 0;
          });
        if (end == uses.end())
          throw InputError(message("the file is damaged at ",
                                   label(uses.back()),
                                   ": an assembly contains itself"));
        uses.erase(end, uses.end());
      }
  }

  void
  StepEntities::read_units()
  {
    for (const auto &shape : all<StepShape_ShapeRepresentation>())
      {
        double length   = 0;
        bool   is_sound = true;
        for (const auto &own : units_of(shape->ContextOfItems()))
          if (const double size = resolve(own); is_length(own))
            length = 1e3 * size;
          else if (!own || own->IsKind(
                             "StepBasic_ConversionBasedUnitAndPlaneAngleUnit"))
            is_sound = is_sound && size > 0;
        if (!holds_surfaces(*shape))
          continue;
        if (length == 0 || !is_sound)
          throw InputError(message("the shape ",
                                   label(shape),
                                   " has no unit of ",
                                   length == 0 ? "length" : "angle",
                                   " whose size is given. Export it anew"));
        unit = unit > 0 ? unit : length;
      }
  }

  void
  StepEntities::measure_extent()
  {
    const auto add = [](Bnd_Box &box, const Handle(StepGeom_Point) & any) {
      if (const auto point = Handle(StepGeom_CartesianPoint)::DownCast(any);
          point && point->NbCoordinates() == 3)
        box.Add(gp_Pnt(point->CoordinatesValue(1),
                       point->CoordinatesValue(2),
                       point->CoordinatesValue(3)));
    };
    // The origin of a plane may be anywhere, so vertices are the better guide.
    // A ball has only one.
    Bnd_Box box;
    for (const auto &vertex : all<StepShape_VertexPoint>())
      add(box, vertex->VertexGeometry());
    if (box.SquareExtent() == 0)
      for (const auto &point : all<StepGeom_CartesianPoint>())
        add(box, point);
    extent = unit * std::sqrt(box.SquareExtent());
  }

  /// Lists the parts that are stored as triangles among the foreign solids.
  /// Only some versions of OpenCASCADE know these entities, so the text is
  /// asked. Returns the labels of those that refer to a whole representation
  /// of triangles, which the other versions take for damage.
  std::set<int>
  StepEntities::find_triangles(const std::string &text)
  {
    if (!contains(text, "TRIANGULATED") && !contains(text, "TESSELLATED"))
      return {};

    std::set<int>               users;
    const std::map<int, Record> records = read_records(text);
    for (const auto &[label, record] : records)
      for (const int reference : record.references)
        {
          const auto found = records.find(reference);
          if (found == records.end())
            continue;
          const Record &item = found->second;
          if (contains(item.rest, "TESSELLATED_SHAPE_REPRESENTATION("))
            users.insert(label);

          // The triangles of dimensions and labels are no items of a shape.
          if (contains(record.rest, "SHAPE_REPRESENTATION(") &&
              is_only_triangles(item))
            foreign_solids.push_back(
              {item.name,
               message("the solid ",
                       item.name.empty() ? "" : in_quotes(item.name) + " ",
                       '#',
                       reference,
                       " is stored only as triangles, a ",
                       item.rest.substr(0, item.rest.find('(')),
                       ". Export it with exact surfaces, or as STL")});
        }
    return users;
  }

  void
  StepEntities::find_unknown_solids()
  {
    for (const auto &entity : all<StepData_UndefinedEntity>())
      for (auto part = entity; part; part = part->Next())
        if (const std::string kind = part->StepType();
            (contains(kind, "SOLID") || contains(kind, "BREP")) &&
            !contains(kind, "TESSELLATED") && !contains(kind, "ANGLE") &&
            !contains(kind, "REPRESENTATION"))
          foreign_solids.push_back(
            {"",
             message("the solid ",
                     label(entity),
                     " is a ",
                     kind,
                     ", which OpenCASCADE does not read. Export it as a "
                     "boundary representation (B-rep)")});
  }
} // namespace hpmaxwell
