#include <algorithm>

#include "cli/command.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/read.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  const std::vector<std::string> names = example_names();
  if (arguments.has("--list")) {
    for (const std::string& name : names) print(name + '\n');
    return kDone;
  }
  if (!arguments.has("NAME")) throw InputError("name the folder to write, as in `feedermarket example demo`");
  // With one argument, the parser fills the first place, but it is the folder.
  const bool named = arguments.has("DIR");
  const std::string name = named ? arguments.text("NAME") : names.front();
  const std::filesystem::path folder = arguments.text(named ? "DIR" : "NAME");
  write_example(name, folder);
  if (!named && folder != name && std::ranges::count(names, folder.string()) > 0) {
    tell("warning", folder.string() + " was taken as the folder. For the example of that name, add a folder after it");
  }
  const std::string case_file = (folder / "case.toml").string();
  print("Wrote the example \"" + name + "\" as " + case_file + " and its tables. To clear it:\n  feedermarket clear " +
        case_file + " --out " + (folder / "result").string() + '\n');
  return kDone;
}

const Registration kExample({
    .name = "example",
    .summary = "Write a built-in case to start from",
    .details = R"(Writes DIR/case.toml and its tables. It never replaces a file that differs.

Examples:
  feedermarket example demo
  feedermarket example mixed demo-mixed)",
    .options = {{"NAME", "", "Which example. Leave it out for the first of --list.", Count::optional},
                {"DIR", "", "The folder to write.", Count::optional},
                {"--list", "", "Print the examples' names."}},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
