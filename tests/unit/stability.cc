// Long runs in small guides that have a port at one end and an absorbing layer
// at the other, and cut cells or edge functions between these.

#include <numeric>

#include "edge_fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    enum class Obstacle
    {
      metal_ball,
      dielectric_ball,
      metal_step ///< It runs on into the layer, and so do its edges.
    };

    std::string
    open_guide(const unsigned int dim,
               const Obstacle     obstacle,
               std::mt19937      &random)
    {
      const auto point = [&](const double x, const double y, const double z) {
        return dim == 2 ? message(x, ", ", y) : message(x, ", ", y, ", ", z);
      };
      const auto near = [&](const double value) {
        return value + 0.1 * (random() % 1000) / 1000;
      };
      const std::array<double, 4> ball = {near(1.05),
                                          near(0.4),
                                          near(0.3),
                                          near(0.22)};
      const std::string           object =
        obstacle == Obstacle::metal_step ?
                    message("set Material = pec\nset Lower corner = ",
                  point(1, 0, 0),
                  "\nset Upper corner = ",
                  point(1.5, 0.5, 0.4)) :
                    message(obstacle == Obstacle::metal_ball ? "set Material = pec" :
                                                     "set Permittivity = 4",
                  "\nset Shape = sphere\nset Center = ",
                  point(ball[0] - 0.15, ball[1], ball[2]),
                  "\nset Radius = ",
                  ball[3]);
      return message("set Dimension = ",
                     dim,
                     "\nset Units = natural\nsubsection Mesh\n"
                     "set Geometry level = 0\nset Lower corner = ",
                     point(0, 0, 0),
                     "\nset Upper corner = ",
                     point(1.5, 1, 0.8),
                     "\nset Root cells = ",
                     point(3, 2, 2),
                     "\nend\nsubsection Boundary\nset X upper = pml\n"
                     "set PML cells = 2\nend\nsubsection Object obstacle\n",
                     object,
                     "\nend\nsubsection Port a\nset Direction = +x\n"
                     "set Mode = TE10\nset Lower corner = ",
                     point(0, 0, 0),
                     "\nset Upper corner = ",
                     point(0, 1, 0.8),
                     "\nend\n");
    }

    /// Random numbers within the domain. No run puts a field into the layers
    /// but through their faces.
    Field
    random_inner_field(const std::shared_ptr<const Space> &space,
                       std::mt19937                       &random)
    {
      Field field = random_field(space, random);
      for (std::uint32_t c = 0; c < space->n_cells; ++c)
        if (!space->is_physical(c))
          std::fill_n(field.data<double>(c),
                      n_components * space->n_modes(c),
                      0);
      if (space->edges())
        space->edges()->share(field);
      return field;
    }

    /// The largest magnitude of an eigenvalue of L, by the power method.
    double
    spectral_radius(Field u)
    {
      const MaxwellOperator maxwell(u.shared_space(), Flux::upwind);
      const std::size_t     size  = n_components * u.space().n_modes();
      PortStates            ports = maxwell.ports_at_rest(), port_rates;
      Field                 rate(u.shared_space());
      double                radius = 0;
      for (unsigned int i = 0; i < 400; ++i)
        {
          maxwell.apply({rate, port_rates}, {u, ports}, 0);
          radius = std::sqrt(std::inner_product(rate.data<double>(),
                                                rate.data<double>() + size,
                                                rate.data<double>(),
                                                0.0));
          for (std::size_t j = 0; j < size; ++j)
            u.data<double>()[j] = rate.data<double>()[j] / radius;
          for (std::size_t k = 0; k < ports[0].size(); ++k)
            ports[0][k] = port_rates[0][k] / radius;
        }
      return radius;
    }
  } // namespace

  TEST(Stability, HoldsForThousandsOfStepsWithALayerAndAPort)
  {
    for (unsigned int seed = 0; seed < n_scenes(12); ++seed)
      {
        // Three scenes in twelve are 3D, and have the degree 3 everywhere.
        std::mt19937       random(seed);
        const unsigned int dim      = seed % 12 < 3 ? 3 : 2;
        const Obstacle     obstacle = Obstacle(seed % 3);
        const std::string  text     = open_guide(dim, obstacle, random);
        SCOPED_TRACE(message("seed ", seed, "\n", text));
        const CutCase setup(text, 3, {}, 0);
        const auto    space =
          dim == 3 ? std::make_shared<const Space>(setup.mesh->topology(), 3) :
                        setup.random_space(random, 1, 5);
        ASSERT_EQ(space->edges() && !space->edges()->cells.empty(),
                  obstacle == Obstacle::metal_step);
        ASSERT_EQ(setup.geometry.elements.empty(),
                  obstacle == Obstacle::metal_step);
        expect_stable([&] { return random_inner_field(space, random); }, 2000);
      }
  }

  TEST(Stability, FailsForAStepThatIsSlightlyTooLong)
  {
    // The polynomial of order 4 exceeds one in magnitude from here on, along
    // the negative real axis. That is where the upwind flux puts the largest
    // eigenvalue.
    const auto magnitude = [](const double x) {
      double value = 1;
      for (const auto &stage : TimeScheme::of(Integrator::order_4).stages)
        value = 1 - stage.step[0] * x * value;
      return std::abs(value);
    };
    double reach = 1;
    while (magnitude(reach) <= 1)
      reach += 1e-4;

    for (const unsigned int dim : {2, 3})
      {
        std::mt19937  random(dim);
        const CutCase setup(open_guide(dim, Obstacle::metal_ball, random), 3);
        const auto    space =
          std::make_shared<const Space>(setup.mesh->topology(), 3);
        const double limit =
          reach / spectral_radius(random_inner_field(space, random));

        const auto growth_with = [&](const double step) {
          Stepper::Settings settings;
          settings.local_steps  = false;
          settings.step_factor  = 10;
          settings.longest_step = step;
          return growth(random_inner_field(space, random),
                        Flux::upwind,
                        settings,
                        2000);
        };
        const double allowed = stable_growth(setup.model, Flux::upwind);
        EXPECT_LT(growth_with(0.995 * limit), allowed) << dim;
        EXPECT_GT(growth_with(1.005 * limit), allowed) << dim;
      }
  }
} // namespace hpmaxwell::tests
