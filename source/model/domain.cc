#include <hpmaxwell/model/domain.h>

namespace hpmaxwell
{
  namespace
  {
    std::string
    lines_entry(const unsigned int axis)
    {
      return message("XYZ"[axis], " lines");
    }

    std::string
    side_entry(const unsigned int side)
    {
      return message("XYZ"[side / 2], side % 2 ? " upper" : " lower");
    }

    /// An entry with a number for each side, split by semicolons.
    std::array<double, 6>
    read_by_side(const Section     &boundary,
                 const std::string &entry,
                 const unsigned int dim)
    {
      const std::vector<Point> given = boundary.points(entry, 1);
      if (given.size() != 2 * std::size_t(dim))
        boundary.fail(entry,
                      message("needs one number, or one for each of the ",
                              2 * dim,
                              " sides"));
      std::array<double, 6> values{};
      for (std::size_t side = 0; side < given.size(); ++side)
        values[side] = given[side][0];
      return values;
    }

    void
    read_layers(const Section &boundary, Domain &domain)
    {
      const auto is_list = [&](const std::string &entry) {
        return boundary.text(entry).find(';') != std::string::npos;
      };
      if (is_list("PML thickness"))
        domain.pml_thickness =
          read_by_side(boundary, "PML thickness", domain.dim);
      else if (boundary.is_given("PML thickness"))
        domain.pml_thickness.fill(boundary.positive("PML thickness"));
      for (const double thickness : domain.pml_thickness)
        if (thickness < 0)
          boundary.fail("PML thickness", "must not be negative");

      constexpr unsigned int most_cells = 200;
      if (is_list("PML cells"))
        {
          const auto cells = read_by_side(boundary, "PML cells", domain.dim);
          for (unsigned int side = 0; side < 6; ++side)
            if (const double n = cells[side];
                n == 0 || (n >= 2 && n <= most_cells && n == std::floor(n)))
              domain.pml_cells[side] = n;
            else
              boundary.fail("PML cells",
                            message("needs whole numbers from 2 to ",
                                    most_cells,
                                    ", or 0 for the default"));
        }
      else if (boundary.is_given("PML cells"))
        domain.pml_cells.fill(boundary.integer("PML cells", 2, most_cells));

      if (boundary.is_given("PML stretch"))
        domain.pml_stretch = boundary.positive("PML stretch");
    }

    void
    read_extent(const Section &mesh, Domain &domain)
    {
      bool all_listed = true;
      for (unsigned int d = 0; d < 3; ++d)
        if (!mesh.is_given(lines_entry(d)))
          all_listed = all_listed && d >= domain.dim;
        else if (d >= domain.dim)
          mesh.fail(lines_entry(d),
                    message("a case in ", domain.dim, "D has no such axis"));

      const bool has_corners = !all_listed || mesh.is_given("Lower corner") ||
                               mesh.is_given("Upper corner");
      if (has_corners)
        domain.box = mesh.box(domain.dim);

      for (unsigned int d = 0; d < domain.dim; ++d)
        if (mesh.is_given(lines_entry(d)))
          {
            const std::vector<double> &lines = domain.lines[d] =
              mesh.numbers(lines_entry(d));
            if (lines.size() < 2 ||
                std::adjacent_find(lines.begin(),
                                   lines.end(),
                                   std::greater_equal<>()) != lines.end())
              mesh.fail(
                lines_entry(d),
                "needs two or more coordinates, each above the one before");
            if (has_corners &&
                std::max(std::abs(lines.front() - domain.box.lower[d]),
                         std::abs(lines.back() - domain.box.upper[d])) >
                  domain.uncertainty(d))
              mesh.fail(lines_entry(d),
                        "must run from Lower corner to Upper corner");
            domain.box.lower[d] = lines.front();
            domain.box.upper[d] = lines.back();
          }
        else if (domain.box.size()[d] <= 1e3 * domain.round_off(d))
          mesh.fail("Upper corner",
                    message("must lie above Lower corner along ", "xyz"[d]));
    }
  } // namespace

  void
  Domain::declare_parameters(const Section &root)
  {
    const Section mesh = root.subsection("Mesh");
    mesh.declare_box("the domain");
    for (unsigned int d = 0; d < 3; ++d)
      mesh.declare(lines_entry(d),
                   "",
                   "All root lines of this axis, for a graded grid. They "
                   "replace its share of Root cells.");

    const Section boundary = root.subsection("Boundary");
    boundary.declare("Default",
                     "pec",
                     "pec, pmc, radiation, periodic or pml: for the sides that "
                     "have no entry of their own.");
    for (unsigned int side = 0; side < 6; ++side)
      boundary.declare(side_entry(side), "", "The condition on this side.");
    boundary.declare(
      "PML thickness",
      "",
      "Of the absorbing layer, which is added outside the "
      "domain. Three root cells if empty, or as many as PML cells. Numbers "
      "split by semicolons are for X lower, X upper and so on.");
    boundary.declare("PML cells",
                     "",
                     "Across that layer. If empty, as many root cells as fit, "
                     "and at least 3. Two are cheaper, and reflect more. It "
                     "may list the sides too.");
    boundary.declare("PML stretch",
                     "",
                     "Multiplies the real stretch of that layer beyond its "
                     "first cell, in which near fields decay. If empty, 1, or "
                     "as an Accuracy needs.");
  }

  Domain::Domain(const Section &root, const unsigned int dim)
    : dim(dim)
  {
    read_extent(root.subsection("Mesh"), *this);

    const Section boundary = root.subsection("Boundary");
    const auto    read     = [&](const std::string &entry) {
      return Boundary(
        boundary.choice(entry, {"pec", "pmc", "radiation", "periodic", "pml"}));
    };
    const Boundary usual = read("Default");
    for (unsigned int side = 0; side < 6; ++side)
      if (side < 2 * dim)
        sides[side] =
          boundary.is_given(side_entry(side)) ? read(side_entry(side)) : usual;
      else if (boundary.is_given(side_entry(side)))
        boundary.fail(side_entry(side),
                      message("a case in ", dim, "D has no such side"));

    for (unsigned int side = 0; side < 2 * dim; ++side)
      if (sides[side] == Boundary::periodic &&
          sides[side ^ 1] != Boundary::periodic)
        boundary.fail(side_entry(side ^ 1),
                      "must be periodic, because " + side_entry(side) + " is");
    read_layers(boundary, *this);
  }

  double
  Domain::round_off(const unsigned int axis) const
  {
    return 1e-12 *
           std::max(std::abs(box.lower[axis]), std::abs(box.upper[axis]));
  }

  double
  Domain::resolution(const unsigned int axis) const
  {
    return std::max(round_off(axis), input_precision * box.size()[axis]);
  }

  double
  Domain::uncertainty(const unsigned int axis) const
  {
    // Seven digits err by up to 5e-7, and so may the number compared with. Far
    // from the origin they resolve nothing, and the user must have given more.
    const double magnitude =
      std::max(std::abs(box.lower[axis]), std::abs(box.upper[axis]));
    return std::max(round_off(axis),
                    input_precision *
                      std::min(10 * magnitude, 1000 * box.size()[axis]));
  }

  bool
  Domain::contains(const Box &part) const
  {
    const Point margin(round_off(0), round_off(1), round_off(2));
    return Box{box.lower - margin, box.upper + margin}.contains(part);
  }
} // namespace hpmaxwell
