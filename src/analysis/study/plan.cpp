#include "analysis/study/plan.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "analysis/study/easing.hpp"
#include "audit/audit.hpp"
#include "base/version.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/names.hpp"
#include "market/market.hpp"
#include "model/day.hpp"
#include "model/option_checks.hpp"
#include "model/period_names.hpp"
#include "read/case/case_json.hpp"
#include "read/limits.hpp"

namespace feedermarket::studies {
namespace {

constexpr std::size_t kMostScenarios = 1'000;
constexpr std::size_t kMostDraws = 10'000;
constexpr std::size_t kMostRuns = 10'000'000;
// "KEY=A,B" becomes "KEY=A" and "KEY=B". Commas within brackets or quotes belong to a value.
std::vector<std::string> settings_of(const std::string& sweep) {
  const std::size_t start = sweep.find('=') + 1;
  std::vector<std::string> values{""};
  int depth = 0;
  bool quoted = false;
  for (const char c : sweep.substr(start)) {
    quoted ^= c == '"';
    if (!quoted) depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    if (c == ',' && depth == 0 && !quoted) {
      values.emplace_back();
    } else {
      values.back() += c;
    }
  }
  for (std::string& value : values) {
    if (start < 2 || readers::trimmed(value).empty())
      refuse("--sweep " + sweep, "write it as KEY=A,B,C, such as load.scale*=1,1.2");
    value = fmt("{}={}", readers::trimmed(std::string_view(sweep).substr(0, start - 1)), readers::trimmed(value));
  }
  return values;
}

std::vector<std::vector<std::string>> combinations(const std::vector<std::string>& sweeps) {
  std::vector<std::vector<std::string>> all{{}};
  std::set<std::string> keys;
  for (const std::string& sweep : sweeps) {
    const std::vector<std::string> settings = settings_of(sweep);
    if (!keys.insert(settings[0].substr(0, settings[0].find('='))).second) {
      refuse("--sweep " + sweep, "that key is swept twice; list all its values in one sweep");
    }
    readers::check_limit("--sweep", all.size() * settings.size(), kMostScenarios, "scenarios");
    std::vector<std::vector<std::string>> longer;
    for (const auto& earlier : all) {
      for (const std::string& setting : settings) longer.emplace_back(earlier).push_back(setting);
    }
    all = std::move(longer);
  }
  return all;
}

// False if the setting is one of the case's.
bool set_option(ClearOptions& options, const std::string& setting) {
  const std::string value = setting.substr(setting.find('=') + 1);
  if (setting.starts_with("bids=")) {
    options.bids = from_name<Bids>(value).value_or(Bids::given);
    if (options.bids == Bids::given) refuse("--sweep " + setting, "give interval, lowest or highest");
  } else if (setting.starts_with("conditions=")) {
    const auto flag = readers::parse_flag(value);
    if (!flag) refuse("--sweep " + setting, "give true or false");
    options.conditions = *flag;
  } else {
    return false;
  }
  return true;
}

void check(const StudyOptions& options) {
  const ClearOptions& clearing = options.clearing;
  if (clearing.bids == Bids::given || clearing.method != Method::search) {
    refuse("", "a study clears by the search, with interval, lowest or highest bids; choose one of those");
  }
  if (options.draws < 0) refuse("draws", fmt("{} is negative; give a count", options.draws));
  readers::check_limit("draws", options.draws, kMostDraws, "draws");
  check_options(clearing);
  if (clearing.effort == 0 || clearing.time_limit_seconds == 0) {
    refuse("", fmt("the effort is {} and the time limit {}; a study needs both above 0", clearing.effort,
                   clearing.time_limit_seconds));
  }
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](char c) {
    return readers::is_letter(c) || readers::is_digit(c) ||
           std::string_view("._=-+/").find(c) != std::string_view::npos;
  };
  return std::ranges::all_of(text, is_plain) ? text : "'" + joined(split(text, '\''), "'\\''") + "'";
}

Roster roster_of(const Case& market_case) {
  Roster roster;
  for (const Retailer& retailer : market_case.retailers) roster.retailers.push_back({retailer.name, retailer.bus});
  const Feeder feeder = build_feeder(market_case.network);
  for (const Bus& bus : market_case.network.buses) {
    if (feeder.node_of.contains(bus.id)) roster.buses.push_back({bus.id, bus.name});
  }
  return roster;
}

DayRecord failure(const char* status, const std::string& reason, std::size_t periods) {
  return {.status = status,
          .reason = joined(split(reason, '\n'), " | "),
          .figures = {.periods = static_cast<double>(periods)}};
}

}  // namespace

Plan::Plan(readers::Files files, std::string case_name, StudyOptions options)
    : cache_(std::move(files), case_name),
      case_name_(std::move(case_name)),
      options_(std::move(options)),
      origin_{.overrides = options_.overrides} {
  check(options_);
  bool has_errors = false;
  for (std::vector<std::string>& settings : combinations(options_.sweeps)) {
    const std::shared_ptr<const ScenarioInputs> inputs = add_scenario(std::move(settings));
    if (scenarios_.size() == 1) {
      name_ = inputs->blank().name;
      currency_ = inputs->blank().currency;
      choose_days(*inputs);
    }
    readers::check_limit("the study", runs(), kMostRuns, "runs");
    check_some_days(static_cast<int>(scenarios_.size()) - 1, *inputs);
    has_errors = has_errors || inputs->has_errors();
    if (days() == 1) cache_.keep_day(scenarios_.back().overrides, run(0).date);
  }
  if (options_.draws > 0 && !has_errors)
    refuse("draws", "there are no errors to draw; give their sizes, as in --set forecast_error.load=0.05");
  cache_.leave_the_disk();
}

std::string_view Plan::unsaved_case() const {
  return cache_.began_in_memory() ? std::string_view(files().at(case_name_)) : std::string_view();
}

std::shared_ptr<const ScenarioInputs> Plan::add_scenario(std::vector<std::string> settings) {
  Scenario scenario{.settings = std::move(settings), .overrides = options_.overrides, .clearing = options_.clearing};
  for (const std::string& setting : scenario.settings) {
    if (!set_option(scenario.clearing, setting)) scenario.overrides.push_back(setting);
  }
  std::shared_ptr<const ScenarioInputs> inputs = cache_.get(scenario.overrides);
  scenario.roster = std::make_shared<const Roster>(roster_of(inputs->blank()));
  if (!scenarios_.empty() && *scenarios_.back().roster == *scenario.roster) scenario.roster = scenarios_.back().roster;
  for (const InputFile& file : inputs->blank().origin.files) {
    if (std::ranges::count(origin_.files, file.path, &InputFile::path) == 0) origin_.files.push_back(file);
  }
  scenarios_.push_back(std::move(scenario));
  return inputs;
}

void Plan::choose_days(const ScenarioInputs& inputs) {
  if (inputs.calendar() != nullptr) return choose_days_of_series(*inputs.calendar());
  const Case& day = inputs.blank();
  const std::string date =
      day.origin.date.empty() ? PeriodNames(day.periods, day.step_minutes).date() : day.origin.date;
  for (const std::string& asked : {options_.from, options_.to}) {
    if (asked.empty() || asked == date) continue;
    refuse(case_name_, fmt("this case is one day, which is not {}; leave out --from and --to, or study the TOML file "
                           "that names the series",
                           asked));
  }
  if (date.empty()) return;
  const readers::Date only = readers::parse_date_option(date, case_name_);
  days_ = {only, only};
}

void Plan::choose_days_of_series(const readers::Calendar& calendar) {
  const bool asked = !options_.from.empty() || !options_.to.empty();
  if (!calendar.takes_a_date() && asked) refuse(case_name_, "no series has dates; leave out --from and --to");
  const auto touched = calendar.touched_days();
  const auto whole = calendar.whole_days();
  if (!calendar.takes_a_date() ||
      (touched && (touched->first > touched->last || (!asked && whole->first > whole->last))))
    return;
  if (!touched && (options_.from.empty() || options_.to.empty()))
    refuse(case_name_, "a typical year fits any days; give --from and --to");
  days_ = {options_.from.empty() ? whole->first : readers::parse_date_option(options_.from, "--from"),
           options_.to.empty() ? whole->last : readers::parse_date_option(options_.to, "--to")};
  const auto span = [](readers::DateRange range) {
    return fmt("from {} to {}", readers::date_text(range.first), readers::date_text(range.last));
  };
  if (touched &&
      (std::min(days_->first, days_->last) < touched->first || std::max(days_->first, days_->last) > touched->last)) {
    refuse(case_name_, fmt("the study would run {}, but the series run {}; keep --from and --to within them",
                           span(*days_), span(*touched)));
  }
  if (days_->first > days_->last) refuse("--from", fmt("there is no day {}; put --from before --to", span(*days_)));
  const auto warn_if_partial = [&](bool open_end, readers::Date outer, readers::Date inner) {
    if (open_end && outer != inner)
      warnings_.push_back(fmt("{} is left out, as the series cover only part of it", readers::date_text(outer)));
  };
  if (!touched) return;
  warn_if_partial(options_.from.empty(), touched->first, whole->first);
  warn_if_partial(options_.to.empty(), touched->last, whole->last);
}

// A fault that the first, middle and last days share word for word is the case's, not a day's.
void Plan::check_some_days(int scenario, const ScenarioInputs& inputs) const {
  std::set<std::string> faults;
  for (const std::int64_t day : {std::int64_t{0}, days() / 2, days() - 1}) {
    try {
      const Run chosen = run(scenario * runs_per_scenario() + day * draws_per_day());
      const Case market_case = inputs.day(chosen.date, chosen.draw);
      const Day checked(market_case);
      return;
    } catch (const InputError& error) {
      faults.insert(error.what());
    }
  }
  const std::vector<std::string>& settings = scenarios_[scenario].settings;
  if (faults.size() == 1) refuse(joined({settings.begin(), settings.end()}), *faults.begin());
}

std::string Plan::fingerprint() const {
  std::string text = fmt("the version: {}, with records of format 2\n", release_number());
  for (const InputFile& file : origin().files) text += fmt("{}: SHA-256 {}\n", file.path, file.sha256);
  text += fmt("the days: {}\n",
              days_ ? readers::date_text(days_->first) + " to " + readers::date_text(days_->last) : "one");
  text += fmt("the draws: {}\nthe audit: {}\n", options_.draws, options_.audit ? "on" : "off");
  if (!options_.easing) text += "the easing: off\n";
  for (int k = 0; k < std::ssize(scenarios_); ++k) {
    const std::string arguments = clear_arguments(k);
    text += fmt("scenario {}: {}\n", k + 1, arguments.empty() ? "no options" : arguments);
  }
  return text;
}

Run Plan::run(std::int64_t index) const {
  const std::int64_t within = index % runs_per_scenario();
  return {.scenario = static_cast<int>(index / runs_per_scenario()),
          .date = days_ ? std::optional(days_->first + within / draws_per_day()) : std::nullopt,
          .draw = options_.draws > 0 ? static_cast<int>(within % draws_per_day()) + 1 : 0};
}

std::string Plan::clear_arguments(int scenario) const {
  const ClearOptions& own = scenarios_[scenario].clearing;
  const ClearOptions usual;
  std::string text;
  for (const std::string& setting : scenarios_[scenario].overrides) text += " --set " + shell_word(setting);
  if (own.bids != usual.bids) text += fmt(" --bids {}", name_of(own.bids));
  if (!own.conditions) text += " --no-conditions";
  if (own.gap != usual.gap) text += fmt(" --gap {}", own.gap);
  if (own.effort != usual.effort) text += fmt(" --effort {}", own.effort);
  if (std::isfinite(own.time_limit_seconds)) text += fmt(" --time-limit {}", own.time_limit_seconds);
  return std::string(readers::trimmed(text));
}

DayRecord Plan::clear(std::int64_t index, const std::function<bool()>& go_on) const {
  const Run chosen = run(index);
  const Scenario& scenario = scenarios_.at(chosen.scenario);
  ClearOptions options = scenario.clearing;
  if (runs() > 1) options.threads = 1;  // Whole days keep the threads busier than parts of one.
  options.on_progress = [&](const Progress& /*progress*/) { return go_on(); };
  Case market_case;
  try {
    market_case = cache_.get(scenario.overrides)->day(chosen.date, chosen.draw);
    const Result result = clear_market(market_case, options);
    const std::vector<Fault> faults = options_.audit
                                          ? audit::audit_day(market_case, result, {.threads = 1}, clear_market).faults
                                          : std::vector<Fault>();
    if (!faults.empty()) return failure("failed_audit", faults[0].message, result.periods.size());
    DayRecord record = record_of(market_case, result);
    record.easings =
        options_.easing ? measure_easings(market_case, result, options) : unmeasured_easings(record.limits);
    return record;
  } catch (const InputError& error) {
    return failure("bad_input", error.what(), market_case.periods.size());
  } catch (const InfeasibleError& error) {
    return failure("infeasible", error.what(), market_case.periods.size());
  } catch (const SolveError& error) {
    return failure("not_solved", error.what(), market_case.periods.size());
  }
}

}  // namespace feedermarket::studies
