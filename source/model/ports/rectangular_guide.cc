// The members of Port that describe the modes of a rectangular guide.

#include <hpmaxwell/model/port.h>

namespace hpmaxwell
{
  std::string
  GuideMode::name() const
  {
    return message(magnetic ? "TM" : "TE", m, n);
  }

  bool
  Port::exists(const GuideMode &candidate) const
  {
    if (dim == 2)
      return candidate.m > 0 && candidate.n == 0;
    return candidate.magnetic ? candidate.m * candidate.n > 0 :
                                candidate.m + candidate.n > 0;
  }

  Point
  Port::wave_vector(const GuideMode &of) const
  {
    Point k;
    k[broad]  = pi * of.m / rectangle.size()[broad];
    k[narrow] = of.n ? pi * of.n / rectangle.size()[narrow] : 0;
    return k;
  }

  Point
  Port::profile(const Point &position) const
  {
    const Point  k = wave_vector(mode), x = position - rectangle.lower;
    const double a = k[broad] * x[broad], b = k[narrow] * x[narrow];
    const double area =
      rectangle.size()[broad] * (dim == 3 ? rectangle.size()[narrow] : 1);
    const double scale = std::sqrt((mode.m && mode.n ? 4 : 2) / area) / norm(k);
    // TE10 and TE01 both point along a positive axis.
    const double turn = mode.m ? -1 : 1;

    Point e;
    e[broad] = scale * (mode.magnetic ? k[broad] : turn * k[narrow]) *
               std::cos(a) * std::sin(b);
    e[narrow] = scale * (mode.magnetic ? k[narrow] : k[broad]) * std::sin(a) *
                std::cos(b);
    if (dim == 2 && mode.magnetic)
      e[broad] = scale * k[broad] * std::cos(a);
    return e;
  }

  double
  Port::cutoff(const GuideMode &of) const
  {
    return speed * norm(wave_vector(of)) / (2 * pi);
  }

  std::vector<GuideMode>
  Port::other_modes(const double frequency) const
  {
    std::vector<GuideMode> found;
    for (const bool magnetic : {false, true})
      for (unsigned int m = 0; m < 10; ++m)
        for (unsigned int n = 0; n < 10; ++n)
          if (const GuideMode other{magnetic, m, n};
              exists(other) && other.name() != mode.name() &&
              cutoff(other) < frequency)
            found.push_back(other);
    std::stable_sort(found.begin(),
                     found.end(),
                     [&](const GuideMode &a, const GuideMode &b) {
                       return cutoff(a) < cutoff(b);
                     });
    found.resize(std::min<std::size_t>(found.size(), 12));
    return found;
  }

  double
  Port::impedance(const double frequency) const
  {
    const double root = std::sqrt(1 - std::pow(cutoff(mode) / frequency, 2));
    return filling.impedance() * (mode.magnetic ? root : 1 / root);
  }
} // namespace hpmaxwell
