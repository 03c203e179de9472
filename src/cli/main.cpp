#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <csignal>
#include <new>

#include "cli/command.hpp"
#include "cli/process.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket::cli {
namespace {

constexpr const char* kDescription = "Clears day-ahead retail electricity markets on distribution feeders.";
constexpr const char* kFooter = R"(To start:
  feedermarket example demo
  feedermarket clear demo/case.toml --out demo/result

`feedermarket COMMAND --help` describes a command.

Exit status: 0 done, 1 verify found a fault, 2 bad input, 3 no clearing exists,
4 none was found (numerics or time), 5 some days of a study failed.)";

// Help lists the commands in the order that a newcomer needs them. Any others follow.
std::vector<Command> commands_in_order() {
  constexpr auto kOrder =
      std::to_array<std::string_view>({"example", "flow", "clear", "verify", "compare", "power", "study", "serve"});
  std::vector<Command> sorted = commands();
  std::ranges::stable_sort(sorted, {}, [&](const Command& command) { return std::ranges::find(kOrder, command.name); });
  return sorted;
}

void declare(CLI::App& app, const Option& option) {
  const bool positional = !option.name.starts_with("-");
  if (!positional && option.value.empty()) {
    app.add_flag(option.name)->description(option.help);
    return;
  }
  CLI::Option* declared = app.add_option(option.name)->description(option.help)->type_name(option.value);
  declared->required(option.count == Count::required || (positional && option.count == Count::usual));
  if (option.count == Count::many) declared->take_all();
  if (!option.choices.empty()) declared->check(CLI::IsMember(option.choices).description(""));
}

Arguments arguments_of(const CLI::App& app, const Command& command) {
  std::map<std::string, std::vector<std::string>> values;
  for (const Option& option : command.options) {
    const CLI::Option* parsed = app.get_option(option.name);
    if (parsed->count() > 0) values[option.name] = parsed->results();
  }
  return Arguments(std::move(values));
}

int usage_error(const CLI::App& app, const CLI::ParseError& error) {
  if (error.get_exit_code() == 0) return app.exit(error);
  const auto chosen = app.get_subcommands();
  const std::string command = chosen.empty() ? "" : chosen.front()->get_name() + " ";
  const std::vector<std::string> unknown = app.remaining();
  if (chosen.empty() && !unknown.empty()) {
    tell("error", "\"" + unknown.front() + "\" is not a command. See `feedermarket --help`");
    return kBadInput;
  }
  tell("error", std::string(error.what()) + ". See `feedermarket " + command + "--help`");
  return kBadInput;
}

int parse_and_run(int argc, char** argv) {
  CLI::App app(kDescription, "feedermarket");
  app.set_version_flag("--version", "feedermarket " + std::string(version()), "Print the version and exit");
  app.require_subcommand(0, 1)->footer(kFooter);
  app.get_formatter()->enable_footer_formatting(false);
  const std::vector<Command> all = commands_in_order();
  for (const Command& command : all) {
    CLI::App* sub = app.add_subcommand(command.name, command.summary)->footer(command.details);
    for (const Option& option : command.options) declare(*sub, option);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return usage_error(app, error);
  }
  for (const Command& command : all) {
    if (app.got_subcommand(command.name)) return command.run(arguments_of(*app.get_subcommand(command.name), command));
  }
  std::cerr << app.help();
  return kBadInput;
}

int fail(ExitStatus status, const char* message) {
  tell("error", message);
  return status;
}

// A script that keeps what was printed must not take part of it for the whole. A worse status stays.
int checked_for_output(int status) {
  if (stdout_is_complete()) return status;
  tell("error",
       "stdout cannot be written, so what was printed is incomplete; make room, or send it elsewhere. Files written "
       "by --out are complete");
  return status == kDone ? kBadInput : status;
}

}  // namespace
}  // namespace feedermarket::cli

int main(int argc, char** argv) {
  feedermarket::cli::tune_process();
  using namespace feedermarket;
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then a failed write, like a full disk.
  try {
    return cli::checked_for_output(cli::parse_and_run(argc, argv));
  } catch (const InputError& error) {
    return cli::fail(cli::kBadInput, error.what());
  } catch (const InfeasibleError& error) {
    return cli::fail(cli::kInfeasible, error.what());
  } catch (const std::bad_alloc&) {
    return cli::fail(cli::kNotSolved, "out of memory");
  } catch (const std::exception& error) {
    return cli::fail(cli::kNotSolved, error.what());
  }
}
