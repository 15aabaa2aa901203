#pragma once

#include <hpmaxwell/discretization/space.h>
#include <hpmaxwell/kernels/kernels.h>

namespace hpmaxwell
{
  /// The type of the numbers that the time loop works with.
  enum class Precision
  {
    in_double,
    in_single
  };

  /// The size of one such number.
  constexpr std::size_t
  number_bytes(const Precision precision)
  {
    return precision == Precision::in_double ? sizeof(double) : sizeof(float);
  }

  /// The modes of one cell in double precision, or its values at points.
  using Block = std::array<double, max_block_size + 2>;

  /**
   * The coefficients of E and H in a Space, for the cells of this process. See
   * n_components for their order within a mode.
   */
  class Field
  {
  public:
    /// The zero field.
    explicit Field(std::shared_ptr<const Space> space,
                   Precision precision = Precision::in_double);

    /// Where it lies.
    const Space &
    space() const
    {
      return *where;
    }

    /// The same, to share.
    const std::shared_ptr<const Space> &
    shared_space() const
    {
      return where;
    }

    /// The type of its numbers.
    Precision
    precision() const
    {
      return type;
    }

    /// The first block of an own cell, or a later one of an absorbing cell.
    /// @p room is used if the numbers need converting. A cut cell gives the
    /// polynomial of one element, continued over the cell: the element in which
    /// locate() has found a point, and otherwise the largest. At a metal edge
    /// the block is the projection of the field. value_at() sees all elements,
    /// and adds the singular rest.
    const double *
    read(std::uint32_t cell, Block &room, unsigned int block = 0) const;

    /// Overwrites such a block of a whole cell.
    void
    write(std::uint32_t cell, const double *modes, unsigned int block = 0);

    /// Copies all blocks from a cell of the same kind and degrees in another
    /// field.
    void
    copy_cell(std::uint32_t cell, const Field &from, std::uint32_t from_cell);

    /// \f$\int \epsilon_r |E|^2 + \mu_r |Z_0 H|^2\f$ over an own cell, or over
    /// the elements that it stores, and what a dispersive medium holds there.
    double
    norm_square(std::uint32_t cell) const;

    /// The same over the domain, which leaves absorbing layers out.
    /// Units::energy() turns it into the energy. All processes must call it.
    double
    norm_square() const;

    /// The mean of the same integrand over an own cell.
    double
    density(std::uint32_t cell) const;

    /// The numbers themselves; Number must match precision().
    template <typename Number>
    Number *
    data() const
    {
      return static_cast<Number *>(memory.get());
    }

    /// The same from the first block of an own cell on.
    template <typename Number>
    Number *
    data(const std::uint32_t cell) const
    {
      return data<Number>() + std::size_t(n_components) * where->offset(cell);
    }

    /// Makes room for this many modes, those of the space among them. An
    /// operator keeps exterior traces there.
    void
    reserve(std::size_t n_modes);

  private:
    struct Release
    {
      std::size_t bytes;
      void
      operator()(void *address) const;
    };

    std::size_t
    mode_bytes() const;

    std::shared_ptr<const Space>   where;
    Precision                      type;
    std::unique_ptr<void, Release> memory;
  };

  /// Calls @p f with a zero of the type that @p precision stands for.
  template <typename Function>
  auto
  with_number(const Precision precision, const Function &f)
  {
    return precision == Precision::in_double ? f(0.0) : f(0.0F);
  }

  /// The mean of \f$\epsilon_r |E|^2 + \mu_r |Z_0 H|^2\f$ for a block of modes.
  double
  mean_square(const double   *modes,
              unsigned int    n_modes,
              const Material &material);
} // namespace hpmaxwell
