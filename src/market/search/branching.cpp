#include "market/search/branching.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "market/bounds/floors.hpp"
#include "market/bounds/regret_proof.hpp"
#include "market/bounds/revenue_caps.hpp"
#include "model/gap.hpp"

namespace feedermarket {
namespace {

// Clearings for each period that a proof gets: a quick try while admissions are open, and a turn once they are not.
constexpr std::int64_t kQuickTry = 100;
constexpr std::int64_t kTurn = 400;
constexpr std::size_t kMostTargets = 3;
// A gap of this share earns a proof by regions a whole turn. A narrower one earns less, down to kLeastShareOfTurn.
constexpr double kWideGap = 0.005;
constexpr double kLeastShareOfTurn = 0.15;
// Proofs leave one part in so many of the work for trying the other admissions.
constexpr std::int64_t kPartsOfWork = 4;

struct Branch {
  Admitted surely;
  Admitted possibly;
  bool probed = false;
  std::vector<int> needy;
  std::map<int, std::vector<double>> caps;  ///< On the net revenue of some who are needy, by period.
  bool is_capped = false;
  std::size_t targets_tried = 0;
  std::unique_ptr<RegretProof> regret_proof;  ///< Kept between the turns of a branch with no admission open.
};

class Brancher {
 public:
  Brancher(SearchState& search, AdmissionSearch& admissions, std::int64_t last_work)
      : search_(search),
        rules_(search.rules),
        admissions_(admissions),
        exactness_(search),
        last_work_(last_work),
        last_proof_(last_work - (last_work - search.work()) / kPartsOfWork) {}

  void run() {
    add(search_.bound(), {rules_.must_be_admitted(), admissions_.candidates()});
    while (!open_.empty() && open_.begin()->first < search_.cutoff() && search_.may_work_until(last_work_)) {
      auto entry = open_.extract(open_.begin());
      explore(entry.key(), std::move(entry.mapped()));
      search_.raise_bound(std::min(closed_, open_.empty() ? kNoLimit : open_.begin()->first));
    }
  }

 private:
  void add(double bound, Branch branch) {
    open_.emplace(std::max(bound, search_.floor(branch.possibly)), std::move(branch));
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
      if (branch.probed || search_.work() >= last_work_) break;
      const double floor = search_.floor(without(branch.possibly, i));
      if (floor < search_.cutoff()) continue;
      close(floor);
      branch.surely[i] = 1;
    }
    branch.probed = true;
  }

  /// Those who fall short at the lowest bids. Those whom the best plan leaves out come first, the most missed before
  /// the others: proving that they cannot be paid is what closes the gap.
  [[nodiscard]] std::vector<int> targets(const Branch& branch) const {
    const Plan lowest{branch.possibly, search_.at_lowest_bids(branch.possibly)};
    if (lowest.columns.empty()) return {};
    std::vector<int> needy = falling_short(rules_, lowest);
    std::ranges::stable_sort(needy, std::greater(), [&](int i) {
      const bool left_out = search_.best() && search_.best()->admitted[i] == 0;
      return std::pair(left_out,
                       left_out ? search_.floor(without(branch.possibly, i)) : shortfall(rules_, lowest.columns, i));
    });
    return needy;
  }

  /// A branch's gap as a share of kWideGap, and at most 1.
  [[nodiscard]] double urgency(double bound) const {
    if (!search_.best()) return 1;
    return std::min(relative_gap(search_.best_total(), bound) / kWideGap, 1.0);
  }

  [[nodiscard]] std::int64_t end_of_turn(double bound) const {
    const double turn = std::max(urgency(bound), kLeastShareOfTurn) * kTurn * rules_.day.periods();
    return std::min(last_proof_, search_.work() + static_cast<std::int64_t>(turn));
  }

  void raise_floors_once(double bound, const Admitted& possibly) {
    if (raised_.contains(possibly)) return;
    raised_.insert(possibly);
    FloorRaiser(search_, possibly).raise(search_.cutoff(), end_of_turn(bound));
  }

  /// What it must cost to pay any one of those who are surely in.
  double bound_by_caps(double bound, Branch& branch) {
    branch.is_capped = true;
    bound = std::max(bound, search_.floor(branch.possibly));
    for (const int i : branch.needy) {
      if (branch.surely[i] == 0 || branch.caps.size() == kMostTargets || bound >= search_.cutoff()) continue;
      RevenueCaps caps(search_, branch.surely, branch.possibly, i);
      caps.tighten(search_.cutoff(), end_of_turn(bound));
      bound = std::max(bound, caps.least_total());
      for (int t = 0; t < rules_.day.periods(); ++t) branch.caps[i].push_back(caps.cap(t));
    }
    return bound;
  }

  /// Gives the branch's proof a turn, and moves on to the next target when one holds no more hope.
  double tighten(Branch& branch, const std::vector<int>& needy, bool is_leaf) {
    const std::int64_t turn = (is_leaf ? kTurn : kQuickTry) * rules_.day.periods();
    if (!branch.regret_proof) {
      if (!needy.empty() && !branch.caps.contains(needy[branch.targets_tried])) {
        ++branch.targets_tried;
        return -kNoLimit;
      }
      const int target = needy.empty() ? -1 : needy[branch.targets_tried];
      branch.regret_proof = std::make_unique<RegretProof>(search_, exactness_, branch.surely, branch.possibly, target,
                                                          target < 0 ? std::vector<double>() : branch.caps.at(target));
    }
    const double bound = branch.regret_proof->prove(
        search_.cutoff(), turn, is_leaf ? last_proof_ : std::min(last_proof_, search_.work() + turn));
    if (!branch.regret_proof->has_hope()) {
      branch.regret_proof.reset();
      ++branch.targets_tried;
    }
    return bound;
  }

  void explore(double bound, Branch branch) {
    if (branch.needy.empty()) branch.needy = targets(branch);
    const std::vector<int>& needy = branch.needy;
    if (needy.empty()) admissions_.lift(branch.possibly);
    if (bound >= search_.cutoff()) return close(bound);
    if (!needy.empty() && branch.surely[needy[0]] == 0) return fork(bound, branch, needy[0]);
    const bool has_proofs = search_.lower_level.proofs() != nullptr;
    const bool bounds_costs = has_proofs && search_.lower_level.proofs()->bounds_costs();
    if (bounds_costs) raise_floors_once(bound, branch.possibly);
    probe(branch);
    if (has_proofs && !branch.is_capped) bound = bound_by_caps(bound, branch);
    if (bound >= search_.cutoff()) return close(bound);
    const std::vector<int> rivals = undecided(branch);

    // Once a branch is stuck, only those below it can still raise the bound.
    const bool stuck_below =
        !bounds_costs || (closed_ < search_.cutoff() && closed_ <= bound) || search_.work() >= last_proof_;
    if (!stuck_below && (rivals.empty() || rules_.bids_are_free))
      bound = std::max(bound, tighten(branch, needy, rivals.empty()));
    if (bound < search_.cutoff()) admissions_.lift(branch.possibly);
    if (bound >= search_.cutoff()) return close(bound);
    if (!rivals.empty()) {
      return fork(bound, branch,
                  std::ranges::max(rivals, {}, [&](int i) { return search_.floor(without(branch.possibly, i)); }));
    }
    if (stuck_below || branch.targets_tried >= std::clamp<std::size_t>(needy.size(), 1, kMostTargets)) {
      if (urgency(bound) == 1) admissions_.scan(branch.possibly, last_work_);
      return close(bound);
    }
    open_.emplace(bound, std::move(branch));
  }

  SearchState& search_;
  const Rules& rules_;
  AdmissionSearch& admissions_;
  Exactness exactness_;
  std::set<Admitted> raised_;
  std::int64_t last_work_;
  std::int64_t last_proof_;             ///< Proofs stop at this much work.
  std::multimap<double, Branch> open_;  ///< By bound; equal ones in the order they came.
  double closed_ = kNoLimit;            ///< The lowest bound of the branches that are done with.
};

}  // namespace

void branch_on_admission(SearchState& search, AdmissionSearch& admissions, std::int64_t last_work) {
  Brancher(search, admissions, last_work).run();
}

}  // namespace feedermarket
