#include "service/service.hpp"

#include <semaphore.h>
#include <sys/resource.h>

#include <cmath>
#include <condition_variable>
#include <csignal>
#include <thread>

#include "service/base/disk.hpp"
#include "service/demo.hpp"
#include "service/http/router.hpp"
#include "service/http/server.hpp"
#include "service/market/clearing.hpp"
#include "service/market/days.hpp"
#include "service/market/gate.hpp"
#include "service/market/users.hpp"

namespace feedermarket::service {
namespace {

namespace fs = std::filesystem;

constexpr const char* kOperatorTokenFile = "operator.token";
constexpr std::chrono::milliseconds kLookEvery{100};
constexpr std::chrono::seconds kRetryAfter{5};
// Low enough that intake does not wait for a clearing, but not so low that a busy machine starves it.
constexpr int kClearingNiceness = 5;

// Posting to a semaphore is among the few things that a signal's handler may do.
sem_t asked_to_stop;

void catch_stop_signals() {
  sem_init(&asked_to_stop, 0, 0);
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, [](int caught) {
      std::signal(caught, SIG_DFL);  // A second one ends the process at once, which loses nothing either.
      sem_post(&asked_to_stop);
    });
  }
  std::signal(SIGPIPE, SIG_IGN);
}

void wait_for_stop_signal() {
  while (sem_wait(&asked_to_stop) != 0) continue;
}

// Runs `step` again and again on a thread of its own. What goes wrong is told once, and tried again after a pause.
std::jthread repeating(std::function<void(const std::stop_token&)> step, const Log& log) {
  return std::jthread([step = std::move(step), &log](const std::stop_token& stop) {
    std::mutex mutex;
    std::condition_variable_any stopped;
    std::string last_problem;
    while (!stop.stop_requested()) {
      std::string problem;
      try {
        step(stop);
      } catch (const std::exception& error) {
        problem = error.what();
      }
      if (!problem.empty() && problem != last_problem) log("error", problem + ". It is tried again every few seconds");
      last_problem = problem;
      std::unique_lock lock(mutex);
      stopped.wait_for(lock, stop, problem.empty() ? kLookEvery : kRetryAfter, [] { return false; });
    }
  });
}

void close_gates(Market& market) {
  bool is_due = false;
  market.read([&](Connection& db) { is_due = has_passed_gate(db, now()); });
  if (is_due) market.change([](const Change&) {});
}

void warn_of_missing_rules(const MarketRules& rules, const Log& log) {
  if (!rules.uplift_max)
    log("warning",
        "[market] has no uplift_max, so a day fails if a retailer that the feeder needs cannot be paid enough");
  if (!rules.lost_load_price)
    log("warning", "[market] has no lost_load_price, so a day fails if the feeder cannot serve every load");
  if (!std::isfinite(rules.bid_floor) || !std::isfinite(rules.bid_cap))
    log("warning", "[market] lacks bid_floor or bid_cap, so a mistyped bid of any size is taken");
}

// The case is checked before the folder is touched, so that a bad one leaves nothing behind.
std::optional<CaseFiles> case_to_take(const Settings& settings) {
  const bool is_new = !fs::exists(settings.folder / kDatabaseFile);
  if (settings.demo && !settings.case_file.empty()) throw InputError("--demo has a case of its own; leave out --case");
  if (settings.demo) return demo_case();
  if (settings.case_file.empty() && is_new)
    throw InputError(settings.folder.string() + ": there is no market here yet; give --case CASE, or try --demo");
  if (settings.case_file.empty()) return std::nullopt;
  CaseFiles files = gather_case_files(settings.case_file);
  const MarketSetup checked(files);
  return files;
}

// Clearing would replace what it finds there, and a new database would know nothing of it.
void check_no_stray_results(const fs::path& folder) {
  if (fs::exists(folder / kDatabaseFile) || !fs::exists(folder / kResultsFolder)) return;
  throw InputError(folder.string() + ": it has a folder " + kResultsFolder + " but no " + kDatabaseFile +
                   "; restore that from a backup, or choose another folder");
}

}  // namespace

void serve(const Settings& settings, const std::function<void(std::string_view)>& announce, const Log& log) {
  if (!(settings.time_limit_seconds > 0)) throw InputError("--time-limit must be above 0 seconds");
  if (settings.threads < 0) throw InputError("--threads must not be negative");
  catch_stop_signals();
  const std::optional<CaseFiles> new_case = case_to_take(settings);
  check_no_stray_results(settings.folder);
  // The lock comes before the port, so that a second server hears of the real cause.
  make_private_folder(settings.folder);
  const FolderLock lock(settings.folder);
  HttpServer server(settings.listening);
  Market market(settings.folder, new_case, settings.demo);
  const std::string operator_token = ensure_operator_token(market, settings.folder / kOperatorTokenFile);
  close_gates(market);

  const Case& outline = market.rulebook().setup.outline();
  if (!settings.demo) {
    for (const std::string& warning : outline.network.warnings) log("warning", warning);
    for (const std::string& warning : outline.warnings) log("warning", warning);
  }
  warn_of_missing_rules(outline.market, log);
  const std::string links = settings.demo ? prepare_demo(market, server.url(), operator_token) : "";

  const std::jthread gates = repeating([&](const std::stop_token&) { close_gates(market); }, log);
  const std::jthread schedule = repeating([&](const std::stop_token&) { open_scheduled_days(market); }, log);
  const std::jthread clearing = repeating(
      [&](const std::stop_token& stop) {
        setpriority(PRIO_PROCESS, 0, kClearingNiceness);  // On Linux, of this thread and those that it starts.
        for (const std::string& date : days_to_clear(market)) {
          if (!stop.stop_requested()) clear_day(market, date, settings, log, stop);
        }
      },
      log);
  Router router(market, log);
  server.serve([&](const Request& request) { return router.answer(request); },
               [&] {
                 announce(links + "listening on " + server.url() + "\n");
                 wait_for_stop_signal();
               });
}

}  // namespace feedermarket::service
