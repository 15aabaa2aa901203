#pragma once

#include <hpmaxwell/model/box.h>
#include <hpmaxwell/model/errors.h>
#include <hpmaxwell/model/place.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace hpmaxwell
{
  class Section;

  /**
   * The parameters of one case: what the user wrote, with the place of every
   * entry, laid over what the program declares.
   *
   * Use it in this order: read() and set(); declare everything through root();
   * check_names(); read the values through root(). Names and choices match in
   * any letter case. Every complaint is an InputError that gives file, line
   * and entry.
   */
  class Parameters
  {
  public:
    Parameters();
    ~Parameters();
    /// Copies what the user gave, but no declaration.
    Parameters(const Parameters &other);
    Parameters &
    operator=(const Parameters &) = delete;

    /// Reads a .prm file and those that it includes.
    void
    read(const std::filesystem::path &file);

    /// Reads text in .prm syntax.
    void
    read_text(const std::string &text);

    /// Sets or overrides one entry, given as "Solver/Flux=centered".
    void
    set(const std::string &assignment);

    /// The top level.
    Section
    root();

    /// Refuses entries and subsections that nobody declared, and names the
    /// nearest right one.
    void
    check_names() const;

    /// Every declared entry with its value, as a .prm file that runs again
    /// from any folder; with @p documented, under its description.
    std::string
    print(bool documented) const;

    /// Pairs of "Section/Entry" and value for every declared entry, sorted.
    std::vector<std::pair<std::string, std::string>>
    values() const;

  private:
    friend class Section;
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };

  /**
   * A subsection of Parameters, which must outlive it. A class declares its
   * entries in a static `declare_parameters(const Section &)` and reads them
   * in its constructor.
   *
   * All readers refuse an empty value as missing, numbers that are not
   * finite, decimal commas, and lists of the wrong length.
   */
  class Section
  {
  public:
    /// Declares and returns the subsection @p name.
    Section
    subsection(const std::string &name) const;

    /// The top level.
    Section
    root() const;

    /// Declares and returns the user's subsections "KIND NAME", in the order
    /// given. A NAME is safe in a file name, CSV, JSON and XML.
    std::vector<Section>
    named_subsections(const std::string &kind) const;

    /// The NAME of a subsection "KIND NAME".
    std::string
    name() const;

    /// Declares an entry, again if need be. An empty default means none.
    void
    declare(const std::string &entry,
            const std::string &default_value,
            const std::string &description) const;

    /// Whether the user gave the entry a value that is not empty.
    bool
    is_given(const std::string &entry) const;

    /// The value as written, or the default. It may be empty.
    std::string
    text(const std::string &entry) const;

    /// The position of the value among @p choices. This is the one reader that
    /// may be used before Parameters::check_names().
    unsigned int
    choice(const std::string              &entry,
           const std::vector<std::string> &choices) const;

    /// `true` or `false`.
    bool
    flag(const std::string &entry) const;

    /// One number.
    double
    number(const std::string &entry) const;

    /// One number above zero.
    double
    positive(const std::string &entry) const;

    /// One number, zero or above.
    double
    non_negative(const std::string &entry) const;

    /// One or more numbers.
    std::vector<double>
    numbers(const std::string &entry) const;

    /// One whole number within the bounds.
    unsigned int
    integer(const std::string &entry,
            unsigned int       lowest,
            unsigned int       highest) const;

    /// A whole number for each of @p dim axes, and zero for the others. With
    /// @p one_for_all a single number stands for all @p dim.
    std::array<unsigned int, 3>
    per_axis(const std::string &entry,
             unsigned int       dim,
             unsigned int       lowest,
             unsigned int       highest,
             bool               one_for_all) const;

    /// A point given by @p dim coordinates.
    Point
    point(const std::string &entry, unsigned int dim) const;

    /// Points of @p dim coordinates each, split by semicolons.
    std::vector<Point>
    points(const std::string &entry, unsigned int dim) const;

    /// Declares "Lower corner" and "Upper corner" of @p what, without default.
    void
    declare_box(const std::string &what) const;

    /// The box of "Lower corner" and "Upper corner". It may be flat.
    Box
    box(unsigned int dim) const;

    /// An existing file, taken relative to the .prm file that names it.
    /// Parameters::print() gives its absolute path from then on.
    std::filesystem::path
    file(const std::string &entry) const;

    /// Where the subsection and its entries stand, for later messages.
    Place
    place() const;

    /// The start of a message about @p entry, as in
    /// "case.prm:12: Mesh/Degree", or about the section if it is empty.
    std::string
    place(const std::string &entry) const;

    /// Throws an InputError that starts with place().
    [[noreturn]] void
    fail(const std::string &entry, const std::string &cause) const;

  private:
    friend class Parameters;
    Section(Parameters::Implementation &owner, std::vector<std::string> names);

    Parameters::Implementation *store;
    std::vector<std::string>    path;
  };
} // namespace hpmaxwell
