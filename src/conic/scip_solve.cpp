#include "conic/solve.hpp"
#include "feedermarket/errors.hpp"

#ifndef FEEDERMARKET_WITH_SCIP

namespace feedermarket::conic {

bool can_solve() { return false; }

Solution solve(const Model& /*model*/, const SolveOptions& /*options*/) {
  throw SolveError("this build has no SCIP; build with -DFEEDERMARKET_SCIP=ON");
}

}  // namespace feedermarket::conic

#else

#include <scip/scip.h>
#include <scip/scipdefplugins.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <memory>
#include <mutex>
#include <string>

#include "base/deadline.hpp"
#include "base/workers.hpp"
#include "conic/cuts.hpp"

namespace feedermarket::conic {
namespace {

// While a branch_first variable is fractional the node will be split anyway, so a rough approximation will do.
constexpr double kRoughTolerance = 1e-3;
// A cone counts as active at the start, and gets a tangent there, if it is no slacker than this.
constexpr double kActive = 1e-3;
// How often the caller is asked whether to go on while variables and rows are added.
constexpr std::size_t kItemsBetweenPolls = 4096;

[[noreturn]] void fail(const std::string& what) {
  throw SolveError("SCIP " + what + "; try fewer periods, or another solver on an export");
}

void check(SCIP_RETCODE code) {
  if (code == SCIP_NOMEMORY) fail("ran out of memory");
  if (code != SCIP_OKAY) fail("failed with code " + std::to_string(code));
}

bool is_curved(const Constraint& constraint) {
  return constraint.cone == Cone::second_order || constraint.cone == Cone::semidefinite;
}

// Only for a solve that is ending in an error already. One that ends well checks the status.
struct FreeScip {
  void operator()(SCIP* scip) const { (void)SCIPfree(&scip); }
};

// One solve. All curved cones are one SCIP constraint, whose handler cuts off points that stand outside them.
class ScipSolve {
 public:
  ScipSolve(const Model& model, const SolveOptions& options)
      : model_(model), options_(options), deadline_(options.time_limit_seconds) {}

  Solution run() && {
    if (!options_.start.empty() && holds_all(options_.start)) offered_ = options_.start;
    Solution solution{.outcome = Outcome::stopped, .point = offered_};
    if (set_up()) solution = solution_after(solve_while_watching());
    if (!solution.point.empty()) {
      solution.objective = model_.objective.at(solution.point);
      solution.bound = std::min(solution.bound, solution.objective);
    }
    if (SCIP* finished = owner_.release()) check(SCIPfree(&finished));
    if (failure_) std::rethrow_exception(failure_);
    return solution;
  }

 private:
  [[nodiscard]] SCIP* scip() const { return scip_; }

  /// On the calling thread only.
  bool may_go_on() {
    const double best = best_;
    const auto found = best < kInfinity ? std::optional(best) : std::nullopt;
    if (!stopped_) stopped_ = deadline_.passed() || (options_.on_progress && !options_.on_progress(found, bound_));
    return !stopped_;
  }

  /// False if it was stopped. A large model takes many seconds to hand over.
  bool set_up() {
    if (!may_go_on()) return false;
    // Errors come back as codes. SCIP has one printer for them in a process, which would write to stderr.
    static std::once_flag silenced;
    std::call_once(silenced, SCIPmessageSetErrorPrinting, nullptr, nullptr);
    check(SCIPcreate(&scip_));
    owner_.reset(scip_);
    SCIPsetMessagehdlrQuiet(scip(), TRUE);
    check(SCIPincludeDefaultPlugins(scip()));
    configure();
    check(SCIPcreateProbBasic(scip(), "model"));
    if (!add_variables()) return false;
    for (std::size_t k = 0; k < model_.constraints.size(); ++k) {
      if (k % kItemsBetweenPolls == 0 && !may_go_on()) return false;
      add_constraint(model_.constraints[k]);
    }
    add_cone_handler();
    check(SCIPsetRealParam(scip(), "limits/time", std::clamp(deadline_.seconds_left(), 0.0, SCIPinfinity(scip()))));
    return true;
  }

  // SCIP calls nothing back during presolving or a long LP. So it works on a thread of its own, and this one listens
  // to the caller. The interruption is repeated, because SCIP forgets one that comes before it starts.
  SCIP_RETCODE solve_while_watching() {
    SCIP_RETCODE code = SCIP_OKAY;
    const auto solve = [&] {
      if (!offered_.empty()) {
        check(SCIPtransformProb(scip()));
        hand_over(offered_);
      }
      if (!stopped_) code = SCIPsolve(scip());
    };
    const auto interrupt = [&] {
      stopped_ = true;
      check(SCIPinterruptSolve(scip()));
      if (has_lp_) check(SCIPinterruptLP(scip(), TRUE));
    };
    run_watched(solve, [&] { return may_go_on(); }, interrupt);
    return code;
  }

  Solution solution_after(SCIP_RETCODE code) {
    if (failure_) std::rethrow_exception(failure_);
    if (code != SCIP_LPERROR) check(code);
    if (SCIPgetStage(scip()) < SCIP_STAGE_PRESOLVING) return {.outcome = Outcome::stopped, .point = offered_};
    const Outcome after_lp_error = stopped_ ? Outcome::stopped : Outcome::stalled;
    Solution solution{.outcome = code == SCIP_LPERROR ? after_lp_error : outcome(),
                      .bound = bound(),
                      .semidefinite_cuts = semidefinite_cuts_};
    if (SCIP_SOL* best = SCIPgetBestSol(scip()); best != nullptr && solution.outcome != Outcome::unbounded) {
      solution.point = point_of(best);
      if (is_no_better(solution.point, offered_)) solution.point = offered_;
    }
    return solution;
  }

  void configure() {
    // SCIP's own heuristics, cuts and strong branching cannot see the cones, so they only cost time.
    check(SCIPsetHeuristics(scip(), SCIP_PARAMSETTING_OFF, TRUE));
    check(SCIPsetSeparating(scip(), SCIP_PARAMSETTING_OFF, TRUE));
    check(SCIPsetPresolving(scip(), SCIP_PARAMSETTING_FAST, TRUE));
    check(SCIPsetIntParam(scip(), "branching/pscost/priority", 100000));
    check(SCIPsetIntParam(scip(), "presolving/maxrestarts", 0));
    check(SCIPsetIntParam(scip(), "misc/usesymmetry", 0));
    check(SCIPsetBoolParam(scip(), "conflict/enable", FALSE));
    check(SCIPsetBoolParam(scip(), "misc/catchctrlc", FALSE));
    // SCIP solves a node's LP again after it drops slack rows. If that fails, the node's children lose every row.
    check(SCIPsetBoolParam(scip(), "lp/cleanuprows", FALSE));
    check(SCIPsetBoolParam(scip(), "lp/cleanuprowsroot", FALSE));
    check(SCIPsetBoolParam(scip(), "lp/presolving", FALSE));
    // A cut must stand out from the simplex method's own errors, or it would be added for ever.
    check(SCIPsetRealParam(scip(), "numerics/feastol", options_.tolerance / 10));
    check(SCIPsetRealParam(scip(), "limits/gap", options_.gap));
    check(SCIPsetRealParam(scip(), "limits/absgap", options_.gap));
    // Nothing is looked up by name.
    check(SCIPsetBoolParam(scip(), "misc/usevartable", FALSE));
    check(SCIPsetBoolParam(scip(), "misc/useconstable", FALSE));
  }

  bool add_variables() {
    std::vector<double> cost(model_.variables.size());
    for (const Term& term : model_.objective.terms) cost[term.variable] += term.coefficient;
    check(SCIPaddOrigObjoffset(scip(), model_.objective.constant));
    for (const Variable& variable : model_.variables) {
      if (variables_.size() % kItemsBetweenPolls == 0 && !may_go_on()) return false;
      SCIP_VAR* added = nullptr;
      check(SCIPcreateVarBasic(scip(), &added, nullptr, std::max(variable.lower, -SCIPinfinity(scip())),
                               std::min(variable.upper, SCIPinfinity(scip())), cost[variables_.size()],
                               variable.integer ? SCIP_VARTYPE_INTEGER : SCIP_VARTYPE_CONTINUOUS));
      check(SCIPaddVar(scip(), added));
      if (variable.branch_first) check(SCIPchgVarBranchPriority(scip(), added, 1));
      variables_.push_back(added);
      check(SCIPreleaseVar(scip(), &added));
    }
    return true;
  }

  void add_linear(const Affine& row, bool equality) {
    SCIP_CONS* added = nullptr;
    check(SCIPcreateConsBasicLinear(scip(), &added, "", 0, nullptr, nullptr, -row.constant,
                                    equality ? -row.constant : SCIPinfinity(scip())));
    for (const Term& term : row.terms)
      check(SCIPaddCoefLinear(scip(), added, variables_[term.variable], term.coefficient));
    check(SCIPaddCons(scip(), added));
    check(SCIPreleaseCons(scip(), &added));
  }

  void add_constraint(const Constraint& constraint) {
    if (!is_curved(constraint)) return add_linear(constraint.rows[0], constraint.cone == Cone::zero);
    cones_.push_back(&constraint);
  }

  void add_cone_handler() {
    // A positive priority enforces the cones before SCIP branches on the integers.
    check(SCIPincludeConshdlrBasic(scip(), &handler_, "cones", "outer approximation", 1, -2000000, -1, TRUE, on_enforce,
                                   on_enforce_without_lp, on_check, on_lock,
                                   reinterpret_cast<SCIP_CONSHDLRDATA*>(this)));
    check(SCIPsetConshdlrInitlp(scip(), handler_, on_first_lp));
    if (cones_.empty()) return;
    SCIP_CONS* added = nullptr;
    check(SCIPcreateCons(scip(), &added, "cones", handler_, nullptr, TRUE, FALSE, TRUE, TRUE, FALSE, FALSE, FALSE,
                         FALSE, FALSE, FALSE));
    check(SCIPaddCons(scip(), added));
    check(SCIPreleaseCons(scip(), &added));
  }

  /// A null solution is the current LP's.
  Point point_of(SCIP_SOL* solution) {
    Point point(variables_.size());
    check(SCIPgetSolVals(scip(), solution, static_cast<int>(point.size()), variables_.data(), point.data()));
    return point;
  }

  SCIP_SOL* solution_of(Point point) {
    SCIP_SOL* solution = nullptr;
    check(SCIPcreateOrigSol(scip(), &solution, nullptr));
    check(SCIPsetSolVals(scip(), solution, static_cast<int>(point.size()), variables_.data(), point.data()));
    return solution;
  }

  [[nodiscard]] bool is_no_better(const Point& point, const Point& other) const {
    return !other.empty() && SCIPisFeasGE(scip(), model_.objective.at(point), model_.objective.at(other)) != FALSE;
  }

  // Judged here, because SCIP would judge it by the tighter tolerance of its LPs.
  [[nodiscard]] bool holds_all(const Point& point) const {
    return worst_violation(model_, point).amount <= options_.tolerance;
  }

  void hand_over(const Point& point) {
    SCIP_SOL* solution = solution_of(point);
    SCIP_Bool stored = FALSE;
    check(SCIPaddSolFree(scip(), &solution, &stored));
  }

  void offer(const Point& point) {
    if (!holds_all(point)) return;
    if (!is_no_better(point, offered_)) offered_ = point;
    hand_over(point);
  }

  void add_cut(const Constraint& cone, std::span<const double> weights, bool& infeasible) {
    const Affine cut = combine(cone, weights);
    SCIP_ROW* row = nullptr;
    check(SCIPcreateEmptyRowConshdlr(scip(), &row, handler_, "", -cut.constant, SCIPinfinity(scip()), FALSE, FALSE,
                                     TRUE));
    check(SCIPcacheRowExtensions(scip(), row));
    for (const Term& term : cut.terms) {
      check(SCIPaddVarToRow(scip(), row, SCIPvarGetTransVar(variables_[term.variable]), term.coefficient));
    }
    check(SCIPflushRowExtensions(scip(), row));
    SCIP_Bool empty = FALSE;
    check(SCIPaddRow(scip(), row, TRUE, &empty));
    check(SCIPreleaseRow(scip(), &row));
    infeasible = infeasible || empty != FALSE;
  }

  // Near a good start one tangent says all that the LP needs, in a sixth of the rows.
  [[nodiscard]] std::vector<std::vector<double> > first_cuts(const Constraint& cone) const {
    if (options_.start.empty()) return first_supports(cone);
    const Support support = support_at(cone, options_.start);
    return support.violation > -kActive ? std::vector<std::vector<double> >{support.weights} : first_supports(cone);
  }

  bool add_first_cuts() {
    bool infeasible = false;
    for (const Constraint* cone : cones_) {
      if (cone->lazy || stopped_) continue;
      for (const auto& weights : first_cuts(*cone)) add_cut(*cone, weights, infeasible);
    }
    return infeasible;
  }

  SCIP_RESULT separate(const Point& point, bool lazy, double tolerance) {
    SCIP_RESULT result = SCIP_FEASIBLE;
    bool infeasible = false;
    for (const Constraint* cone : cones_) {
      if (cone->lazy != lazy) continue;
      const Support support = support_at(*cone, point);
      if (support.violation <= tolerance) continue;
      add_cut(*cone, support.weights, infeasible);
      semidefinite_cuts_ += cone->cone == Cone::semidefinite ? 1 : 0;
      result = SCIP_SEPARATED;
    }
    return infeasible ? SCIP_CUTOFF : result;
  }

  [[nodiscard]] bool first_choices_are_open(const Point& point) const {
    for (std::size_t k = 0; k < point.size(); ++k) {
      const Variable& variable = model_.variables[k];
      if (variable.integer && variable.branch_first && !SCIPisFeasIntegral(scip(), point[k])) return true;
    }
    return false;
  }

  SCIP_RESULT enforce() {
    note_progress();
    const Point point = point_of(nullptr);
    const bool fractional = SCIPgetNLPBranchCands(scip()) > 0;
    const bool will_branch = fractional && first_choices_are_open(point);
    const SCIP_RESULT result = separate(point, false, will_branch ? kRoughTolerance : options_.tolerance);
    if (result != SCIP_FEASIBLE || will_branch) return result;
    if (options_.repair) {
      Point repaired = point;
      options_.repair(repaired);
      offer(repaired);
      if (SCIPisLE(scip(), SCIPgetUpperbound(scip()), SCIPgetLPObjval(scip()))) return SCIP_CUTOFF;
    }
    return fractional ? SCIP_FEASIBLE : separate(point, true, options_.tolerance);
  }

  bool holds(SCIP_SOL* solution) {
    const Point point = point_of(solution);
    return std::ranges::all_of(
        cones_, [&](const Constraint* cone) { return support_at(*cone, point).violation <= options_.tolerance; });
  }

  void lock(SCIP_LOCKTYPE type, int count) {
    for (const Constraint* cone : cones_) {
      for (const Affine& row : cone->rows) {
        for (const Term& term : row.terms)
          check(SCIPaddVarLocksType(scip(), SCIPvarGetTransVar(variables_[term.variable]), type, count, count));
      }
    }
  }

  void note_progress() {
    if (SCIPgetNSols(scip()) > 0) best_ = SCIPgetPrimalbound(scip());
    bound_ = bound();
  }

  [[nodiscard]] double bound() const {
    const double value = SCIPgetDualbound(scip());
    return SCIPisInfinity(scip(), std::abs(value)) ? std::copysign(kInfinity, value) : value;
  }

  [[nodiscard]] Outcome outcome() const {
    const SCIP_STATUS status = SCIPgetStatus(scip());
    if (status == SCIP_STATUS_OPTIMAL || status == SCIP_STATUS_GAPLIMIT) return Outcome::solved;
    if (status == SCIP_STATUS_INFEASIBLE) return Outcome::infeasible;
    if (status == SCIP_STATUS_UNBOUNDED || status == SCIP_STATUS_INFORUNBD) return Outcome::unbounded;
    if (status == SCIP_STATUS_TIMELIMIT || status == SCIP_STATUS_USERINTERRUPT || stopped_) return Outcome::stopped;
    fail("ended with status " + std::to_string(status));
  }

  // An exception must not unwind through SCIP's C frames: it is kept, and thrown again once SCIP has returned.
  static SCIP_RETCODE call(SCIP_CONSHDLR* handler, const auto& action) {
    auto& self = *reinterpret_cast<ScipSolve*>(SCIPconshdlrGetData(handler));
    try {
      action(self);
    } catch (...) {
      self.failure_ = std::current_exception();
      return SCIPinterruptSolve(self.scip());
    }
    return SCIP_OKAY;
  }

  static SCIP_RETCODE on_first_lp(SCIP*, SCIP_CONSHDLR* handler, SCIP_CONS**, int count, SCIP_Bool* infeasible) {
    return call(handler, [&](ScipSolve& self) {
      self.has_lp_ = true;
      *infeasible = count > 0 && self.add_first_cuts() ? TRUE : FALSE;
    });
  }

  static SCIP_RETCODE on_enforce(SCIP*, SCIP_CONSHDLR* handler, SCIP_CONS**, int, int, SCIP_Bool, SCIP_RESULT* result) {
    *result = SCIP_CUTOFF;
    return call(handler, [&](ScipSolve& self) { *result = self.enforce(); });
  }

  static SCIP_RETCODE on_enforce_without_lp(SCIP*, SCIP_CONSHDLR* handler, SCIP_CONS**, int, int, SCIP_Bool, SCIP_Bool,
                                            SCIP_RESULT* result) {
    *result = SCIP_CUTOFF;
    return call(handler, [&](ScipSolve& self) { *result = self.holds(nullptr) ? SCIP_FEASIBLE : SCIP_INFEASIBLE; });
  }

  static SCIP_RETCODE on_check(SCIP*, SCIP_CONSHDLR* handler, SCIP_CONS**, int, SCIP_SOL* solution, SCIP_Bool,
                               SCIP_Bool, SCIP_Bool, SCIP_Bool, SCIP_RESULT* result) {
    *result = SCIP_INFEASIBLE;
    return call(handler, [&](ScipSolve& self) { *result = self.holds(solution) ? SCIP_FEASIBLE : SCIP_INFEASIBLE; });
  }

  static SCIP_RETCODE on_lock(SCIP*, SCIP_CONSHDLR* handler, SCIP_CONS* cones, SCIP_LOCKTYPE type, int up, int down) {
    if (SCIPconsIsOriginal(cones) != FALSE) return SCIP_OKAY;
    return call(handler, [&](ScipSolve& self) { self.lock(type, up + down); });
  }

  const Model& model_;
  const SolveOptions& options_;
  Deadline deadline_;
  // Shared between SCIP's thread and the caller's.
  std::atomic<bool> stopped_ = false;
  std::atomic<bool> has_lp_ = false;
  std::atomic<double> best_ = kInfinity;
  std::atomic<double> bound_ = -kInfinity;
  std::vector<SCIP_VAR*> variables_;
  std::vector<const Constraint*> cones_;
  SCIP_CONSHDLR* handler_ = nullptr;
  Point offered_;  // The best point offered, without the noise that SCIP's presolving adds to its copy.
  int semidefinite_cuts_ = 0;
  std::exception_ptr failure_;
  SCIP* scip_ = nullptr;                   // Still set while its owner frees it.
  std::unique_ptr<SCIP, FreeScip> owner_;  // Last, because freeing SCIP calls back into the members above.
};

}  // namespace

bool can_solve() { return true; }

Solution solve(const Model& model, const SolveOptions& options) { return ScipSolve(model, options).run(); }

}  // namespace feedermarket::conic

#endif
