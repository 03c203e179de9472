#include <cstdint>
#include <cstdlib>

#include "feedermarket/errors.hpp"
#include "targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("FUZZ_TARGET");
  static const auto target = feedermarket::fuzz::targets().at(name != nullptr ? name : "table");
  try {
    target({reinterpret_cast<const char*>(data), size});
  } catch (const feedermarket::InputError&) {
    return 0;  // A refusal is a right answer.
  }
  return 0;
}
