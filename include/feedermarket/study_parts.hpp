#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "feedermarket/study.hpp"

// The steps of study(), for a program that spreads the runs over several machines.
namespace feedermarket {

/// What a study is to clear. Any machine that has the same files and options makes the same plan.
class StudyPlan {
 public:
  /// The bytes of each file, by the name that the case gives it.
  using Files = std::map<std::string, std::string>;

  /// Each throws InputError for a fault that would spoil every day.
  StudyPlan(const std::filesystem::path& case_file, const StudyOptions& options);
  StudyPlan(const Case& market_case, const StudyOptions& options);
  /// A worker's copy, from another plan's files() and case_name().
  StudyPlan(Files files, std::string case_name, const StudyOptions& options);

  [[nodiscard]] const Files& files() const;
  [[nodiscard]] const std::string& case_name() const;
  /// A line for everything that shapes the results. Plans that agree on it give the same records.
  [[nodiscard]] std::string fingerprint() const;
  [[nodiscard]] std::int64_t runs() const;

  /// Clears one run, and returns its record for StudyJournal::add(). Safe on several threads.
  [[nodiscard]] std::string clear(std::int64_t run) const;

 private:
  friend class StudyJournal;
  struct Impl;
  std::shared_ptr<const Impl> impl_;
};

/// The runs of a plan that are done. It locks its folder for as long as it lives.
class StudyJournal {
 public:
  /// Resumes the study that `folder` holds. With an empty path it keeps the records in a temporary file.
  StudyJournal(const StudyPlan& plan, const std::filesystem::path& folder);
  StudyJournal(const StudyJournal&) = delete;
  StudyJournal& operator=(const StudyJournal&) = delete;
  ~StudyJournal();

  [[nodiscard]] bool has(std::int64_t run) const;
  /// A run that it has already stays as it is. Throws InputError for a damaged record.
  void add(std::int64_t run, std::string_view record);
  /// Clears the runs that it lacks on this machine's threads. It returns early if `on_progress` returns false.
  void clear_the_rest(const std::function<bool(const StudyProgress&)>& on_progress = {});
  /// Adds the study up, and writes its tables if there is a folder. Throws SolveError if a run is missing.
  [[nodiscard]] StudyOutcome conclude() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace feedermarket
