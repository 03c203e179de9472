#include "model/whole_bus.hpp"

namespace feedermarket {

BusResult mean_of_terminals(const WholeBus& bus, const Result& result) {
  const Series zeros(result.periods.size());
  BusResult mean{
      .id = bus.id, .position = result.buses[bus.nodes.front()].position, .load_mw = zeros, .generation_mw = zeros};
  for (Series BusResult::* member : kMeanSeries) {
    Series& sums = mean.*member = zeros;
    for (std::size_t t = 0; t < sums.size(); ++t) {
      for (const int j : bus.nodes) sums[t] += (result.buses[j].*member)[t];
      sums[t] /= static_cast<double>(bus.nodes.size());
    }
  }
  return mean;
}

}  // namespace feedermarket
