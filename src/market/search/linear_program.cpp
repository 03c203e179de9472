#include "market/search/linear_program.hpp"

#include <Highs.h>

#include <cmath>

#include "base/text.hpp"
#include "base/workers.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket {
namespace {

constexpr double kLeastEntry = 2e-9;  // the solver drops smaller ones, with a warning
constexpr int kMostIterations = 100000;

void require(HighsStatus status, std::string_view step) {
  if (status != HighsStatus::kError) return;
  throw SolveError(fmt("HiGHS failed to {} in the search's linear program; please report this case", step));
}

}  // namespace

void LinearProgram::Entries::add(std::ptrdiff_t at, double entry) {
  if (std::abs(entry) < kLeastEntry) return;
  index.push_back(static_cast<int>(at));
  value.push_back(entry);
}

LinearProgram::LinearProgram(std::function<bool()> should_stop)
    : should_stop_(std::move(should_stop)), highs_(std::make_unique<Highs>()) {
  for (const HighsStatus status :
       {highs_->setOptionValue("output_flag", false), highs_->setOptionValue("presolve", "off"),
        highs_->setOptionValue("threads", 1), highs_->setOptionValue("solver", "simplex"),
        highs_->setOptionValue("simplex_iteration_limit", kMostIterations)}) {
    require(status, "set an option");
  }
  const auto ask = [this](int, const std::string&, const HighsCallbackOutput*, HighsCallbackInput* answer, void*) {
    answer->user_interrupt = is_stopping_;
  };
  require(highs_->setCallback(ask), "set its callback");
  require(highs_->startCallback(kCallbackSimplexInterrupt), "start its callback");
}

LinearProgram::~LinearProgram() = default;

int LinearProgram::add_variable(double cost, bool allowed, const Entries& entries) {
  require(highs_->addCol(cost, 0, allowed ? kHighsInf : 0, static_cast<int>(entries.index.size()), entries.index.data(),
                         entries.value.data()),
          "add a variable");
  return highs_->getNumCol() - 1;
}

void LinearProgram::add_row(double low, double high, const Entries& entries) {
  require(highs_->addRow(low, high, static_cast<int>(entries.index.size()), entries.index.data(), entries.value.data()),
          "add a row");
}

void LinearProgram::set_cost(int variable, double cost) {
  require(highs_->changeColCost(variable, cost), "change a cost");
}

void LinearProgram::set_allowed(int variable, bool allowed) {
  const double most = allowed ? kHighsInf : 0;
  if (highs_->getLp().col_upper_[variable] == most) return;
  require(highs_->changeColBounds(variable, 0, most), "change a bound");
}

// HiGHS keeps a pool of workers for each thread that calls it, and refuses a run that asks for another size. The
// caller's own program may use HiGHS too. On a thread of its own, a run neither meets that pool nor leaves one behind.
LinearProgram::Outcome LinearProgram::run() {
  if (should_stop_()) return Outcome::stopped;
  is_stopping_ = false;
  HighsStatus status = HighsStatus::kOk;
  run_watched([&] { status = highs_->run(); }, [&] { return !should_stop_(); }, [&] { is_stopping_ = true; });
  switch (highs_->getModelStatus()) {
    case HighsModelStatus::kOptimal:
      return Outcome::optimal;
    case HighsModelStatus::kInfeasible:
      return Outcome::infeasible;
    case HighsModelStatus::kInterrupt:
      return Outcome::stopped;
    default:
      // A run that was refused leaves no iterations behind it. One that began may fail on a basis too near singular.
      if (highs_->getInfo().simplex_iteration_count <= 0 && highs_->getModelStatus() == HighsModelStatus::kNotset) {
        require(status, "run");
      }
      return Outcome::failed;
  }
}

LinearProgram::Outcome LinearProgram::solve() {
  const Outcome outcome = run();
  if (outcome != Outcome::failed) return outcome;
  require(highs_->clearSolver(), "start afresh");
  return run();
}

double LinearProgram::objective() const { return highs_->getObjectiveValue(); }
const std::vector<double>& LinearProgram::values() const { return highs_->getSolution().col_value; }
const std::vector<double>& LinearProgram::row_prices() const { return highs_->getSolution().row_dual; }

}  // namespace feedermarket
