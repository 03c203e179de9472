#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

// A command is one file that declares itself:
//
//   int run(const Arguments& arguments) { ... return kDone; }
//   const Registration kFlow({.name = "flow", .summary = "...", .options = {{"NETWORK", "", "..."}, out_option()},
//                             .run = run});
//
// What `run` throws becomes a message and an exit status.
namespace feedermarket::cli {

enum ExitStatus { kDone = 0, kFaultFound = 1, kBadInput = 2, kInfeasible = 3, kNotSolved = 4, kSomeDaysFailed = 5 };

enum class Count { usual, required, optional, many };

struct Option {
  std::string name;   ///< "--out", or "CASE" for a positional argument.
  std::string value;  ///< How help shows its value: "DIR". Empty for a switch or a positional argument.
  std::string help;
  Count count = Count::usual;  ///< Usually a positional argument is required, and an option is not.
  std::vector<std::string> choices;
};

/// What was typed, by each option's name. A value of the wrong kind throws InputError.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::vector<std::string>> values) : values_(std::move(values)) {}

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = "") const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name, double otherwise) const;
  [[nodiscard]] int integer(const std::string& name, int otherwise) const;

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

struct Command {
  std::string name;
  std::string summary;  ///< One line.
  std::string details;  ///< Ends the command's own help: what it writes, and examples.
  std::vector<Option> options;
  int (*run)(const Arguments&) = nullptr;
};

struct Registration {
  explicit Registration(Command command);
};

const std::vector<Command>& commands();

/// Results go to stdout.
void print(std::string_view text);
/// False if any write to stdout has failed.
bool stdout_is_complete();
/// Everything else goes to stderr, each line as "kind: line".
void tell(std::string_view kind, std::string_view lines);
/// Tells each warning once, however often it is passed.
void warn(const std::vector<std::string>& warnings);

}  // namespace feedermarket::cli
