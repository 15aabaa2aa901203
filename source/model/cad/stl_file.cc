#include "stl_file.h"

#include <hpmaxwell/model/errors.h>

#include <assimp/Importer.hpp>
#include <assimp/scene.h>

#include <charconv>
#include <cstdint>
#include <fstream>
#include <numeric>

// Assimp skips words that it does not know, stops quietly at the end of a
// truncated file and reads "1,5" as 1.5. So it is given only files that have
// been checked, in the one spelling that it understands.

namespace hpmaxwell
{
  namespace
  {
    constexpr std::size_t title_size  = 80;
    constexpr std::size_t header_size = title_size + 4;
    constexpr std::size_t facet_size  = 50;

    /// The number of facets that @p bytes announce if they are a binary file.
    std::uint64_t
    announced_count(const std::string &bytes)
    {
      std::uint64_t n_facets = 0;
      if (bytes.size() >= header_size)
        for (std::size_t i = header_size; i-- > title_size;)
          n_facets = 256 * n_facets + static_cast<unsigned char>(bytes[i]);
      return n_facets;
    }

    /// Text in UTF-8 or UTF-16, as lower-case ASCII with '\n' for line ends.
    /// Other characters become '?'. Unlike decode_text() it refuses nothing,
    /// since the name of a solid may hold any bytes.
    std::string
    plain_text(const std::string &bytes)
    {
      const auto starts_with = [&](const std::string &mark) {
        return bytes.compare(0, mark.size(), mark) == 0;
      };
      // Without a mark, the zero byte of the first letter tells the order.
      const bool is_marked = starts_with("\xFE\xFF") || starts_with("\xFF\xFE");
      const bool is_wide =
        is_marked || (bytes.size() > 1 && (bytes[0] == 0) != (bytes[1] == 0));
      const bool is_big_endian =
        is_wide && (bytes[0] == 0 || bytes[0] == '\xFE');
      const std::size_t width = is_wide ? 2 : 1;
      const std::size_t begin = is_marked                   ? 2 :
                                starts_with("\xEF\xBB\xBF") ? 3 :
                                                              0;

      std::string text;
      bool        follows_return = false;
      for (std::size_t i = begin; i + width <= bytes.size(); i += width)
        {
          const unsigned char code = bytes[i + is_big_endian];
          const bool          is_ascii =
            code < 128 && (!is_wide || bytes[i + !is_big_endian] == 0);
          const char c = is_ascii ? std::tolower(code) : '?';
          if (c != '\n' || !follows_return)
            text += c == '\r' ? '\n' : c;
          follows_return = c == '\r';
        }
      return text;
    }

    /// Whether all of @p word is a finite number with a decimal point.
    bool
    is_number(const std::string &word)
    {
      const char *const end   = word.data() + word.size();
      double            value = 0;
      const auto        result =
        std::from_chars(word.data() + (word[0] == '+'), end, value);
      return result.ec == std::errc() && result.ptr == end &&
             std::isfinite(value) && word.compare(0, 2, "+-") != 0;
    }

    /// The vertex whose coordinates remain in @p words, as a line for Assimp.
    std::string
    checked_vertex(std::istream &words)
    {
      std::string  line          = "vertex";
      unsigned int n_coordinates = 0;
      for (std::string word; words >> word; ++n_coordinates)
        {
          if (!is_number(word))
            throw InputError(message("'",
                                     word.substr(0, 40),
                                     "' is not a finite number",
                                     word.find(',') == std::string::npos ?
                                       "" :
                                       "; write a decimal point, not a comma"));
          line += ' ' + word;
        }
      if (n_coordinates != 3)
        throw InputError("a vertex needs three coordinates");
      return line + '\n';
    }

    /// The facets of an ASCII file as one solid, without names and normals.
    std::string
    checked_text(const std::string &text)
    {
      // What follows the first line of a facet.
      const std::array<std::string, 6> facet_lines = {
        {"outer", "vertex", "vertex", "vertex", "endloop", "endfacet"}};
      std::size_t position    = facet_lines.size();
      bool        is_in_solid = false;

      std::string        facets;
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
              facets += checked_vertex(words);
            else if (keyword == "facet")
              {
                facets += "facet normal 0 0 0\n";
                position = 0;
              }
          }
        catch (const InputError &error)
          {
            throw InputError(message("line ", line_number, ": ", error.what()));
          }

      if (is_in_solid)
        throw InputError("the file ends before 'endsolid'; is it truncated?");
      if (facets.empty())
        throw InputError("the file holds no triangles");
      return "solid surface\n" + facets + "endsolid surface\n";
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

    /// The vertices in @p content, three for each triangle.
    std::vector<Point>
    import_vertices(const std::string &content)
    {
      Assimp::Importer importer;
      const aiScene   *scene =
        importer.ReadFileFromMemory(content.data(), content.size(), 0, "stl");
      if (scene == nullptr)
        throw InputError(importer.GetErrorString());

      std::vector<Point> vertices;
      const aiMesh      &mesh = *scene->mMeshes[0];
      for (unsigned int f = 0; f < mesh.mNumFaces; ++f)
        for (unsigned int v = 0; v < 3; ++v)
          {
            const aiVector3D &p = mesh.mVertices[mesh.mFaces[f].mIndices[v]];
            vertices.emplace_back(p.x, p.y, p.z);
          }
      return vertices;
    }

    /// The vertices of all the facets for which a binary file has room.
    std::vector<Point>
    import_records(const std::string &bytes)
    {
      const std::size_t n_records = (bytes.size() - header_size) / facet_size;
      if (n_records == 0)
        throw InputError("the file holds no triangles");

      std::string content(title_size, ' ');
      for (std::size_t i = 0; i < header_size - title_size; ++i)
        content += static_cast<char>(n_records >> 8 * i);
      return import_vertices(
        content.append(bytes, header_size, n_records * facet_size));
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
        throw InputError(message("the file is not text in UTF-8 or UTF-16, "
                                 "and as a binary STL file it should have ",
                                 size,
                                 " bytes, not ",
                                 bytes.size(),
                                 "; is it truncated?"));
      if (count == 0 && (bytes.size() - size) % facet_size != 0)
        throw InputError("the file counts 0 triangles, and ends in the middle "
                         "of one; is it truncated?");

      std::vector<Point> vertices = import_records(bytes);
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
    const bool is_binary = bytes.size() == header_size + facet_size * count ||
                           plain_text(bytes).find('\0') != std::string::npos;
    std::vector<Point> vertices =
      is_binary ? binary_vertices(bytes) :
                  import_vertices(checked_text(plain_text(bytes)));

    // Exporters and Assimp's conversion each lose a bit or two of the 24.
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
