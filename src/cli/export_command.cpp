#include "cli/command.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/export.hpp"
#include "feedermarket/names.hpp"
#include "feedermarket/read.hpp"

namespace feedermarket::cli {
namespace {

ModelForm form_named(const std::string& word) {
  if (word == "min-gap") return ModelForm::min_gap;
  return word == "undirected" ? ModelForm::undirected : ModelForm::misdp;
}

int run(const Arguments& arguments) {
  const Case market_case = case_from(arguments);
  warn_of(market_case);
  const std::string bids = arguments.text("--bids", "interval");
  ClearOptions options{.bids = from_name<Bids>(bids).value_or(Bids::given),
                       .conditions = !arguments.has("--no-conditions")};
  if (options.bids == Bids::given) options.given = read_bids(bids, market_case);
  print(export_model(market_case, form_named(arguments.text("--model")), options, arguments.text("--out")));
  return kDone;
}

const Registration kExport({
    .name = "export",
    .summary = "Write the paper's model for another solver, in the Conic Benchmark Format",
    .details = R"(The solver must read second-order (Q) cones, and for misdp also integers and
semidefinite blocks. FILE.names.csv, written beside the model, names each variable,
row and semidefinite block by its index.

Examples:
  feedermarket export case.toml --out day.cbf
  feedermarket export case.toml --out flow.cbf --model undirected --bids result/bids.csv)",
    .options = {case_argument(),
                {"--out", "FILE.cbf", "Where to write the model.", Count::required},
                {"--model",
                 "WHICH",
                 "misdp (the default) is the whole market. At fixed bids, min-gap minimises the duality gap, and "
                 "undirected is the dispatch alone.",
                 Count::usual,
                 {"misdp", "min-gap", "undirected"}},
                {"--bids", "WHICH",
                 "interval (the default), lowest, highest, or a file such as an earlier bids.csv. The models at fixed "
                 "bids read interval as lowest."},
                {"--no-conditions", "", "Admit everyone not marked \"never\", and leave out the revenue conditions."},
                date_option(),
                set_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
