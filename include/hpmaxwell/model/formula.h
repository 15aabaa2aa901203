#pragma once

#include <hpmaxwell/model/parameters.h>

#include <memory>

namespace hpmaxwell
{
  /**
   * A vector field given by three formulas in x, y, z and t, split by `;`.
   * They may use `pi` and the section's entry "Constants" (`a=1, b=2`). An
   * empty entry is the zero field.
   *
   * One object serves one thread; copies are independent.
   */
  class VectorFormula
  {
  public:
    /// Compiles @p entry of @p section, or throws an InputError.
    VectorFormula(const Section &section, const std::string &entry);
    /// An independent copy. It needs no Section.
    VectorFormula(const VectorFormula &other);
    VectorFormula &
    operator=(const VectorFormula &) = delete;
    ~VectorFormula();

    /// Whether all three formulas are the constant zero.
    bool
    is_zero() const;

    /// The value. One that is not finite is an InputError with entry, point
    /// and time.
    Point
    operator()(const Point &position, double time) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hpmaxwell
