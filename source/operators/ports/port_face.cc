#include "port_face.h"

#include <numeric>

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_samples.h"
#include "discretization/edge_functions/edge_sampling.h"

namespace hpmaxwell
{
  namespace
  {
    /// Takes a point, its area, and the face's polynomials there in the order
    /// of the slot's modes.
    using Visitor = std::function<void(const Point &, double, const double *)>;

    constexpr unsigned int max_face_modes = max_trace_size / n_components;

    /// The mode of a slot that holds a polynomial of an element's face.
    unsigned int
    slot_mode(const unsigned int dim,
              const unsigned int degree,
              const unsigned int polynomial)
    {
      const TotalDegree::Mode &mode =
        TotalDegree::of(dim - 1).modes[polynomial];
      return mode[1] * (degree + 1) + mode[0];
    }

    /// Returns the area of the whole face.
    double
    visit_rectangle(const PortModel &port,
                    const Space     &space,
                    const PortSlot  &slot,
                    const Visitor   &visit)
    {
      const Box face = face_box(space.grid, slot.id, slot.face);
      const std::array<unsigned int, 2> axes  = tangents(slot.face);
      const EdgeBasis                  *edges = edge_basis(space, slot.cell);
      for (const PortModel::SmoothRectangle &part :
           port.parts(face_box(space.grid, slot.contact, slot.face)))
        {
          struct Node
          {
            double                         coordinate, length;
            std::array<double, max_points> legendre;
          };
          std::array<std::vector<Node>, 2> nodes;
          for (const unsigned int i : {0, 1})
            if (const unsigned int d = axes[i]; d >= space.grid.dim)
              nodes[i] = {{0, 1, {1}}};
            else
              {
                const GradedRule &rule =
                  GradedRule::of(part.singular_ends[d] |
                                 (edges ? singular_ends(*edges)[d] : 0));
                for (std::size_t q = 0; q < rule.size(); ++q)
                  {
                    const double x = part.box.lower[d] +
                                     rule.distances[q][0] * part.box.size()[d];
                    nodes[i].push_back(
                      {x,
                       rule.weights[q] * part.box.size()[d],
                       legendre_values((x - face.lower[d]) / face.size()[d])});
                  }
              }
          for (const Node &a : nodes[0])
            for (const Node &b : nodes[1])
              {
                Point point    = face.lower;
                point[axes[0]] = a.coordinate;
                point[axes[1]] = b.coordinate;
                double values[max_face_modes];
                for (unsigned int m = 0; m < n_entries(slot.n); ++m)
                  values[m] = a.legendre[m % slot.n[axes[0]]] *
                              b.legendre[m / slot.n[axes[0]]];
                visit(point, a.length * b.length, values);
              }
        }
      return space.grid.measure(slot.id) /
             space.grid.size(slot.id, slot.face / 2);
    }

    /// The same for a face that fills only part of its patch.
    double
    visit_triangles(const Space    &space,
                    const PortSlot &slot,
                    const Visitor  &visit)
    {
      const CutGeometry &cut = space.topology->cut;
      const FaceBasis   &basis =
        *space.topology->geometry.bases->face(slot.cut_face);
      const unsigned int dim    = space.grid.dim,
                         degree = space.n(slot.cell)[0] - 1;
      const unsigned int n_rows = basis.traces[slot.cut_side].n_rows[degree],
                         n      = std::min(degree + 2, max_points);
      const GaussRule &rule     = gauss_rule(n);
      double           area     = 0;
      for (const Facet &triangle : cut.faces[slot.cut_face].triangles)
        {
          const auto &[a, b, c] = triangle;
          const double own      = norm(area_vector(triangle)) / cut.scene.depth;
          area += own;
          for (unsigned int q = 0; q < n * n; ++q)
            {
              const double s = rule.points[q / n];
              Point point = a + s * (b - a) + s * rule.points[q % n] * (c - b);
              point[2] *= dim == 3;
              double products[max_face_modes], values[max_face_modes] = {};
              TotalDegree::of(dim - 1).evaluate(basis.frame,
                                                point,
                                                basis.polynomials.n_columns,
                                                products);
              for (unsigned int k = 0; k < n_rows; ++k)
                values[slot_mode(dim, degree, k)] =
                  std::inner_product(products,
                                     products + basis.polynomials.n_columns,
                                     basis.polynomials[k],
                                     0.0);
              visit(point,
                    2 * own * s * rule.weights[q / n] * rule.weights[q % n],
                    values);
            }
        }
      return area;
    }

    /// Appends the weights of an element's modes, given those of its trace.
    void
    add_element_weights(const StoredElement &element,
                        const Space         &space,
                        const PortSlot      &slot,
                        const double        *of_trace,
                        std::vector<double> &weights)
    {
      const kernels::DenseMatrix &trace =
        space.topology->geometry.bases->face(slot.cut_face)
          ->traces[slot.cut_side];
      std::array<std::vector<Point>, 2> columns;
      for (const unsigned int field : {0, 1})
        {
          std::vector<Point> rows(trace.n_rows[element.degree]);
          for (unsigned int i = 0; i < 3 * rows.size(); ++i)
            rows[i / 3][i % 3] =
              of_trace[n_components *
                         slot_mode(space.grid.dim, element.degree, i / 3) +
                       2 * (i % 3) + field];
          columns[field].resize(element.size);
          multiply_add(trace,
                       rows.size(),
                       element.size,
                       true,
                       rows.data(),
                       columns[field].data());
        }
      for (unsigned int i = 0; i < n_components * element.size; ++i)
        weights.push_back(
          columns[i % 2][i / n_components][i % n_components / 2]);
    }

    /// The same for the polynomials of a whole cell.
    void
    add_cell_weights(const Extents       &n,
                     const PortSlot      &slot,
                     const double        *of_trace,
                     std::vector<double> &weights)
    {
      Matrix1D        lift;
      const Matrix1D *matrices[3] = {};
      matrices[slot.face / 2]     = &lift;
      for (unsigned int m = 0; m < max_points; ++m)
        lift.entries[m][0] = legendre_values(slot.face % 2)[m];
      Block modes{};
      kernels::selected().add_transformed(
        of_trace, slot.n, matrices, n, modes.data());
      weights.insert(weights.end(),
                     modes.begin(),
                     modes.begin() + n_components * n_entries(n));
    }

    /// Appends the rates of a cell's edge functions under an entering wave. The
    /// flux weighs it twice as the leaving one is weighed, but for the sign of
    /// H.
    void
    add_edge_rates(const Space         &space,
                   const std::uint32_t  cell,
                   EdgeNumbers          weights,
                   std::vector<double> &rates)
    {
      const EdgeBasis &basis    = *edge_basis(space, cell);
      const Material  &material = space.topology->material(cell);
      for (unsigned int i = 0; i < basis.n_numbers; ++i)
        weights[i] *= 2 * space.grid.model.units.speed /
                      space.grid.measure(space.topology->ids[cell]) /
                      (i % 2 ? -material.permeability : material.permittivity);
      rates.resize(rates.size() + basis.n_numbers);
      basis.add_solution(weights.data(), &*(rates.end() - basis.n_numbers));
    }
  } // namespace

  PortFace::PortFace(const PortModel &port,
                     const Space     &space,
                     const PortSlot  &slot)
    : exterior(std::size_t(port.n_profiles) * slot.size)
  {
    PortModel::Side side{
      {},
      space.grid.model.scene.materials()[slot.material].impedance(),
      slot.share};
    side.outwards[slot.face / 2] = slot.face % 2 ? 1 : -1;

    // The kernels read two numbers more.
    std::vector<double>             of_traces(exterior.size() + 2);
    std::vector<EdgeNumbers>        of_edges(slot.edges ? port.n_profiles : 0);
    std::vector<PortModel::Profile> profiles(port.n_profiles);
    const Visitor                   add = [&](const Point  &point,
                            const double  area,
                            const double *polynomials) {
      port.profiles(point, side, profiles.data());
      loading += area * side.impedance *
                 dot(profiles[0].weight.electric, profiles[0].weight.electric);
      for (std::size_t j = 0; j < profiles.size(); ++j)
        {
          double outer[n_components], weight[n_components];
          pack(profiles[j].exterior, outer);
          pack(profiles[j].weight, weight);
          for (std::size_t m = 0, i = j * slot.size; m < n_entries(slot.n); ++m)
            for (unsigned int c = 0; c < n_components; ++c, ++i)
              {
                exterior[i] += area * polynomials[m] * outer[c];
                of_traces[i] += area * polynomials[m] * weight[c];
              }
        }
      if (!slot.edges)
        return;

      // Half a power of this distance is what the integral may lack.
      const std::vector<Point> functions =
        edge_functions_at(space, slot.cell, point, 1e-13);
      for (std::size_t j = 0; j < profiles.size(); ++j)
        for (std::size_t i = 0; i < functions.size(); ++i)
          of_edges[j][i] += area * dot(functions[i],
                                       i % 2 ? profiles[j].weight.magnetic :
                                                                 profiles[j].weight.electric);
    };
    const double area =
      slot.cut_face == none ||
          space.topology->cut.faces[slot.cut_face].fills_patch ?
        visit_rectangle(port, space, slot, add) :
        visit_triangles(space, slot, add);
    for (double &value : exterior)
      value /= area;

    for (std::size_t j = 0; j < profiles.size(); ++j)
      if (const double *of_trace = &of_traces[j * slot.size];
          slot.cut_face != none)
        {
          const StoredElement element(
            space,
            space.topology->cut.faces[slot.cut_face].elements[slot.cut_side]);
          first = n_components * element.first;
          add_element_weights(element, space, slot, of_trace, weights);
        }
      else if (slot.edges)
        {
          const Extents    &n      = space.n(slot.cell);
          const CellLayout &layout = space.layout(slot.cell);
          first                    = 0;
          add_cell_weights(n, slot, of_trace, weights);
          weights.resize(weights.size() +
                         std::size_t(n_components) *
                           (layout.edge_offset(n) - n_entries(n)));
          weights.insert(weights.end(),
                         of_edges[j].begin(),
                         of_edges[j].begin() +
                           n_components * layout.n_edge_modes(n));
          slot.edges->add_to_loads(of_trace, -1, of_edges[j].data());
          if (slot.is_open_end)
            add_edge_rates(space, slot.cell, of_edges[j], edge_rates);
        }
      else
        weights.insert(weights.end(), of_trace, of_trace + slot.size);
  }
} // namespace hpmaxwell
