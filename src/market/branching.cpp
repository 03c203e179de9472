#include "market/branching.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "market/bounds/floors.hpp"
#include "market/bounds/prover.hpp"
#include "market/bounds/revenue_caps.hpp"

namespace feedermarket {
namespace {

// Clearings for each period that a proof gets: a quick try while admissions are open, and a turn once they are not.
constexpr std::int64_t kQuickTry = 100;
constexpr std::int64_t kTurn = 400;
constexpr std::size_t kMostTargets = 3;
// A gap of this share earns a proof by regions a whole turn. A narrower one earns less, down to kLeastShareOfTurn.
constexpr double kWideGap = 0.005;
constexpr double kLeastShareOfTurn = 0.15;

struct Branch {
  Admitted surely;
  Admitted possibly;
  bool probed = false;
  std::vector<int> needy;
  std::map<int, std::vector<double>> caps;  ///< On the surplus of some who are needy, by period.
  bool is_capped = false;
  std::size_t targets_tried = 0;
  std::unique_ptr<Prover> prover;  ///< Kept between the turns of a branch with no admission open.
};

class Brancher {
 public:
  Brancher(Workbench& bench, AdmissionSearch& admissions, std::int64_t last_work)
      : bench_(bench),
        rules_(bench.rules),
        admissions_(admissions),
        exactness_(bench),
        last_work_(last_work),
        last_proof_(last_work - (last_work - bench.work()) / 4) {}

  void run() {
    add(bench_.bound(), {rules_.must_be_admitted(), admissions_.candidates()});
    while (!open_.empty() && open_.begin()->first < bench_.cutoff() && bench_.work() < last_work_ &&
           !bench_.interrupted()) {
      auto entry = open_.extract(open_.begin());
      explore(entry.key(), std::move(entry.mapped()));
      bench_.raise_bound(std::min(closed_, open_.empty() ? kNoLimit : open_.begin()->first));
    }
  }

 private:
  void add(double bound, Branch branch) {
    open_.emplace(std::max(bound, bench_.floor(branch.possibly)), std::move(branch));
  }
  void close(double bound) { closed_ = std::min(closed_, bound); }

  [[nodiscard]] std::vector<int> undecided(const Branch& branch) const {
    std::vector<int> retailers;
    for (int i = 0; i < rules_.day.retailers(); ++i) {
      if (branch.surely[i] != branch.possibly[i]) retailers.push_back(i);
    }
    return retailers;
  }

  void fork(double bound, const Branch& branch, int i) {
    add(bound, {with(branch.surely, i), branch.possibly, branch.probed});
    add(bound, {branch.surely, without(branch.possibly, i)});
  }

  // Anyone whose absence alone would cost too much is surely in.
  void probe(Branch& branch) {
    for (const int i : undecided(branch)) {
      if (branch.probed || bench_.work() >= last_work_) break;
      const double floor = bench_.floor(without(branch.possibly, i));
      if (floor < bench_.cutoff()) continue;
      close(floor);
      branch.surely[i] = 1;
    }
    branch.probed = true;
  }

  /// Those who fall short at the lowest bids. Those whom the best plan leaves out come first, the most missed before
  /// the others: proving that they cannot be paid is what closes the gap.
  [[nodiscard]] std::vector<int> targets(const Branch& branch) const {
    const Plan lowest{branch.possibly, bench_.at_lowest_bids(branch.possibly)};
    if (lowest.columns.empty()) return {};
    std::vector<int> needy = falling_short(rules_, lowest);
    std::ranges::stable_sort(needy, std::greater(), [&](int i) {
      const bool left_out = bench_.best() && bench_.best()->admitted[i] == 0;
      return std::pair(left_out,
                       left_out ? bench_.floor(without(branch.possibly, i)) : shortfall(rules_, lowest.columns, i));
    });
    return needy;
  }

  /// A branch's gap as a share of kWideGap, and at most 1.
  [[nodiscard]] double urgency(double bound) const {
    if (!bench_.best()) return 1;
    return std::min((bench_.best_total() - bound) / std::max(1.0, std::abs(bench_.best_total())) / kWideGap, 1.0);
  }

  [[nodiscard]] std::int64_t end_of_turn(double bound) const {
    const double turn = std::max(urgency(bound), kLeastShareOfTurn) * kTurn * rules_.day.periods();
    return std::min(last_proof_, bench_.work() + static_cast<std::int64_t>(turn));
  }

  /// What it must cost to pay any one of those who are surely in.
  double bound_by_caps(double bound, Branch& branch) {
    branch.is_capped = true;
    bound = std::max(bound, bench_.floor(branch.possibly));
    for (const int i : branch.needy) {
      if (branch.surely[i] == 0 || branch.caps.size() == kMostTargets || bound >= bench_.cutoff()) continue;
      RevenueCaps caps(bench_, branch.surely, branch.possibly, i);
      caps.tighten(bench_.cutoff(), end_of_turn(bound));
      bound = std::max(bound, caps.least_total());
      for (int t = 0; t < rules_.day.periods(); ++t) branch.caps[i].push_back(caps.cap(t));
    }
    return bound;
  }

  /// Gives the branch's proof a turn, and moves on to the next target when one holds no more hope.
  double tighten(Branch& branch, const std::vector<int>& needy, bool is_leaf) {
    const std::int64_t turn = (is_leaf ? kTurn : kQuickTry) * rules_.day.periods();
    if (!branch.prover) {
      if (!needy.empty() && !branch.caps.contains(needy[branch.targets_tried])) {
        ++branch.targets_tried;
        return -kNoLimit;
      }
      const int target = needy.empty() ? -1 : needy[branch.targets_tried];
      branch.prover = std::make_unique<Prover>(bench_, exactness_, branch.surely, branch.possibly, target,
                                               target < 0 ? std::vector<double>() : branch.caps.at(target));
    }
    const double bound = branch.prover->prove(bench_.cutoff(), turn,
                                              is_leaf ? last_proof_ : std::min(last_proof_, bench_.work() + turn));
    if (!branch.prover->has_hope()) branch.prover.reset(), ++branch.targets_tried;
    return bound;
  }

  void explore(double bound, Branch branch) {
    if (branch.needy.empty()) branch.needy = targets(branch);
    const std::vector<int>& needy = branch.needy;
    if (needy.empty()) admissions_.lift(branch.possibly);
    if (bound >= bench_.cutoff()) return close(bound);
    if (!needy.empty() && branch.surely[needy[0]] == 0) return fork(bound, branch, needy[0]);
    if (raised_.insert(branch.possibly).second) {
      FloorRaiser(bench_, branch.possibly).raise(bench_.cutoff(), end_of_turn(bound));
    }
    probe(branch);
    if (!branch.is_capped) bound = bound_by_caps(bound, branch);
    if (bound >= bench_.cutoff()) return close(bound);
    const std::vector<int> rivals = undecided(branch);

    // Once a branch is stuck, only those below it can still raise the bound.
    const bool stuck_below = (closed_ < bench_.cutoff() && closed_ <= bound) || bench_.work() >= last_proof_;
    if (!stuck_below && (rivals.empty() || rules_.bids_are_free))
      bound = std::max(bound, tighten(branch, needy, rivals.empty()));
    if (bound < bench_.cutoff()) admissions_.lift(branch.possibly);
    if (bound >= bench_.cutoff()) return close(bound);
    if (!rivals.empty()) {
      return fork(bound, branch,
                  std::ranges::max(rivals, {}, [&](int i) { return bench_.floor(without(branch.possibly, i)); }));
    }
    if (stuck_below || branch.targets_tried >= std::clamp<std::size_t>(needy.size(), 1, kMostTargets)) {
      if (urgency(bound) == 1) admissions_.scan(branch.possibly, last_work_);
      return close(bound);
    }
    open_.emplace(bound, std::move(branch));
  }

  Workbench& bench_;
  const Rules& rules_;
  AdmissionSearch& admissions_;
  Exactness exactness_;
  std::set<Admitted> raised_;
  std::int64_t last_work_;
  std::int64_t last_proof_;             ///< Proofs stop here, which leaves the rest for trying the other admissions.
  std::multimap<double, Branch> open_;  ///< By bound; equal ones in the order they came.
  double closed_ = kNoLimit;            ///< The lowest bound of the branches that are done with.
};

}  // namespace

void branch_on_admission(Workbench& bench, AdmissionSearch& admissions, std::int64_t last_work) {
  Brancher(bench, admissions, last_work).run();
}

}  // namespace feedermarket
