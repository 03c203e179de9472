#include "study/sources.hpp"

#include <algorithm>

#include "model/day.hpp"

namespace feedermarket::studies {
namespace {

constexpr std::size_t kMostParsed = 4;
constexpr std::size_t kMostKeptBytes = 64'000'000;

// Roughly, and on the high side: each party counts as if three of its series varied by period.
std::size_t bytes_of(const Case& day) {
  const std::size_t parties = day.retailers.size() + day.loads.size() + day.capacitors.size() + 1;
  const std::size_t party_bytes = sizeof(Retailer) + 3 * sizeof(double) * day.periods.size();
  return day.network.buses.size() * sizeof(Bus) + day.network.lines.size() * sizeof(Line) + parties * party_bytes;
}

Source parse(io::Files& files, const std::string& name, const Sources::Overrides& overrides) {
  if (io::is_saved_case(name)) return Source(io::read_saved_case(files, name, overrides));
  return Source(io::read_case_source(files, name, overrides));
}

}  // namespace

const Case& Source::blank() const {
  const auto* series = std::get_if<io::CaseSource>(&inputs_);
  return series != nullptr ? series->blank : std::get<io::SavedCase>(inputs_).day;
}

const io::Calendar* Source::calendar() const {
  const auto* series = std::get_if<io::CaseSource>(&inputs_);
  return series != nullptr ? &series->calendar : nullptr;
}

const io::ForecastErrors& Source::errors() const {
  return std::visit([](const auto& inputs) -> const io::ForecastErrors& { return inputs.errors; }, inputs_);
}

Source Source::resolved(std::optional<io::Date> date) const {
  const auto* series = std::get_if<io::CaseSource>(&inputs_);
  return series != nullptr ? Source(io::SavedCase{series->day(date, 0), series->errors}) : *this;
}

Case Source::day(std::optional<io::Date> date, int draw) const {
  io::ForecastErrors drawn = errors();
  if (draw > 0) drawn.draw = draw;
  if (const auto* series = std::get_if<io::CaseSource>(&inputs_)) return series->day(date, drawn.draw);
  Case market_case = blank();
  if (drawn.draw > 0) const Day checked(market_case);  // The errors rely on each series having the day's length.
  drawn.apply(market_case);
  return market_case;
}

Sources::Sources(io::Files files, std::string case_name)
    : files_(std::move(files)),
      case_name_(std::move(case_name)),
      began_in_memory_(files_.contents().contains(case_name_)) {}

std::shared_ptr<const Source> Sources::get(const Overrides& overrides) const {
  if (const auto kept = kept_days_.find(overrides); kept != kept_days_.end()) return kept->second;
  const std::scoped_lock lock(mutex_);
  if (const auto found = std::ranges::find(latest_, overrides, &Parsed::first); found != latest_.end())
    return found->second;
  if (latest_.size() == kMostParsed) latest_.pop_front();
  return latest_.emplace_back(overrides, std::make_shared<const Source>(parse(files_, case_name_, overrides))).second;
}

void Sources::keep_day(const Overrides& overrides, std::optional<io::Date> date) {
  if (kept_bytes_ > kMostKeptBytes || kept_days_.contains(overrides)) return;
  const auto day = std::make_shared<const Source>(get(overrides)->resolved(date));
  kept_bytes_ += bytes_of(day->blank());
  kept_days_.emplace(overrides, day);
}

}  // namespace feedermarket::studies
