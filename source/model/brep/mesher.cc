#include "mesher.h"

#include <BRepMesh_ConeRangeSplitter.hxx>
#include <BRepMesh_Context.hxx>
#include <BRepMesh_DelabellaMeshAlgoFactory.hxx>
#include <BRepMesh_DelaunayBaseMeshAlgo.hxx>
#include <BRepMesh_DelaunayNodeInsertionMeshAlgo.hxx>
#include <BRepMesh_FaceDiscret.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepMesh_MeshAlgoFactory.hxx>
#include <BRepMesh_ModelPreProcessor.hxx>
#include <BRepTools.hxx>
#include <IMeshData_Model.hxx>

#include <vector>

namespace hpmaxwell
{
  namespace
  {
    // OpenCASCADE covers a cone with facets that are as long as they are wide.
    // On a needle that makes millions, and it does not finish. A cone is
    // straight along its length, so a few rings of nodes do as well.

    /// A cone that is more than this many radii long is a needle.
    constexpr double slenderness = 8;
    constexpr int    n_rings     = 8;

    bool
    is_needle(const IMeshData_Face &face)
    {
      if (face.GetSurface()->GetType() != GeomAbs_Cone)
        return false;
      double u_first = 0, u_last = 0, first = 0, last = 0;
      BRepTools::UVBounds(face.GetFace(), u_first, u_last, first, last);
      const gp_Cone cone   = face.GetSurface()->Cone();
      const auto    radius = [&](const double v) {
        return std::abs(cone.RefRadius() + v * std::sin(cone.SemiAngle()));
      };
      return last - first > slenderness * std::max(radius(first), radius(last));
    }

    /// The nodes within a conical face.
    class ConeNodes : public BRepMesh_ConeRangeSplitter
    {
    public:
      Handle(IMeshData::ListOfPnt2d) GenerateSurfaceNodes(
        const IMeshTools_Parameters &settings) const override
      {
        if (!is_needle(*GetDFace()))
          return BRepMesh_ConeRangeSplitter::GenerateSurfaceNodes(settings);
        std::pair<int, int> counts;
        const double        turn = GetSplitSteps(settings, counts).first;
        const auto [first, last] = GetRangeV();
        Handle(IMeshData::ListOfPnt2d) nodes = new IMeshData::ListOfPnt2d;
        for (int ring = 1; ring <= n_rings; ++ring)
          for (int k = 1; k <= counts.first; ++k)
            nodes->Append(
              gp_Pnt2d(GetRangeU().first + k * turn,
                       first + ring * (last - first) / (n_rings + 1)));
        return nodes;
      }
    };

    /// Leaves the seam of a needle whole, which would get a node for each ring.
    class Preparation : public BRepMesh_ModelPreProcessor
    {
    protected:
      Standard_Boolean
      performInternal(const Handle(IMeshData_Model) & model,
                      const IMeshTools_Parameters &settings,
                      const Message_ProgressRange &range) override
      {
        // The base class passes over faces that have failed.
        std::vector<IMeshData::IFaceHandle> needles;
        for (int f = 0; f < model->FacesNb(); ++f)
          if (const IMeshData::IFaceHandle &face = model->GetFace(f);
              !face->IsSet(IMeshData_Failure) && is_needle(*face))
            needles.emplace_back(face)->SetStatus(IMeshData_Failure);
        const bool is_done =
          BRepMesh_ModelPreProcessor::performInternal(model, settings, range);
        for (const IMeshData::IFaceHandle &face : needles)
          face->UnsetStatus(IMeshData_Failure);
        return is_done;
      }
    };

    /// The algorithms of a @p Base factory, but for cones.
    template <typename Base>
    class Algorithms : public Base
    {
    public:
      Handle(IMeshTools_MeshAlgo)
        GetAlgo(const GeomAbs_SurfaceType    type,
                const IMeshTools_Parameters &settings) const override
      {
        if (type != GeomAbs_Cone)
          return Base::GetAlgo(type, settings);
        return new BRepMesh_DelaunayNodeInsertionMeshAlgo<
          ConeNodes,
          BRepMesh_DelaunayBaseMeshAlgo>;
      }
    };
  } // namespace

  void
  mesh_faces(const TopoDS_Shape &shape,
             const Fineness     &fineness,
             const bool          is_second_choice)
  {
    Handle(IMeshTools_MeshAlgoFactory) algorithms;
    if (is_second_choice)
      algorithms = new Algorithms<BRepMesh_DelabellaMeshAlgoFactory>;
    else
      algorithms = new Algorithms<BRepMesh_MeshAlgoFactory>;
    const Handle(IMeshTools_Context) context = new BRepMesh_Context;
    if (!fineness.is_former)
      {
        context->SetPreProcessor(new Preparation);
        context->SetFaceDiscret(new BRepMesh_FaceDiscret(algorithms));
      }

    BRepMesh_IncrementalMesh mesher;
    IMeshTools_Parameters   &settings = mesher.ChangeParameters();
    settings.Deflection               = settings.DeflectionInterior =
      std::max(fineness.sag, 2 * Precision::Confusion());
    // OpenCASCADE's chords turn by half the angle that it is given.
    settings.Angle = settings.AngleInterior = 2 * fineness.angle;
    mesher.SetShape(shape);
    mesher.Perform(context);
  }
} // namespace hpmaxwell
