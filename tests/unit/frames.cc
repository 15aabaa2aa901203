// Frames and pictures of the mesh, read back from their files.

#include <zlib.h>

#include <numeric>

#include "monitor_fixture.h"
#include "output/files/file_list.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// The values of all attributes @p name.
  std::vector<std::string>
  attributes(const std::string &xml, const std::string &name)
  {
    std::vector<std::string> values;
    for (std::size_t at = 0;
         (at = xml.find(' ' + name + "=\"", at)) != std::string::npos;)
      {
        at += name.size() + 3;
        values.push_back(xml.substr(at, xml.find('"', at) - at));
      }
    return values;
  }

  std::string
  from_base64(const std::string &text)
  {
    const std::string digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string  bytes;
    unsigned int bits = 0, n_bits = 0;
    for (const char c : text)
      if (const std::size_t digit = digits.find(c); digit < 64)
        {
          bits = bits << 6 | digit;
          if ((n_bits += 6) >= 8)
            bytes += char(bits >> (n_bits -= 8));
        }
    return bytes;
  }

  /// An array of a .vtu or .pvtu file; the points if @p name is empty.
  std::vector<float>
  array(const Folder                &folder,
        const std::filesystem::path &file,
        const std::string           &name)
  {
    const std::string  xml = folder.text(file);
    std::vector<float> values;
    for (const std::string &piece : attributes(xml, "Source"))
      for (const float value : array(folder, file.parent_path() / piece, name))
        values.push_back(value);
    if (file.extension() == ".pvtu")
      return values;

    const std::size_t tag =
      xml.find(name.empty() ? "<DataArray type=\"Float32\" NumberOf" :
                              "Name=\"" + name + '"');
    const std::size_t start =
      xml.find_first_not_of(" \n", xml.find('>', tag) + 1);
    std::uint32_t header[4];
    from_base64(xml.substr(start, 24))
      .copy(reinterpret_cast<char *>(header), sizeof(header));
    const std::string packed =
      from_base64(xml.substr(start + 24, xml.find('<', start) - start - 24));
    uLongf size = header[1];
    values.resize(size / sizeof(float));
    EXPECT_EQ(uncompress(reinterpret_cast<Bytef *>(values.data()),
                         &size,
                         reinterpret_cast<const Bytef *>(packed.data()),
                         packed.size()),
              Z_OK);
    return values;
  }

  /// Four cells along each axis: a quarter is metal, and a sheet halves it.
  std::string
  cube(const unsigned int dim, const std::string &interval)
  {
    const auto point = [&](const double x, const double rest) {
      std::string text = message(x);
      for (unsigned int d = 1; d < dim; ++d)
        text += message(',', rest);
      return text;
    };
    const auto box = [&](const double from, const double to) {
      return "Lower corner=" + point(from, 0) + "|Upper corner=" + point(to, 1);
    };
    return message("set Dimension = ", dim, '\n') +
           section("Mesh", box(0, 1) + "|Root cells=" + point(4, 4)) +
           section("Boundary", "X upper=pml") +
           section("Object block", "Shape=box|Material=pec|" + box(0, 0.25)) +
           section("Object sheet", "Shape=box|Material=pec|" + box(0.5, 0.5)) +
           section("Exact field", "E=x^3+t; x*y^2; y*z^3|H=z; 2*x^2; y") +
           section("Output", "Field interval=" + interval);
  }

  struct Film : Bench
  {
    Film(const std::string &text, const Folder &folder)
      : Bench(text, folder)
    {
      monitors.push_back(std::make_unique<Frames>(context));
      remesh(3);
    }
  };

  TEST(Frames, ShowTheField)
  {
    for (unsigned int dim = world().size > 1 ? 2 : 1; dim <= 3; ++dim)
      {
        const Folder  folder;
        Film          film(cube(dim, "1"), folder);
        const Extents modes =
          std::array<Extents, 3>{{{4, 1, 1}, {4, 3, 1}, {4, 3, 4}}}[dim - 1];
        film.field.emplace(std::make_shared<Space>(
          film.mesh->topology(),
          std::vector<Extents>(film.mesh->cells().size(), modes)));
        film.start();
        film.advance(1.0 / 3, 1);
        film.finish();

        const std::string list = folder.text("fields.pvd");
        EXPECT_EQ(std::stod(attributes(list, "timestep").at(1)), 1.0 / 3);
        const std::string file = attributes(list, "file").at(1);
        const auto r = array(folder, file, ""), e = array(folder, file, "E"),
                   h        = array(folder, file, "H");
        const std::size_t n = std::array{3 * 10, 12 * 16, 48 * 64}[dim - 1];
        ASSERT_EQ(r.size(), 3 * n);
        for (std::size_t i = 0; i < r.size(); i += 3)
          {
            const double x = r[i], y = r[i + 1], z = r[i + 2];
            ASSERT_LT(norm(
                        Point(e[i], e[i + 1], e[i + 2]) -
                        Point(x * x * x + 1.0 / 3, x * y * y, y * z * z * z)),
                      1e-6);
            ASSERT_LT(norm(Point(h[i], h[i + 1], h[i + 2]) -
                           Point(z, 2 * x * x, y)),
                      1e-6);
          }
        EXPECT_EQ(array(folder, file, "degree"), std::vector<float>(n, 3));
        EXPECT_EQ(array(folder, file, "level_x"), std::vector<float>(n, 0));
        EXPECT_EQ(array(folder, file, dim > 1 ? "degree_y" : "degree_x"),
                  std::vector<float>(n, dim > 1 ? 2 : 3));
        EXPECT_EQ(array(folder, file, "error_estimate"),
                  std::vector<float>(n, 0.25));
        EXPECT_EQ(array(folder, file, "smoothness"), std::vector<float>(n, 2));
      }
  }

  TEST(Frames, ComeInPiecesOnALargeMesh)
  {
    const Folder folder;
    Film         film(cube(3, "1"), folder);
    film.remesh(7, film.model.domain.box);
    film.remesh(7, film.model.domain.box);
    film.update = [] {};
    film.start();
    const std::string file = "fields/frame-00000.pvtu";
    EXPECT_GE(attributes(folder.text(file), "Source").size(), 3U);
    EXPECT_EQ(array(folder, file, "level"),
              std::vector<float>(48 * 64 * 512, 2));
  }

  TEST(Frames, ResumeWithoutLossOrLeftovers)
  {
    const Folder folder;
    FileList     files(folder.path);
    if (world().rank == 0)
      files.open();
    const FileList::Recording recording(files);

    Film killed(cube(2, ""), folder), resumed(cube(2, ""), folder);
    killed.start();
    killed.advance(0.1, 0.03);
    const std::string saved = killed.save();
    killed.advance(0.4, 0.03);

    resumed.start(saved);
    EXPECT_EQ(attributes(folder.text("fields.pvd"), "file").size(), 3U);
    resumed.advance(0.2, 0.03);
    resumed.finish();
    const std::string list = folder.text("fields.pvd");
    ASSERT_EQ(attributes(list, "file").size(), 5U);
    for (unsigned int i = 0; i < 5; ++i)
      {
        EXPECT_EQ(std::stod(attributes(list, "timestep")[i]), i * 0.05);
        EXPECT_NE(folder.text(attributes(list, "file")[i]), "");
      }
    for (const auto &entry :
         std::filesystem::directory_iterator(folder.path / "fields"))
      EXPECT_LT(entry.path().filename().string(), "frame-00005");
  }

  TEST(Frames, ReadTheirInterval)
  {
    const Folder folder;
    Film         film(cube(2, "Never"), folder);
    film.start();
    film.advance(1, 0.5);
    film.finish();
    EXPECT_TRUE(std::filesystem::is_empty(folder.path));
    for (const char *wrong : {"nevr", "-1", "1e-9"})
      EXPECT_TRUE(fails_with("Output/Field interval",
                             [&] { const Film bad(cube(2, wrong), folder); }));
  }

  TEST(Frames, MeshShowsMetalLayersAndSheets)
  {
    for (unsigned int dim = world().size > 1 ? 2 : 1; dim <= 3; ++dim)
      {
        const Folder folder;
        const Film   film(cube(dim, "never"), folder);
        const auto   files = write_mesh(film.field.value().space(),
                                      folder.path / "mesh",
                                      [](const auto &) {});
        ASSERT_EQ(files.size(), 2U);
        const auto sum = [&](const std::string &name) {
          const std::vector<float> values = array(folder, files[0], name);
          return std::accumulate(values.begin(), values.end(), 0.0);
        };
        const unsigned int across = 1U << 2 * (dim - 1), corners = 1U << dim;
        EXPECT_EQ(sum("metal"), across * corners);
        EXPECT_EQ(sum("absorbing"), 3 * across * corners);
        EXPECT_EQ(sum("degree"), (6 * 3 - 1) * across * corners);

        const std::vector<float> r = array(folder, files[1], "");
        ASSERT_EQ(r.size(), 3 * across * corners / 2);
        for (std::size_t i = 0; i < r.size(); i += 3)
          EXPECT_EQ(r[i], 0.5);
      }
  }
} // namespace
