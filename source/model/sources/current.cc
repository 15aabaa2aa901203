#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  namespace
  {
    /// A current density given by formulas.
    class Current : public Source
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("J",
                        "",
                        "The current density: three formulas in x, y, z and t, "
                        "split by semicolons.");
        section.declare("Constants",
                        "",
                        "Names for the formulas, as in a=1, b=2.");
        section.declare_box(
          "the box outside which the current is zero (the domain, if empty)");
      }

      Current(const Section &section, const Model &model)
        : formula(section, "J")
        , box(model.domain.box)
      {
        if (!section.is_given("J"))
          section.fail("J", "is missing");
        if (section.is_given("Lower corner") ||
            section.is_given("Upper corner"))
          box = box.intersection(section.box(model.dim));
        for (unsigned int d = 0; d < model.dim; ++d)
          if (box.size()[d] <= 0)
            section.fail(
              "Upper corner",
              message("the box is flat along ",
                      "xyz"[d],
                      " or lies outside the domain, so no current would flow"));
      }

      Box
      region() const override
      {
        return box;
      }

      Point
      current(const Point &position, const double time) const override
      {
        return formula(position, time);
      }

    private:
      VectorFormula formula;
      Box           box;
    };

    const bool registered = SourceRegistry::add<Current>("current");
  } // namespace
} // namespace hpmaxwell
