#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

// What the command line asks of the service. Each function throws InputError for a bad folder, file or setting.
namespace feedermarket::service {

/// Takes a line for the log, of a kind such as "warning". It is called on several threads.
using Log = std::function<void(std::string_view kind, const std::string& line)>;

struct Listening {
  std::string address = "127.0.0.1:8080";
  std::filesystem::path certificate;  ///< With `private_key`, turns TLS on.
  std::filesystem::path private_key;
  bool behind_proxy = false;  ///< A proxy provides TLS, and names the client in X-Forwarded-For.
};

struct Settings {
  std::filesystem::path folder;
  std::filesystem::path case_file;  ///< Empty keeps the market's case.
  Listening listening;
  bool demo = false;
  double time_limit_seconds = 600;  ///< For a day's search, and again for its audit.
  int threads = 0;                  ///< For clearing. 0 uses every core.
};

/// Runs the market until SIGINT or SIGTERM. `announce` gets the text that says where it listens.
void serve(const Settings& settings, const std::function<void(std::string_view)>& announce, const Log& log);

/// Copies a market, which may be running, to a new folder that can be served as it is. Returns a line for the user.
std::string back_up(const std::filesystem::path& folder, const std::filesystem::path& copy);

struct ReceiptCheck {
  bool holds = false;
  std::string verdict;  ///< A sentence.
};

ReceiptCheck check_receipt(const std::filesystem::path& file, const std::string& public_key);

}  // namespace feedermarket::service
