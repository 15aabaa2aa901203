#include "stl_file.h"

#include <hpmaxwell/model/errors.h>

#include <boost/endian/conversion.hpp>

#include <charconv>
#include <cstdint>
#include <fstream>
#include <limits>
#include <numeric>

#include "model/text/text_file.h"
#include "model/text/unicode.h"

namespace hpmaxwell
{
  namespace
  {
    // A binary file has a title, the number of facets in 32 bits, and a record
    // for each: a normal and three vertices as floats, and two spare bytes.
    constexpr std::size_t title_size  = 80;
    constexpr std::size_t header_size = title_size + 4;
    constexpr std::size_t facet_size  = 50;

    /// The little-endian number of four bytes at a @p position.
    template <typename Number>
    Number
    number_at(const std::string &bytes, const std::size_t position)
    {
      return boost::endian::
        endian_load<Number, 4, boost::endian::order::little>(
          reinterpret_cast<const unsigned char *>(&bytes[position]));
    }

    /// The number of facets that @p bytes announce if they are a binary file.
    std::uint64_t
    announced_count(const std::string &bytes)
    {
      return bytes.size() < header_size ?
               0 :
               number_at<std::uint32_t>(bytes, title_size);
    }

    /// The finite number with a decimal point that all of @p word is. It is
    /// rounded to single precision, as a binary file would have it.
    double
    parse_coordinate(const std::string &word)
    {
      const char *const end   = word.data() + word.size();
      double            value = 0;
      const auto        result =
        std::from_chars(word.data() + (word[0] == '+'), end, value);
      if (result.ec != std::errc() || result.ptr != end ||
          !std::isfinite(value) || word.compare(0, 2, "+-") == 0)
        throw InputError(message("'",
                                 word.substr(0, 40),
                                 "' is not a finite number",
                                 word.find(',') == std::string::npos ?
                                   "" :
                                   "; write a decimal point, not a comma"));
      return std::abs(value) <= std::numeric_limits<float>::max() ?
               float(value) :
               HUGE_VAL;
    }

    /// The vertex whose coordinates remain in @p words.
    Point
    parse_vertex(std::istream &words)
    {
      std::vector<double> x;
      for (std::string word; words >> word;)
        x.push_back(parse_coordinate(word));
      if (x.size() != 3)
        throw InputError("a vertex needs three coordinates");
      return {x[0], x[1], x[2]};
    }

    /// The vertices in the @p text of an ASCII file, three for each triangle.
    /// Its solids count as one, and their names and normals are passed over.
    std::vector<Point>
    ascii_vertices(const std::string &text)
    {
      // What follows the first line of a facet.
      const std::array<std::string, 6> facet_lines = {
        {"outer", "vertex", "vertex", "vertex", "endloop", "endfacet"}};
      std::size_t position    = facet_lines.size();
      bool        is_in_solid = false;

      std::vector<Point> vertices;
      std::istringstream lines(text);
      unsigned int       line_number = 0;
      for (std::string line; std::getline(lines, line);)
        try
          {
            ++line_number;
            std::istringstream words(line);
            std::string        keyword;
            if (!(words >> keyword))
              continue;
            keyword = internal::fold_case(keyword);

            std::string expected = "solid";
            if (position < facet_lines.size())
              expected = facet_lines[position++];
            else if (is_in_solid)
              expected = keyword == "endsolid" ? "endsolid" : "facet";
            if (keyword != expected)
              throw InputError(message("expected '",
                                       expected,
                                       "' but found '",
                                       keyword.substr(0, 40),
                                       "'"));

            is_in_solid = keyword != "endsolid";
            if (keyword == "vertex")
              vertices.push_back(parse_vertex(words));
            else if (keyword == "facet")
              position = 0;
          }
        catch (const InputError &error)
          {
            throw InputError(message("line ", line_number, ": ", error.what()));
          }

      if (is_in_solid)
        throw InputError("the file ends before 'endsolid'; is it truncated?");
      if (vertices.empty())
        throw InputError("the file holds no triangles");
      return vertices;
    }

    std::string
    read_bytes(const std::filesystem::path &file)
    {
      std::ifstream in(file, std::ios::binary);
      if (!in)
        throw InputError("the file cannot be opened");
      std::ostringstream buffer;
      buffer << in.rdbuf();
      return buffer.str();
    }

    /// The vertices of all the facets for which a binary file has room.
    std::vector<Point>
    read_records(const std::string &bytes)
    {
      const std::size_t n_records = (bytes.size() - header_size) / facet_size;
      if (n_records == 0)
        throw InputError("the file holds no triangles");

      std::vector<Point> vertices(3 * n_records);
      for (std::size_t i = 0; i < vertices.size(); ++i)
        {
          // The normal comes first in a record, and is as long as a vertex.
          constexpr std::size_t vertex_size = 3 * sizeof(float);
          const std::size_t     start =
            header_size + i / 3 * facet_size + (1 + i % 3) * vertex_size;
          for (unsigned int d = 0; d < 3; ++d)
            vertices[i][d] = number_at<float>(bytes, start + d * sizeof(float));
        }
      return vertices;
    }

    /// The largest coordinate of the first @p n vertices, which must be finite.
    double
    checked_magnitude(const std::vector<Point> &vertices, const std::size_t n)
    {
      double magnitude = 0;
      for (std::size_t i = 0; i < n; ++i)
        for (const double coordinate : vertices[i])
          if (std::isfinite(coordinate))
            magnitude = std::max(magnitude, std::abs(coordinate));
          else
            throw InputError(message("triangle ",
                                     i / 3 + 1,
                                     " has a vertex that is not finite"));
      return magnitude;
    }

    /// The vertices in a binary file. Bytes after the announced facets are
    /// ignored, unless they look like more of them.
    std::vector<Point>
    binary_vertices(const std::string &bytes)
    {
      const std::uint64_t count = announced_count(bytes);
      const std::uint64_t size  = header_size + facet_size * count;
      if (bytes.size() < size)
        throw InputError(message(
          "the file is not text in UTF-8, or in UTF-16 with a byte-order mark, "
          "and as a binary STL file it should have ",
          size,
          " bytes, not ",
          bytes.size(),
          "; is it truncated?"));
      if (count == 0 && (bytes.size() - size) % facet_size != 0)
        throw InputError("the file counts 0 triangles, and ends in the middle "
                         "of one; is it truncated?");

      std::vector<Point> vertices = read_records(bytes);
      if (count == 0)
        return vertices;

      // Single precision could not hold a facet that is a million times
      // smaller or larger together with the others.
      const double magnitude = checked_magnitude(vertices, 3 * count);
      for (std::size_t i = 3 * count; i < vertices.size(); i += 3)
        {
          const Point *const v = &vertices[i];
          if (norm(v[1] - v[0]) + norm(v[2] - v[0]) > 1e-6 * magnitude &&
              norm(v[0]) < 1e6 * magnitude && norm(v[1]) < 1e6 * magnitude &&
              norm(v[2]) < 1e6 * magnitude)
            throw InputError(message("the file counts ",
                                     count,
                                     " triangles, but seems to hold ",
                                     vertices.size() / 3));
        }
      vertices.resize(3 * count);
      return vertices;
    }

    /// The number with the fewest decimals within @p tolerance of @p value.
    double
    tidy(const double value, const double tolerance)
    {
      for (double power = 1; std::isfinite(power); power *= 10)
        if (const double rounded = std::round(value * power) / power;
            std::abs(rounded - value) <= tolerance)
          return rounded == 0 ? 0 : rounded;
      return value;
    }

    /// Gives coordinates within @p tolerance of each other one tidy value.
    void
    weld(std::vector<Point> &vertices, const double tolerance)
    {
      std::vector<std::size_t> order(vertices.size());
      std::iota(order.begin(), order.end(), 0);
      for (unsigned int d = 0; d < 3; ++d)
        {
          std::sort(order.begin(),
                    order.end(),
                    [&](const std::size_t a, const std::size_t b) {
                      return vertices[a][d] < vertices[b][d];
                    });
          for (auto i = order.begin(); i != order.end();)
            {
              const double first = vertices[*i][d];
              const double value = tidy(first, tolerance);
              for (; i != order.end() && vertices[*i][d] <= first + tolerance;
                   ++i)
                vertices[*i][d] = value;
            }
        }
    }
  } // namespace

  StlSurface
  read_stl(const std::filesystem::path &file)
  {
    // The title of a binary file may begin with "solid", or with what looks
    // like a byte-order mark. Its size and its zero bytes give it away.
    const std::string   bytes = read_bytes(file);
    const std::uint64_t count = announced_count(bytes);
    const bool          has_binary_size =
      bytes.size() == header_size + facet_size * count;
    const std::string text = has_binary_size ? "" : internal::to_lines(bytes);
    const bool        is_binary =
      has_binary_size || text.find('\0') != std::string::npos;
    std::vector<Point> vertices =
      is_binary ? binary_vertices(bytes) : ascii_vertices(text);

    // Exporters that transform their vertices lose a few bits of the 24.
    const double tolerance =
      4e-7 * checked_magnitude(vertices, vertices.size());
    weld(vertices, tolerance);

    std::vector<Triangle> triangles;
    for (std::size_t i = 0; i < vertices.size(); i += 3)
      if (const Triangle t(vertices[i], vertices[i + 1], vertices[i + 2]);
          t[0] != t[1] && t[1] != t[2])
        triangles.push_back(t);
    if (triangles.empty())
      throw InputError("all triangles have coinciding vertices");
    return {std::move(triangles), 2.5 * tolerance, !is_binary || count > 0};
  }
} // namespace hpmaxwell
