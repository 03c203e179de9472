#include <chrono>
#include <cmath>

#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/names.hpp"
#include "feedermarket/study.hpp"

namespace feedermarket::cli {
namespace {

std::string duration_text(double seconds) {
  constexpr long kMostOfAUnit = 100;  // More seconds than this are told in minutes, and more minutes in hours.
  if (seconds < kMostOfAUnit) return std::to_string(std::lround(seconds)) + " s";
  const long minutes = std::lround(seconds / 60);
  if (minutes < kMostOfAUnit) return std::to_string(minutes) + " min";
  return std::to_string(minutes / 60) + " h " + std::to_string(minutes % 60) + " min";
}

StudyOutcome study_with_progress(const std::string& case_file, const std::string& out, StudyOptions options) {
  using Clock = std::chrono::steady_clock;
  ProgressBar bar;
  std::optional<Clock::time_point> start;
  options.on_progress = [&](const StudyProgress& state) {
    std::string text = summary(state);
    if (!start && state.resumed > 0) tell("note", "resuming, with " + text + " done");
    start = start.value_or(Clock::now());
    if (const auto fresh = static_cast<double>(state.done - state.resumed); fresh > 0) {
      const double pace = std::chrono::duration<double>(Clock::now() - *start).count() / fresh;
      text += ", " + duration_text(pace * static_cast<double>(state.runs - state.done)) + " left";
    }
    bar.show(static_cast<double>(state.done) / static_cast<double>(state.runs), text);
    return !interrupted();
  };
  catch_interrupt();
  return study(case_file, out, options);
}

int run(const Arguments& arguments) {
  const std::string out = out_folder_from(arguments);
  StudyOptions options{.from = arguments.text("--from"),
                       .to = arguments.text("--to"),
                       .overrides = arguments.texts("--set"),
                       .sweeps = arguments.texts("--sweep"),
                       .draws = arguments.integer("--draws", 0),
                       .clearing = clear_options_from(arguments),
                       .audit = arguments.has("--verify"),
                       .restart = arguments.has("--restart"),
                       .write = {.report = !arguments.has("--no-report")},
                       .easing = !arguments.has("--no-easing")};
  options.clearing.bids = *from_name<Bids>(arguments.text("--bids", "interval"));
  options.clearing.conditions = !arguments.has("--no-conditions");
  const StudyOutcome outcome = study_with_progress(arguments.text("CASE"), out, options);
  warn(outcome.warnings);
  for (const std::string& failure : outcome.failures) tell("failed", failure);
  print(summary(outcome));
  if (!out.empty()) print("Results are in " + out + (options.write.report ? "; start with study.html.\n" : ".\n"));
  return outcome.failures.empty() ? kDone : kSomeDaysFailed;
}

const Registration kStudy({
    .name = "study",
    .summary = "Clear every day of the series, under one or many scenarios",
    .details = R"(--out gets days.csv, yearly tables by retailer, bus and limit, study.html, and a journal.
If the study is stopped, the same command resumes it. A day that fails is recorded with
its reason, and the exit status is then 5. --time-limit is for each day.

Examples:
  feedermarket study year.toml --out year
  feedermarket study year.toml --sweep bids=lowest,highest,interval --out patterns
  feedermarket study year.toml --sweep 'retailer.*.capacity_mw*=1,1.5,2' --to 2025-01-31
  feedermarket study case.toml --draws 100 --set forecast_error.availability=0.15)",
    .options = {case_argument(),
                {"--out", "DIR", "Write the results into this folder, or resume the study that it holds."},
                {"--from", "DAY", "The first day, as YYYY-MM-DD (the first that the series cover)."},
                {"--to", "DAY", "The last day (the last that the series cover)."},
                set_option(),
                {"--sweep", "KEY=A,B,C",
                 "A scenario for each value of a case's key, of bids or of conditions. KEY*= multiplies. Repeat it for "
                 "every combination.",
                 Count::many},
                {"--draws", "N", "Clear each day under N seeded draws of the case's [forecast_error]."},
                {"--bids",
                 "WHICH",
                 "interval (the default), lowest or highest.",
                 Count::usual,
                 {"interval", "lowest", "highest"}},
                no_conditions_option(),
                {"--verify", "", "Audit each day as `verify` does. A day with a fault counts as failed."},
                {"--no-easing", "", "Do not clear days again to measure what easing each binding limit saves."},
                {"--restart", "", "Discard the study that --out holds."},
                gap_option(),
                effort_option(),
                time_limit_option(),
                threads_option(),
                no_report_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
