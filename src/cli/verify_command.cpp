#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  if (!arguments.has("CASE")) throw InputError("DIR is required. See `feedermarket verify --help`");
  // A single word fills the first place, and is the folder.
  const bool alone = !arguments.has("DIR");
  const AuditReport report = [&] {
    ProgressBar bar;
    return audit_folder(arguments.text(alone ? "CASE" : "DIR"), alone ? "" : arguments.text("CASE"),
                        {.rerun = arguments.has("--rerun"),
                         .threads = arguments.integer("--threads", 0),
                         .on_progress = std::ref(bar)});
  }();
  print(summary(report));
  const std::size_t faults = report.faults.size();
  if (faults == 0) return kDone;
  tell("error", "the result fails its audit, with " + std::to_string(faults) + (faults == 1 ? " fault" : " faults"));
  return kFaultFound;
}

const Registration kVerify({
    .name = "verify",
    .summary = "Audit a published result",
    .details = R"(Checks a power flow at the published dispatch, every limit, the bids, the prices and
their parts, the revenue conditions and the money, all without the solver. It then
clears a few other choices, to refute a false bound or bids lifted for nobody. It
says what it checked and what it took on trust, or exits 1 and names each fault.

Examples:
  feedermarket verify result
  feedermarket verify case.toml result --rerun)",
    .options = {{"CASE", "",
                 "The case to compare with, loaded with the date and overrides that the result records. Leave it out "
                 "to use the result's own case.json.",
                 Count::optional},
                {"DIR", "", "The folder that `clear --out` wrote, or its result.json.", Count::optional},
                {"--rerun", "", "Also repeat the whole search, which must find the same total and prove the bound."},
                threads_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
