#include "cli/command.hpp"
#include "service/service.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  print(service::back_up(arguments.text("DIR"), arguments.text("COPY")));
  return kDone;
}

const Registration kBackup({
    .name = "backup",
    .summary = "Copy a market, even while it runs",
    .details = R"(The copy is the market at one moment, and `serve COPY` runs it. It holds sealed offers
and the market's signing key, so guard it as you do the market.

Example:
  feedermarket backup market backups/monday)",
    .options = {{"DIR", "", "The folder that `serve` was given."}, {"COPY", "", "A folder that is not there yet."}},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
