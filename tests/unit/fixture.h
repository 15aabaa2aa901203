#pragma once

#include <hpmaxwell/discretization/mesh.h>
#include <hpmaxwell/discretization/sampling.h>
#include <hpmaxwell/operators/maxwell_operator.h>

#include <random>

namespace hpmaxwell::tests
{
  /// A model and its root mesh, from text in .prm syntax.
  struct Case
  {
    explicit Case(const std::string &text, const Mesh::Kind kind = {})
      : model(declare(parameters, text))
      , grid(parameters.root(), model)
      , staircase(parameters.root(), grid)
      , mesh(Mesh::create(staircase, communicator, kind))
    {
    }

    static Section
    declare(Parameters &parameters, const std::string &text)
    {
      parameters.read_text(text);
      Model::declare_parameters(parameters.root());
      Grid::declare_parameters(parameters.root());
      Staircase::declare_parameters(parameters.root());
      parameters.check_names();
      return parameters.root();
    }

    /// One degree for every cell and axis.
    std::shared_ptr<const Space>
    space(const unsigned int degree) const
    {
      return std::make_shared<Space>(mesh->topology(), degree);
    }

    /// A degree up to @p highest for each cell and axis.
    std::shared_ptr<const Space>
    random_space(std::mt19937 &random, const unsigned int highest) const
    {
      std::vector<Extents> extents(mesh->cells().size(), {1, 1, 1});
      for (Extents &n : extents)
        for (unsigned int d = 0; d < model.dim; ++d)
          n[d] = 1 + random() % (highest + 1);
      return std::make_shared<Space>(mesh->topology(), extents);
    }

    /// Bisects about one cell in @p one_in, along random axes if the mesh can.
    void
    refine_at_random(std::mt19937 &random, const unsigned int one_in) const
    {
      std::vector<Mesh::Flag> flags(mesh->cells().size());
      for (Mesh::Flag &flag : flags)
        if (random() % one_in == 0)
          flag.cut = 1 + random() % ((1U << model.dim) - 1);
      mesh->change(flags);
    }

    Parameters            parameters;
    Communicator          communicator;
    Model                 model;
    Grid                  grid;
    Staircase             staircase;
    std::unique_ptr<Mesh> mesh;
  };

  /// A few uneven root cells with random sides, dielectrics and metal.
  inline std::string
  random_case(std::mt19937 &random, const unsigned int dim, const bool lossless)
  {
    const auto number = [&](const double low, const double high) {
      return low + (high - low) * (random() % 1000) / 1000;
    };
    const auto corner = [&](const std::array<double, 3> &x) {
      return dim == 1 ? message(x[0]) :
             dim == 2 ? message(x[0], ",", x[1]) :
                        message(x[0], ",", x[1], ",", x[2]);
    };
    std::string text =
      message("set Dimension = ", dim, "\nset Units = natural\n");
    std::array<double, 3> middle{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        middle[d] = number(0.2, 0.8);
        text += message("subsection Mesh\nset ",
                        "XYZ"[d],
                        " lines = 0, ",
                        middle[d],
                        d == 0 ? ", 1, 1.3" : ", 1",
                        "\nend\nsubsection Boundary\n");
        const char *const sides[]  = {"pec", "pmc", "radiation"};
        const bool        periodic = random() % 3 == 0;
        for (const char *side : {" lower = ", " upper = "})
          text += message("set ",
                          "XYZ"[d],
                          side,
                          periodic ? "periodic" :
                                     sides[random() % (lossless ? 2 : 3)],
                          "\n");
        text += "end\n";
      }
    const auto object = [&](const char                  *name,
                            const std::array<double, 3> &lower,
                            const std::array<double, 3> &upper,
                            const bool                   metal) {
      text += message("subsection Object ",
                      name,
                      "\nset Shape = box\nset Lower corner = ",
                      corner(lower),
                      "\nset Upper corner = ",
                      corner(upper),
                      "\n");
      text += metal ? "set Material = pec\n" : "set Material = dielectric\n";
      if (!metal)
        {
          text += message("set Permittivity = ", number(0.3, 9), "\n");
          text += message("set Permeability = ", number(0.3, 4), "\n");
          text +=
            message("set Conductivity = ", lossless ? 0 : number(0, 5), "\n");
        }
      text += "end\n";
    };
    object("a", {0, 0, 0}, {middle[0], 1, middle[2]}, false);
    object("b", middle, {1, 1, 1}, false);
    if (random() % 2)
      object("c", {1, 0, 0}, {random() % 2 ? 1 : 1.3, middle[1], 1}, true);
    return text;
  }

  /// Coefficients between -1 and 1.
  inline Field
  random_field(const std::shared_ptr<const Space> &space, std::mt19937 &random)
  {
    Field field(space);
    std::generate_n(field.data<double>(),
                    std::size_t(n_components) * space->n_modes(),
                    [&] { return random() / 2147483648.0 - 1; });
    return field;
  }

  /// L u for a field, with any ports at rest.
  inline Field
  applied(const Flux flux, Field &field)
  {
    const MaxwellOperator maxwell(field.shared_space(), flux);
    Field                 result(field.shared_space(), field.precision());
    PortStates            ports = maxwell.ports_at_rest(), rates;
    maxwell.apply({result, rates}, {field, ports}, 0);
    return result;
  }

  /// The product in which the square of a field is Field::norm_square().
  inline double
  energy_product(const Field &a, const Field &b)
  {
    const Space &space = a.space();
    double       sum   = 0;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      {
        const Material &material = space.topology->material(c);
        for (std::size_t i = n_components * space.offset(c);
             i < n_components * space.offset(c + 1);
             ++i)
          sum += space.grid.measure(space.topology->ids[c]) *
                 (i % 2 ? material.permeability : material.permittivity) *
                 a.data<double>()[i] * b.data<double>()[i];
      }
    return sum;
  }
} // namespace hpmaxwell::tests
