#include "model/participants/injector.hpp"

namespace feedermarket {

double Injector::output(const Result& result, int t) const {
  const auto read = [&](SeriesIn series_in) {
    return series_in != nullptr ? series_in(const_cast<Result&>(result), row)[t] : 0;
  };
  return read(output_in) - read(intake_in);
}

void Injector::record(Series outputs, Result& result) const {
  if (intake_in != nullptr) {
    Series& intake = intake_in(result, row);
    for (double& output : outputs) {
      intake.push_back(output < 0 ? -output : 0);
      output = output > 0 ? output : 0;
    }
  }
  if (output_in != nullptr) output_in(result, row) = std::move(outputs);
}

}  // namespace feedermarket
