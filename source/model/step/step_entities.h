#pragma once

#include <StepData_StepModel.hxx>
#include <XSControl_WorkSession.hxx>

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace hpmaxwell
{
  /// A solid that a file describes, but that cannot be read.
  struct LostSolid
  {
    std::string name;
    std::string cause; ///< A whole message.
  };

  /**
   * The entities of one STEP file (ISO 10303-21), before they are translated to
   * shapes. The constructor refuses a file whose geometry, units or assembly
   * structure are damaged: OpenCASCADE would go on without the damaged part.
   */
  class StepEntities
  {
  public:
    /// Parses @p file by the protocol of @p session.
    StepEntities(const std::filesystem::path &file,
                 const XSControl_WorkSession &session);

    /// Those of one class, in the file's order.
    template <typename Entity>
    std::vector<Handle(Entity)>
    all() const
    {
      std::vector<Handle(Entity)> found;
      for (int i = 1; i <= model->NbEntities(); ++i)
        if (const auto entity = Handle(Entity)::DownCast(model->Value(i)))
          found.push_back(entity);
      return found;
    }

    /// "#12", as the file has it.
    std::string
    label(const Handle(Standard_Transient) & entity) const;

    /// Lowers the uncertainty of lengths that the file states to @p limit, in
    /// millimetres. OpenCASCADE takes points within it for one.
    void
    limit_uncertainty(double limit);

    Handle(StepData_StepModel) model;

    double unit   = 0; ///< That of its first shape in millimetres, if any.
    double extent = 0; ///< Roughly how large its parts are, in millimetres.

    /// The solids of kinds that OpenCASCADE does not know.
    std::vector<LostSolid> foreign_solids;

  private:
    void
    check_damage(const std::set<int> &users_of_triangles) const;

    void
    check_assemblies() const;

    void
    read_units();

    void
    measure_extent();

    std::set<int>
    find_triangles(const std::string &text);

    void
    find_unknown_solids();
  };

  /// A string of a file in UTF-8, which is empty if it is not set.
  std::string
  text_of(const Handle(TCollection_HAsciiString) & string);
} // namespace hpmaxwell
