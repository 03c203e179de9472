#include "cli/command.hpp"
#include "cli/shared_options.hpp"
#include "service/service.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  const service::Settings usual;
  service::serve({.folder = arguments.text("DIR"),
                  .case_file = arguments.text("--case"),
                  .listening = {.address = arguments.text("--listen", usual.listening.address),
                                .certificate = arguments.text("--tls-cert"),
                                .private_key = arguments.text("--tls-key"),
                                .behind_proxy = arguments.has("--behind-proxy")},
                  .demo = arguments.has("--demo"),
                  .time_limit_seconds = arguments.number("--time-limit", usual.time_limit_seconds),
                  .threads = arguments.integer("--threads", usual.threads)},
                 print, tell);
  return kDone;
}

const Registration kServe({
    .name = "serve",
    .summary = "Run a market: sealed offers, a gate, publication and invoices",
    .details = R"(Serves pages for people and an API for their programs, until Ctrl-C. The first start
takes --case, and writes the operator's token to DIR/operator.token. A later start
with a changed case uses it for the days that are opened from then on.

Examples:
  feedermarket serve demo-market --demo
  feedermarket serve market --case case.toml
  feedermarket serve market --listen 0.0.0.0:8443 --tls-cert cert.pem --tls-key key.pem)",
    .options = {{"DIR", "", "The folder that holds the whole market."},
                {"--case", "CASE", "The network, rules and assets. It may leave out the price and the offers."},
                {"--listen", "HOST:PORT", "Default 127.0.0.1:8080. Port 0 picks a free one."},
                {"--demo", "", "Run a built-in example with participants and past days, and print sign-in links."},
                {"--tls-cert", "FILE", "The certificate chain, in PEM."},
                {"--tls-key", "FILE", "Its private key, in PEM."},
                {"--behind-proxy", "", "A proxy provides TLS, and names each client in X-Forwarded-For."},
                {"--time-limit", "SECONDS", "For a day's search, and again for its audit. Default 600."},
                threads_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
