#include "analysis/study/scenario_inputs.hpp"

#include <algorithm>

#include "model/day.hpp"
#include "model/participants/kinds.hpp"

namespace feedermarket::studies {
namespace {

constexpr std::size_t kMostParsed = 4;
constexpr std::size_t kMostKeptBytes = 64'000'000;

// Roughly, and on the high side: each party counts as if three of its series varied by period.
std::size_t bytes_of(const Case& day) {
  std::size_t parties = day.retailers.size() + day.loads.size() + 1;
  for_each_kind([&]<typename Kind>(Kind) { parties += (day.*Kind::kParties).size(); });
  const std::size_t party_bytes = sizeof(Retailer) + 3 * sizeof(double) * day.periods.size();
  return day.network.buses.size() * sizeof(Bus) + day.network.lines.size() * sizeof(Line) + parties * party_bytes;
}

ScenarioInputs parse(readers::Files& files, const std::string& name, const ScenarioCache::Overrides& overrides) {
  if (readers::is_saved_case(name)) return ScenarioInputs(readers::read_saved_case(files, name, overrides));
  return ScenarioInputs(readers::read_case_file(files, name, overrides));
}

}  // namespace

const Case& ScenarioInputs::blank() const {
  const auto* series = std::get_if<readers::CaseFile>(&inputs_);
  return series != nullptr ? series->blank : std::get<readers::SavedCase>(inputs_).day;
}

const readers::Calendar* ScenarioInputs::calendar() const {
  const auto* series = std::get_if<readers::CaseFile>(&inputs_);
  return series != nullptr ? &series->calendar : nullptr;
}

const readers::ForecastErrors& ScenarioInputs::errors() const {
  return std::visit([](const auto& inputs) -> const readers::ForecastErrors& { return inputs.errors; }, inputs_);
}

ScenarioInputs ScenarioInputs::resolved(std::optional<readers::Date> date) const {
  const auto* series = std::get_if<readers::CaseFile>(&inputs_);
  return series != nullptr ? ScenarioInputs(readers::SavedCase{series->day(date, 0), series->errors}) : *this;
}

Case ScenarioInputs::day(std::optional<readers::Date> date, int draw) const {
  readers::ForecastErrors drawn = errors();
  if (draw > 0) drawn.draw = draw;
  if (const auto* series = std::get_if<readers::CaseFile>(&inputs_)) return series->day(date, drawn.draw);
  Case market_case = blank();
  if (drawn.draw > 0) const Day checked(market_case);  // The errors rely on each series having the day's length.
  drawn.apply(market_case);
  return market_case;
}

ScenarioCache::ScenarioCache(readers::Files files, std::string case_name)
    : files_(std::move(files)),
      case_name_(std::move(case_name)),
      began_in_memory_(files_.contents().contains(case_name_)) {}

std::shared_ptr<const ScenarioInputs> ScenarioCache::get(const Overrides& overrides) const {
  if (const auto kept = kept_days_.find(overrides); kept != kept_days_.end()) return kept->second;
  const std::scoped_lock lock(mutex_);
  if (const auto found = std::ranges::find(latest_, overrides, &Parsed::first); found != latest_.end())
    return found->second;
  if (latest_.size() == kMostParsed) latest_.pop_front();
  return latest_.emplace_back(overrides, std::make_shared<const ScenarioInputs>(parse(files_, case_name_, overrides)))
      .second;
}

void ScenarioCache::keep_day(const Overrides& overrides, std::optional<readers::Date> date) {
  if (kept_bytes_ > kMostKeptBytes || kept_days_.contains(overrides)) return;
  const auto day = std::make_shared<const ScenarioInputs>(get(overrides)->resolved(date));
  kept_bytes_ += bytes_of(day->blank());
  kept_days_.emplace(overrides, day);
}

}  // namespace feedermarket::studies
