#include "read/network/opendss/curves.hpp"

#include <algorithm>
#include <cmath>

#include "read/text.hpp"

namespace feedermarket::readers::dss {

void LoadShape::set(const Value& value, Library& /*library*/) {
  const std::string_view name = value.name();
  if (name == "useactual") is_in_kw = value.flag();
  if (name == "qmult") q_text = value.text();
  if (is_one_of(name, "mult pmult")) p_text = value.text();
  if (is_one_of(name, "mult pmult csvfile sngfile dblfile pqcsvfile"))
    is_in_a_file = name.ends_with("file") || p_text.find('=') != std::string::npos;
}

std::optional<Complex> LoadShape::peak_kva(const Value& use) const {
  if (!is_in_kw) return std::nullopt;
  const std::vector<double> kw = is_in_a_file ? std::vector<double>() : use.with_text(p_text).numbers();
  if (kw.empty())
    use.refuse(
        "that shape has useactual=yes, so its peak would set the load's kW, but its values are not in the script; set "
        "useactual=no, or give mult=[...]");
  const std::vector<double> kvar = use.with_text(q_text).numbers();
  const auto peak = std::ranges::max_element(kw, {}, [](double value) { return std::abs(value); }) - kw.begin();
  return Complex(kw[peak], peak < std::ssize(kvar) ? kvar[peak] : 0);
}

void Curve::set(const Value& value, Library& /*library*/) {
  const std::string_view name = value.name();
  if (name == "xarray") xs = value.numbers();
  if (name == "yarray") ys = value.numbers();
  if (name != "points") return;
  const std::vector<double> numbers = value.numbers();
  xs.clear();
  ys.clear();
  for (std::size_t k = 0; k < numbers.size(); ++k) (k % 2 == 0 ? xs : ys).push_back(numbers[k]);
}

double Curve::at(double x) const {
  if (xs.size() == 1) return ys[0];
  std::size_t k = 1;
  while (k + 1 < xs.size() && xs[k] < x) ++k;
  return std::lerp(ys[k - 1], ys[k], (x - xs[k - 1]) / (xs[k] - xs[k - 1]));
}

std::vector<Class> curve_classes() {
  return {{"loadshape",
           "npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax qmax sinterval "
           "minterval pbase qbase pmult pqcsvfile memorymapping interpolation like",
           make_object<LoadShape>},
          {"xycurve", "npts points yarray xarray csvfile sngfile dblfile x y xshift yshift xscale yscale like",
           make_object<Curve>}};
}

}  // namespace feedermarket::readers::dss
