#include "cli/command.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/verify.hpp"
#include "output/text.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  const std::vector<Fault> faults = verify(arguments.text("CASE"), arguments.text("DIR"));
  if (faults.empty()) {
    print("The result is sound: inputs, physics, limits, bids, prices, conditions and money are as it states.\n");
    return kDone;
  }
  for (const Fault& fault : faults)
    print(std::string(check_name(fault.check)) + ": " + printable(fault.message) + '\n');
  tell("error", "the result fails its audit, with " + counted(faults.size(), "fault"));
  return kFaultFound;
}

const Registration kVerify({
    .name = "verify",
    .summary = "Audit a published result against its case",
    .details = R"(Checks the inputs' hashes, a power flow at the published dispatch, every limit, the
bids, the prices and their parts, the revenue conditions and the money. It does not
use the solver. The date and overrides are those that the result records. It exits 1
and names each fault that it finds.

Example:
  feedermarket verify case.toml result)",
    .options = {case_argument(), {"DIR", "", "The folder that `clear --out` wrote, or its result.json."}},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
