#include "cli/command.hpp"
#include "feedermarket/write.hpp"
#include "service/service.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  const service::ReceiptCheck check = service::check_receipt(arguments.text("FILE"), arguments.text("--key"));
  if (!check.holds) {
    tell("error", check.verdict);
    return kFaultFound;
  }
  print(printable(check.verdict) + "\n");
  return kDone;
}

const Registration kReceipt({
    .name = "receipt",
    .summary = "Check the signature on an offer's receipt",
    .details = R"(Checks that the market signed the receipt, and that the offer in it is the one that was
signed for. It needs no server, and exits 1 if either fails.

Example:
  feedermarket receipt receipt.json --key "$KEY")",
    .options = {{"FILE", "", "The JSON that came back for an offer."},
                {"--key", "KEY", "The market's public key, from its front page or /api/v1/market.", Count::required}},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
