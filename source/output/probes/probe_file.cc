#include "probe_file.h"

#include <charconv>
#include <fstream>

namespace hpmaxwell
{
  namespace
  {
    /// The time, and three components each of the point, E and H.
    constexpr std::size_t n_columns = 10;

    /// The numbers of all rows below the header.
    std::vector<double>
    read_numbers(const std::filesystem::path &file, const std::size_t n_points)
    {
      const auto refuse = [&](const std::string &cause) {
        throw InputError("cannot resume: " + file.string() + cause);
      };
      std::ifstream stream(file);
      std::string   line;
      if (!std::getline(stream, line))
        refuse(" is missing");

      std::vector<double> numbers;
      for (std::size_t row = 2; std::getline(stream, line); ++row)
        {
          // Then a comma follows every number.
          line += ',';
          const char *next = line.data(), *const end = next + line.size();
          for (std::size_t c = 0; c < n_columns; ++c)
            {
              const auto [comma, error] =
                std::from_chars(next, end, numbers.emplace_back());
              if (error != std::errc() || *comma != ',')
                refuse(message(':', row, " is no row of ten numbers"));
              next = comma + 1;
            }
        }
      if (numbers.size() % (n_columns * n_points) != 0)
        refuse(" lacks rows of its last time");
      return numbers;
    }
  } // namespace

  std::filesystem::path
  probe_file(const std::string &name, const std::filesystem::path &folder)
  {
    return folder / ("probe-" + name + ".csv");
  }

  TableFile
  probe_table(const Communicator &communicator)
  {
    return {communicator,
            {"time", "x", "y", "z", "Ex", "Ey", "Ez", "Hx", "Hy", "Hz"}};
  }

  void
  write_probe_rows(const ProbeSignal &signal,
                   const std::size_t  first,
                   TableFile         &table)
  {
    std::vector<double> row(n_columns);
    for (std::size_t t = first; t < signal.times.size(); ++t)
      for (std::size_t p = 0; p < signal.points.size(); ++p)
        {
          row[0] = signal.times[t];
          for (unsigned int d = 0; d < 3; ++d)
            {
              row[1 + d] = signal.points[p][d];
              row[4 + d] = signal.electric[signal.index(t, p)][d];
              row[7 + d] = signal.magnetic[signal.index(t, p)][d];
            }
          table.write(row);
        }
  }

  void
  read_probe_rows(const std::filesystem::path &file,
                  const Communicator          &communicator,
                  ProbeSignal                 &signal)
  {
    // Only the first process is sure to see what it has written.
    std::vector<double> numbers;
    communicator.on_root(
      [&] { numbers = read_numbers(file, signal.points.size()); });
    numbers = std::move(communicator.gather(numbers)[0]);

    for (std::size_t r = 0; r < numbers.size() / n_columns; ++r)
      {
        const double *row = &numbers[r * n_columns];
        if (r % signal.points.size() == 0)
          signal.times.push_back(row[0]);
        signal.electric.emplace_back(row[4], row[5], row[6]);
        signal.magnetic.emplace_back(row[7], row[8], row[9]);
      }
  }
} // namespace hpmaxwell
