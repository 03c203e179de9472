#include "feedermarket/study.hpp"

#include "feedermarket/study_parts.hpp"
#include "present/formats/output_folder.hpp"
#include "present/progress.hpp"
#include "present/study/study.hpp"

namespace feedermarket {
namespace {

// Not case.json, which is a result's name for its own, so that both can share a folder.
constexpr const char* kUnsavedCaseName = "study_case.json";

void check_run(std::int64_t run, std::int64_t runs) {
  if (run < 0 || run >= runs) refuse("", fmt("the study has no run {}; give one from 0 to {}", run, runs - 1));
}

StudyOutcome carry_out(const StudyPlan& plan, const std::filesystem::path& folder, const StudyOptions& options) {
  StudyJournal journal(plan, folder);
  journal.clear_the_rest(options.on_progress);
  return journal.conclude();
}

}  // namespace

struct StudyPlan::Impl : studies::Plan {
  using Plan::Plan;
};

StudyPlan::StudyPlan(const std::filesystem::path& case_file, const StudyOptions& options) {
  const std::filesystem::path file = readers::case_file_at(case_file);
  impl_ = std::make_shared<const Impl>(readers::Files(file.parent_path()), file.filename().string(), options);
}

// As a saved case, it takes overrides, has a hash to resume by, and can travel to other machines.
StudyPlan::StudyPlan(const Case& market_case, const StudyOptions& options)
    : StudyPlan({{kUnsavedCaseName, to_json(market_case)}}, kUnsavedCaseName, options) {}

StudyPlan::StudyPlan(Files files, std::string case_name, const StudyOptions& options)
    : impl_(std::make_shared<const Impl>(readers::Files(std::move(files)), std::move(case_name), options)) {}

const StudyPlan::Files& StudyPlan::files() const { return impl_->files(); }
const std::string& StudyPlan::case_name() const { return impl_->case_name(); }
std::string StudyPlan::fingerprint() const { return impl_->fingerprint(); }
std::int64_t StudyPlan::runs() const { return impl_->runs(); }

std::string StudyPlan::clear(std::int64_t run) const {
  check_run(run, runs());
  return studies::pack(impl_->clear(run, [] { return true; }));
}

struct StudyJournal::Impl {
  Impl(std::shared_ptr<const studies::Plan> to_clear, std::filesystem::path place)
      : plan(std::move(to_clear)),
        folder(std::move(place)),
        journal(folder, plan->fingerprint(), plan->runs(), plan->options().restart) {}

  std::shared_ptr<const studies::Plan> plan;
  std::filesystem::path folder;
  studies::Journal journal;
};

StudyJournal::StudyJournal(const StudyPlan& plan, const std::filesystem::path& folder) {
  if (!folder.empty()) check_place_to_write(folder);
  impl_ = std::make_unique<Impl>(plan.impl_, folder);
}

StudyJournal::~StudyJournal() = default;

bool StudyJournal::has(std::int64_t run) const {
  check_run(run, impl_->plan->runs());
  return impl_->journal.has(run);
}

void StudyJournal::add(std::int64_t run, std::string_view record) {
  check_run(run, impl_->plan->runs());
  studies::unpack(record);  // A damaged one is refused now, before it spoils the journal.
  impl_->journal.add(run, record);
}

void StudyJournal::clear_the_rest(const std::function<bool(const StudyProgress&)>& on_progress) {
  studies::run_locally(*impl_->plan, impl_->journal, on_progress);
}

StudyOutcome StudyJournal::conclude() const {
  const auto& [plan, folder, journal] = *impl_;
  if (journal.done() < plan->runs()) {
    throw SolveError(fmt("the study stopped after {} of {} days{}", journal.done(), plan->runs(),
                         folder.empty() ? "" : "; start it again to resume"));
  }
  const studies::Finished finished{*plan, journal};
  StudyOutcome outcome = studies::add_up(finished);
  if (folder.empty()) return outcome;
  OutputFolder out(folder, "study.json");
  studies::write_documents(out, finished, outcome);
  out.commit();
  return outcome;
}

StudyOutcome study(const std::filesystem::path& case_file, const std::filesystem::path& folder,
                   const StudyOptions& options) {
  return carry_out({case_file, options}, folder, options);
}

StudyOutcome study(const Case& market_case, const std::filesystem::path& folder, const StudyOptions& options) {
  return carry_out({market_case, options}, folder, options);
}

std::string summary(const StudyOutcome& outcome) { return studies::summary_text(outcome); }

std::string summary(const StudyProgress& progress) { return summary_text(progress); }

}  // namespace feedermarket
