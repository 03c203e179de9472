#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>

#include "feedermarket/errors.hpp"
#include "feedermarket/read.hpp"
#include "support/scratch.hpp"

namespace feedermarket::test {

/// Real files that are not ours to ship. A test that needs them skips without them.
inline const std::filesystem::path kSamples = std::filesystem::path(FEEDERMARKET_SOURCE_DIR) / "../shared/data";

/// The message of the InputError that `read` throws.
template <typename Read>
std::string refusal(const Read& read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "it was accepted";
}

/// A folder with a feeder of three buses, and a case whose text each test completes.
class Inputs : public testing::Test {
 protected:
  Inputs() {
    write("net/buses.csv", "bus,name,kv,substation,p_mw\n1,Grid,10,yes,0\n2,Bus 3,10,no,1\n3,Farm,10,no,0.5\n");
    write("net/lines.csv", "from,to,r_ohm,x_ohm\n1,2,1,2\n2,3,1,1\n");
  }

  void write(const std::string& name, const std::string& text) const { folder_.write(name, text); }
  [[nodiscard]] std::filesystem::path path(const std::string& name) const { return folder_.path() / name; }

  /// `rest` follows "[substation]", on line 4.
  [[nodiscard]] Case load(const std::string& rest, const LoadOptions& options = {}) const {
    write("case.toml", "[network]\nfile = 'net'\n[substation]\n" + rest);
    return load_case(path("case.toml"), options);
  }
  [[nodiscard]] std::string load_fault(const std::string& rest, const LoadOptions& options = {}) const {
    return refusal([&] { return load(rest, options); });
  }

 private:
  Scratch folder_;
};

}  // namespace feedermarket::test
