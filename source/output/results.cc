#include <hpmaxwell/model/archive.h>
#include <hpmaxwell/output/results.h>

#include <stdexcept>

namespace hpmaxwell
{
  namespace
  {
    /// Saves or loads a list, with @p transfer for each of its items.
    template <typename Item, typename Transfer>
    void
    transfer_each(Archive &archive, std::vector<Item> &list, Transfer transfer)
    {
      std::uint64_t size = list.size();
      archive(size);
      list.resize(size);
      std::for_each(list.begin(), list.end(), transfer);
    }

    /// The same for an item that may be missing.
    template <typename Item, typename Transfer>
    void
    transfer_each(Archive             &archive,
                  std::optional<Item> &item,
                  Transfer             transfer)
    {
      bool is_there = item.has_value();
      archive(is_there);
      if (!is_there)
        item.reset();
      else
        transfer(item ? *item : item.emplace());
    }

    void
    transfer_port(Archive &archive, PortResult &port)
    {
      archive(port.name, port.is_excited, port.has_current, port.is_resistor);
      archive(port.reference_impedance, port.column, port.input_impedance);
      archive(port.stray_error, port.tail);
      transfer_each(archive, port.mode, [&](ModeTable &mode) {
        archive(mode.frequencies, mode.effective_index, mode.impedance);
        archive(mode.attenuation, mode.is_lossy);
      });
    }
  } // namespace

  bool
  SParameters::is_known(const std::size_t i, const std::size_t j) const
  {
    return !ports.at(i).column.empty() || !ports.at(j).column.empty();
  }

  const ComplexArray &
  SParameters::operator()(const std::size_t i, const std::size_t j) const
  {
    if (!is_known(i, j))
      throw std::out_of_range("the S-parameter from Port " + ports[j].name +
                              " to Port " + ports[i].name +
                              " is not known, since neither was excited");
    return ports[j].column.empty() ? ports[i].column[j] : ports[j].column[i];
  }

  void
  SParameters::set_column(const std::size_t j, ScatteringColumn column)
  {
    PortResult &port = ports.at(j);
    port.column      = std::move(column);
    port.input_impedance.clear();
    if (port.has_current && !port.column.empty())
      for (std::size_t f = 0; f < frequencies.size(); ++f)
        {
          const std::complex<double> reflection = port.column[j][f];
          port.input_impedance.push_back(port.reference_impedance[f] *
                                         (1.0 + reflection) /
                                         (1.0 - reflection));
        }
  }

  void
  MonitorResults::serialize(Archive &archive)
  {
    transfer_each(archive, s_parameters, [&](SParameters &s) {
      archive(s.frequencies);
      transfer_each(archive, s.ports, [&](PortResult &port) {
        transfer_port(archive, port);
      });
    });
    transfer_each(archive, far_fields, [&](FarFieldPattern &far) {
      archive(far.name, far.excited_port, far.is_scattered, far.is_antenna);
      archive(far.frequencies, far.thetas, far.phis, far.e_theta, far.e_phi);
      archive(far.rcs, far.directivity, far.field_integral);
      archive(far.gain, far.realized_gain);
      archive(far.accepted_power, far.radiated_power, far.efficiency, far.tail);
    });
    transfer_each(archive, probes, [&](ProbeSignal &probe) {
      archive(probe.name, probe.excited_port, probe.points, probe.times);
      archive(probe.electric, probe.magnetic);
    });
    transfer_each(archive, resonances, [&](ResonanceList &list) {
      archive(list.name, list.excited_port, list.frequencies, list.qualities);
      archive(list.amplitudes, list.errors, list.poles);
    });
    transfer_each(archive, arrays, [&](NamedArray &array) {
      archive(array.name, array.excited_port, array.values);
    });
  }
} // namespace hpmaxwell
