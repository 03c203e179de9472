#include <nanobind/stl/filesystem.h>

#include <memory>

#include "bindings/convert.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/study_parts.hpp"

namespace feedermarket::python {
namespace {

std::string bytes_from(nb::handle object) {
  const auto bytes = nb::cast<nb::bytes>(object);
  return {bytes.c_str(), bytes.size()};
}

StudyOptions options_from(const nb::dict& plain) {
  using Texts = std::vector<std::string>;
  return {.from = from_python<std::string>(plain["start"], "start"),
          .to = from_python<std::string>(plain["end"], "end"),
          .overrides = from_python<Texts>(plain["overrides"], "overrides"),
          .sweeps = from_python<Texts>(plain["sweeps"], "sweeps"),
          .draws = from_python<int>(plain["draws"], "draws"),
          .clearing = from_python<ClearOptions>(plain["clearing"]),
          .audit = from_python<bool>(plain["verify"], "verify"),
          .restart = from_python<bool>(plain["restart"], "restart"),
          .write = {.report = from_python<bool>(plain["report"], "report")},
          .easing = from_python<bool>(plain["easing"], "easing")};
}

// A case comes as plain data, or as the path of its file.
StudyPlan plan_of(nb::handle market_case, const StudyOptions& options) {
  if (nb::isinstance<nb::dict>(market_case)) return {from_python<Case>(market_case), options};
  return {nb::cast<std::filesystem::path>(market_case), options};
}

// A worker's side: the plan, made from files that came over the wire.
class StudyWorker {
 public:
  StudyWorker(const nb::dict& files, nb::handle case_name, const nb::dict& options)
      : plan_(contents_of(files), from_python<std::string>(case_name), options_from(options)) {}

  [[nodiscard]] nb::object fingerprint() const { return text_to_python(plan_.fingerprint()); }

  [[nodiscard]] nb::bytes clear(std::int64_t run) const {
    std::string record;
    {
      const nb::gil_scoped_release released;
      record = plan_.clear(run);
    }
    return nb::bytes(record.data(), record.size());
  }

 private:
  static StudyPlan::Files contents_of(const nb::dict& files) {
    StudyPlan::Files contents;
    for (const auto& [name, bytes] : files) contents[from_python<std::string>(name)] = bytes_from(bytes);
    return contents;
  }

  StudyPlan plan_;
};

// The caller's side: the plan and its journal.
class StudyCoordinator {
 public:
  StudyCoordinator(nb::handle market_case, const std::filesystem::path& folder, const nb::dict& options)
      : plan_(plan_of(market_case, options_from(options))), journal_(std::make_unique<StudyJournal>(plan_, folder)) {}

  [[nodiscard]] nb::dict state() const {
    nb::dict files;
    for (const auto& [name, bytes] : plan_.files()) files[text_to_python(name)] = nb::bytes(bytes.data(), bytes.size());
    std::vector<std::int64_t> pending;
    for (std::int64_t run = 0; run < plan_.runs(); ++run) {
      if (!journal().has(run)) pending.push_back(run);
    }
    nb::dict plain;
    plain["files"] = files;
    plain["case_name"] = text_to_python(plan_.case_name());
    plain["fingerprint"] = text_to_python(plan_.fingerprint());
    plain["runs"] = plan_.runs();
    plain["pending"] = to_python(pending);
    return plain;
  }

  void add(std::int64_t run, nb::handle record) { journal().add(run, bytes_from(record)); }

  void run_locally(nb::handle on_progress) {
    Watch watch(nb::none());
    watch.run([&] {
      journal().clear_the_rest([&](const StudyProgress& state) {
        return watch.go_on([&] { return nb::cast<bool>(on_progress(state.done, state.runs)); });
      });
    });
  }

  [[nodiscard]] nb::dict conclude() const {
    StudyOutcome outcome;
    Watch(nb::none()).run([&] { outcome = journal().conclude(); });
    nb::dict plain;
    plain["summary"] = text_to_python(summary(outcome));
    plain["warnings"] = to_python(outcome.warnings);
    plain["failures"] = to_python(outcome.failures);
    return plain;
  }

  // A traceback may keep this object alive, and must not keep the folder locked.
  void close() { journal_.reset(); }

 private:
  [[nodiscard]] StudyJournal& journal() const {
    if (!journal_) throw InputError("the study is closed");
    return *journal_;
  }

  StudyPlan plan_;

  std::unique_ptr<StudyJournal> journal_;
};

const Binding kStudy([](nb::module_& module) {
  nb::class_<StudyWorker>(module, "StudyWorker")
      .def(nb::init<const nb::dict&, nb::handle, const nb::dict&>())
      .def("fingerprint", &StudyWorker::fingerprint)
      .def("clear", &StudyWorker::clear);
  nb::class_<StudyCoordinator>(module, "StudyCoordinator")
      .def(nb::init<nb::handle, std::filesystem::path, const nb::dict&>())
      .def("state", &StudyCoordinator::state)
      .def("add", &StudyCoordinator::add)
      .def("run_locally", &StudyCoordinator::run_locally)
      .def("conclude", &StudyCoordinator::conclude)
      .def("close", &StudyCoordinator::close);
});

}  // namespace
}  // namespace feedermarket::python
