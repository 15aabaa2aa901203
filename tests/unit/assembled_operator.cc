#include <hpmaxwell/operators/assembled_operator.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <gtest/gtest.h>

#include "fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    Field
    rate(const AssembledOperator &maxwell, const Field &u)
    {
      Field result(u.shared_space());
      for (std::size_t i = 0; i < n_components * u.space().n_modes(); ++i)
        result.data<double>()[i] = maxwell.rate(u.data<double>(), i);
      return result;
    }

    /// Calls @p check with hp meshes of every dimension and kind.
    void
    for_random_meshes(
      const bool lossless,
      const std::function<void(const Case &, const Field &, const Field &)>
        &check)
    {
      for (unsigned int dim = 1; dim <= 3; ++dim)
        for (unsigned int seed = 0; seed < 4; ++seed)
          {
            SCOPED_TRACE(message(dim, "D, seed ", seed));
            std::mt19937 random(10 * dim + seed);
            const Case   c(random_case(random, dim, lossless),
                         {seed % 2 == 1, seed > 1});
            c.refine_at_random(random, 3);
            c.refine_at_random(random, dim * dim * 2);
            const auto  space = c.random_space(random, 5 - dim);
            const Field u     = random_field(space, random);
            check(c, u, random_field(space, random));
          }
    }

    /// A cube of one material in natural units, with @p rest appended.
    std::string
    filled_cube(const unsigned int dim, const std::string &rest)
    {
      const auto all = [&](const char *x) {
        return dim == 1 ? message(x) : message(x, ",", x, ",", x);
      };
      const std::string box = message("set Lower corner = ",
                                      all("0"),
                                      "\nset Upper corner = ",
                                      all("1"),
                                      "\n");
      return message("set Dimension = ", dim, "\nset Units = natural\n") +
             "subsection Mesh\nset Root cells = " + all("2") + "\n" + box +
             "end\nsubsection Object filling\nset Shape = box\n" + box +
             "set Material = dielectric\nset Permittivity = 2\n"
             "set Permeability = 3\nend\n" +
             rest;
    }

    Field
    projection_of(const FieldFunction                &function,
                  const std::shared_ptr<const Space> &space)
    {
      Field field(space);
      Block modes;
      for (std::uint32_t c = 0; c < space->n_cells; ++c)
        {
          const Box box = space->grid.box(space->topology->ids[c]);
          project(function, box, box, space->n(c), 2, modes.data());
          field.write(c, modes.data());
        }
      return field;
    }

    std::string
    refusal(const Case &c, const unsigned int degree)
    {
      try
        {
          const AssembledOperator maxwell(*c.mesh,
                                          c.space(degree),
                                          Flux::upwind);
        }
      catch (const InputError &error)
        {
          return error.what();
        }
      return "accepted";
    }
  } // namespace

  TEST(AssembledOperator, CenteredIsSkew)
  {
    for_random_meshes(true, [](const Case &c, const Field &u, const Field &v) {
      const AssembledOperator maxwell(*c.mesh,
                                      u.shared_space(),
                                      Flux::centered);
      const Field             lu = rate(maxwell, u), lv = rate(maxwell, v);
      const double scale = std::sqrt(lu.norm_square() * v.norm_square());
      EXPECT_GT(scale, 0);
      EXPECT_NEAR(energy_product(v, lu), -energy_product(u, lv), 1e-14 * scale);
    });
  }

  TEST(AssembledOperator, UpwindIsDissipativeAndSparse)
  {
    for_random_meshes(false, [](const Case &c, const Field &u, const Field &) {
      const AssembledOperator maxwell(*c.mesh, u.shared_space(), Flux::upwind);
      EXPECT_LT(energy_product(u, rate(maxwell, u)), 0);

      const auto &mass = maxwell.mass_matrix(), &k = maxwell.stiffness_matrix();
      double      norm = 0;
      for (unsigned int i = 0; i < mass.m(); ++i)
        norm += mass.diag_element(i) * std::pow(u.data<double>()[i], 2);
      EXPECT_NEAR(norm, u.norm_square(), 1e-13 * norm);
      EXPECT_EQ(mass.n_nonzero_elements(), mass.m());
      EXPECT_LE(24.0 * k.n_nonzero_elements(),
                AssembledOperator::bytes_needed(u.space()) - 250.0 * k.m());
    });
  }

  TEST(AssembledOperator, ReproducesTheLowestModeOfACavity)
  {
    const Case c(filled_cube(3, ""), {true, true});
    // Neighbours across x are finer along different axes.
    std::vector<Mesh::Flag> flags(8);
    flags[0].cut = 0b010;
    flags[1].cut = 0b100;
    c.mesh->change(flags);

    // The mode a quarter of a period apart: u' = omega v and v' = -omega u.
    const double omega = pi * std::sqrt(2.0 / 6);
    const auto   space =
      std::make_shared<Space>(c.mesh->topology(),
                              std::vector<Extents>(c.mesh->cells().size(),
                                                   {6, 6, 1}));
    const Field u = projection_of(
      [](const Point &p) {
        return FieldValue{{0, 0, std::sin(pi * p[0]) * std::sin(pi * p[1])},
                          {}};
      },
      space);
    const Field v = projection_of(
      [&](const Point &p) {
        const double x = pi * p[0], y = pi * p[1];
        return FieldValue{{},
                          pi / (3 * omega) *
                            Point(-std::sin(x) * std::cos(y),
                                  std::cos(x) * std::sin(y))};
      },
      space);
    for (const Flux flux : {Flux::upwind, Flux::centered})
      {
        const AssembledOperator maxwell(*c.mesh, space, flux);
        const Field             lu = rate(maxwell, u), lv = rate(maxwell, v);
        EXPECT_NEAR(energy_product(v, lu) / v.norm_square(), omega, 1e-8);
        for (unsigned int i = 0; i < n_components * space->n_modes(); ++i)
          {
            ASSERT_NEAR(lu.data<double>()[i],
                        omega * v.data<double>()[i],
                        1e-3);
            ASSERT_NEAR(lv.data<double>()[i],
                        -omega * u.data<double>()[i],
                        1e-3);
          }
      }
  }

  TEST(AssembledOperator, LosesWhatSidesAndConductivityShould)
  {
    // A constant Ey or Hz of size one has no jumps inside.
    const auto loss = [](const char  *side,
                         const bool   in_e,
                         const Flux   flux,
                         const double conductivity = 0) {
      const Case  c(filled_cube(
        1,
        message("subsection Boundary\nset Default = ",
                side,
                "\nend\nsubsection Object filling\nset Conductivity = ",
                conductivity,
                "\nend\n")));
      const Field u = projection_of(
        [&](const Point &) {
          return FieldValue{Point(0, in_e, 0), Point(0, 0, !in_e)};
        },
        c.space(1));
      return -energy_product(
        u, rate(AssembledOperator(*c.mesh, u.shared_space(), flux), u));
    };
    const double z = std::sqrt(1.5);
    EXPECT_NEAR(loss("pec", true, Flux::upwind), 2 / z, 1e-13);
    EXPECT_NEAR(loss("pec", false, Flux::upwind), 0, 1e-13);
    EXPECT_NEAR(loss("pmc", true, Flux::upwind), 0, 1e-13);
    EXPECT_NEAR(loss("pmc", false, Flux::upwind), 2 * z, 1e-13);
    EXPECT_NEAR(loss("radiation", true, Flux::centered), 1 / z, 1e-13);
    EXPECT_NEAR(loss("radiation", false, Flux::centered), z, 1e-13);
    EXPECT_NEAR(loss("periodic", true, Flux::upwind, 0.7), 0.7, 1e-13);
  }

  TEST(AssembledOperator, RefusesWhatItCannotDo)
  {
    const auto expect = [](const std::string &text, const char *part) {
      EXPECT_NE(text.find(part), std::string::npos) << text;
    };
    const std::string cube = "set Dimension = 3\nset Units = natural\n"
                             "subsection Mesh\nset Lower corner = 0,0,0\n"
                             "set Upper corner = 1,1,1\n"
                             "set Root cells = 12,12,12\nend\n";
    expect(refusal(Case(cube), 7), " GB of memory");
    expect(refusal(Case(cube + "subsection Boundary\nset X lower = pml\nend"),
                   0),
           "absorbing");
    expect(refusal(Case(cube + R"(subsection Port in
                                    set Lower corner = 0, 0, 0
                                    set Upper corner = 0, 1, 1
                                    set Direction = +x
                                    set Frequency range = 0.6, 0.9
                                  end)"),
                   0),
           "ports");
    expect(refusal(Case(cube + R"(subsection Source wave
                                    set Type = plane wave
                                    set Direction = 1, 0, 0
                                    set Polarization = 0, 1, 0
                                    set Lower corner = 0.25, 0.25, 0.25
                                    set Upper corner = 0.75, 0.75, 0.75
                                    set Frequency range = 1, 2
                                  end)"),
                   0),
           "plane waves");
  }
} // namespace hpmaxwell::tests
