#include "study/plan.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"
#include "io/case/case_json.hpp"
#include "io/limits.hpp"
#include "market/market.hpp"
#include "model/day.hpp"
#include "model/names.hpp"
#include "output/period_names.hpp"
#include "output/result_json.hpp"
#include "study/easing.hpp"

namespace feedermarket::studies {
namespace {

using io::fmt;
using io::refuse;

constexpr std::size_t kMostScenarios = 1'000;
constexpr std::size_t kMostDraws = 10'000;
constexpr std::size_t kMostRuns = 10'000'000;
// Not case.json, which is a result's name for its own, so that both can share a folder.
constexpr const char* kUnsavedCaseName = "study_case.json";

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
    if (start < 2 || io::trimmed(value).empty())
      refuse("--sweep " + sweep, "write it as KEY=A,B,C, such as load.scale*=1,1.2");
    value = fmt("{}={}", io::trimmed(std::string_view(sweep).substr(0, start - 1)), io::trimmed(value));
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
    io::check_limit("--sweep", all.size() * settings.size(), kMostScenarios, "scenarios");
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
    const auto flag = io::parse_flag(value);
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
  io::check_limit("draws", options.draws, kMostDraws, "draws");
  if (!(clearing.gap >= 0 && clearing.effort > 0 && clearing.time_limit_seconds > 0 && clearing.threads >= 0)) {
    refuse("",
           fmt("the gap is {}, the effort {}, the time limit {} and the threads {}; give none below 0, and an effort "
               "and a time limit above it",
               clearing.gap, clearing.effort, clearing.time_limit_seconds, clearing.threads));
  }
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](char c) {
    return io::is_letter(c) || io::is_digit(c) || std::string_view("._=-+/").find(c) != std::string_view::npos;
  };
  return std::ranges::all_of(text, is_plain) ? text : "'" + io::joined(io::split(text, '\''), "'\\''") + "'";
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
          .reason = io::joined(io::split(reason, '\n'), " | "),
          .figures = {.periods = static_cast<double>(periods)}};
}

}  // namespace

Plan::Plan(io::Files files, std::string case_name, StudyOptions options)
    : sources_(std::move(files), case_name),
      case_name_(std::move(case_name)),
      options_(std::move(options)),
      origin_{.overrides = options_.overrides} {
  check(options_);
  bool has_errors = false;
  for (std::vector<std::string>& settings : combinations(options_.sweeps)) {
    const std::shared_ptr<const Source> source = add_scenario(std::move(settings));
    if (scenarios_.size() == 1) {
      name_ = source->blank().name;
      currency_ = source->blank().currency;
      choose_days(*source);
    }
    io::check_limit("the study", runs(), kMostRuns, "runs");
    check_some_days(static_cast<int>(scenarios_.size()) - 1, *source);
    has_errors = has_errors || source->has_errors();
    if (days() == 1) sources_.keep_day(scenarios_.back().overrides, run(0).date);
  }
  if (options_.draws > 0 && !has_errors)
    refuse("draws", "there are no errors to draw; give their sizes, as in --set forecast_error.load=0.05");
  sources_.leave_the_disk();
}

Plan Plan::of_file(const std::filesystem::path& case_file, const StudyOptions& options) {
  std::error_code unknown;
  const bool saved = io::is_saved_case(case_file.string()) && !std::filesystem::is_directory(case_file, unknown);
  const std::filesystem::path file = saved ? case_file : io::case_file_at(case_file);
  return {io::Files(file.parent_path()), file.filename().string(), options};
}

// As a saved case, it takes overrides, has a hash to resume by, and can travel to other machines.
Plan Plan::of_case(const Case& market_case, const StudyOptions& options) {
  const Day checked(market_case);
  return {io::Files(io::FileContents{{kUnsavedCaseName, saved_case_text(market_case)}}), kUnsavedCaseName, options};
}

std::string_view Plan::unsaved_case() const {
  return sources_.began_in_memory() ? std::string_view(files().at(case_name_)) : std::string_view();
}

std::shared_ptr<const Source> Plan::add_scenario(std::vector<std::string> settings) {
  Scenario scenario{.settings = std::move(settings), .overrides = options_.overrides, .clearing = options_.clearing};
  for (const std::string& setting : scenario.settings) {
    if (!set_option(scenario.clearing, setting)) scenario.overrides.push_back(setting);
  }
  std::shared_ptr<const Source> source = sources_.get(scenario.overrides);
  scenario.roster = std::make_shared<const Roster>(roster_of(source->blank()));
  if (!scenarios_.empty() && *scenarios_.back().roster == *scenario.roster) scenario.roster = scenarios_.back().roster;
  for (const InputFile& file : source->blank().origin.files) {
    if (std::ranges::count(origin_.files, file.path, &InputFile::path) == 0) origin_.files.push_back(file);
  }
  scenarios_.push_back(std::move(scenario));
  return source;
}

void Plan::choose_days(const Source& source) {
  if (source.calendar() != nullptr) return choose_days_of_series(*source.calendar());
  const Case& day = source.blank();
  const std::string date =
      day.origin.date.empty() ? PeriodNames(day.periods, day.step_minutes).date() : day.origin.date;
  for (const std::string& asked : {options_.from, options_.to}) {
    if (asked.empty() || asked == date) continue;
    refuse(case_name_, fmt("this case is one day, which is not {}; leave out --from and --to, or study the TOML file "
                           "that names the series",
                           asked));
  }
  if (date.empty()) return;
  const io::Date only = io::parse_date_option(date, case_name_);
  days_ = {only, only};
}

void Plan::choose_days_of_series(const io::Calendar& calendar) {
  const bool asked = !options_.from.empty() || !options_.to.empty();
  if (!calendar.takes_a_date() && asked) refuse(case_name_, "no series has dates; leave out --from and --to");
  const auto touched = calendar.touched_days();
  const auto whole = calendar.whole_days();
  if (!calendar.takes_a_date() ||
      (touched && (touched->first > touched->last || (!asked && whole->first > whole->last))))
    return;
  if (!touched && (options_.from.empty() || options_.to.empty()))
    refuse(case_name_, "a typical year fits any days; give --from and --to");
  days_ = {options_.from.empty() ? whole->first : io::parse_date_option(options_.from, "--from"),
           options_.to.empty() ? whole->last : io::parse_date_option(options_.to, "--to")};
  const auto span = [](io::DateRange range) {
    return fmt("from {} to {}", io::date_text(range.first), io::date_text(range.last));
  };
  if (touched &&
      (std::min(days_->first, days_->last) < touched->first || std::max(days_->first, days_->last) > touched->last)) {
    refuse(case_name_, fmt("the study would run {}, but the series run {}; keep --from and --to within them",
                           span(*days_), span(*touched)));
  }
  if (days_->first > days_->last) refuse("--from", fmt("there is no day {}; put --from before --to", span(*days_)));
  const auto warn_if_partial = [&](bool open_end, io::Date outer, io::Date inner) {
    if (open_end && outer != inner)
      warnings_.push_back(fmt("{} is left out, as the series cover only part of it", io::date_text(outer)));
  };
  if (!touched) return;
  warn_if_partial(options_.from.empty(), touched->first, whole->first);
  warn_if_partial(options_.to.empty(), touched->last, whole->last);
}

// A fault that the first, middle and last days share word for word is the case's, not a day's.
void Plan::check_some_days(int scenario, const Source& source) const {
  std::set<std::string> faults;
  for (const std::int64_t day : {std::int64_t{0}, days() / 2, days() - 1}) {
    try {
      const Run chosen = run(scenario * runs_per_scenario() + day * draws_per_day());
      const Case market_case = source.day(chosen.date, chosen.draw);
      const Day checked(market_case);
      return;
    } catch (const InputError& error) {
      faults.insert(error.what());
    }
  }
  const std::vector<std::string>& settings = scenarios_[scenario].settings;
  if (faults.size() == 1) refuse(io::joined({settings.begin(), settings.end()}), *faults.begin());
}

std::string Plan::fingerprint() const {
  std::string text = "the version: " FEEDERMARKET_VERSION ", with records of format 2\n";
  for (const InputFile& file : origin().files) text += fmt("{}: SHA-256 {}\n", file.path, file.sha256);
  text += fmt("the days: {}\n", days_ ? io::date_text(days_->first) + " to " + io::date_text(days_->last) : "one");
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
  return std::string(io::trimmed(text));
}

DayRecord Plan::clear(std::int64_t index, const std::function<bool()>& go_on) const {
  const Run chosen = run(index);
  const Scenario& scenario = scenarios_.at(chosen.scenario);
  ClearOptions options = scenario.clearing;
  if (runs() > 1) options.threads = 1;  // Whole days keep the threads busier than parts of one.
  options.on_progress = [&](const Progress& /*progress*/) { return go_on(); };
  Case market_case;
  try {
    market_case = sources_.get(scenario.overrides)->day(chosen.date, chosen.draw);
    const Result result = clear_market(market_case, options);
    const std::vector<Fault> faults = options_.audit ? verify(market_case, result) : std::vector<Fault>();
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
