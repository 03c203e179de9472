// Clears seeded harsh markets and counts how each ends. usage: soak FIRST_SEED COUNT
#include <chrono>
#include <cstdio>
#include <map>
#include <string>

#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "support/random_market.hpp"

int main(int, char** argv) {
  using namespace feedermarket;
  const int first = std::stoi(argv[1]);
  const int count = std::stoi(argv[2]);
  std::map<std::string, int> ends;
  for (int seed = first; seed < first + count; ++seed) {
    const Case market = testing::harsh_market(seed);
    const auto start = std::chrono::steady_clock::now();
    try {
      const auto faults =
          verify(market, clear_market(market, {.conditions = getenv("NOCOND") == nullptr, .threads = 1}));
      if (!faults.empty())
        ++ends["unsound"], printf("seed %d n %zu: %s\n", seed, market.network.buses.size(), faults[0].message.c_str());
      ++ends["cleared"];
    } catch (const InfeasibleError& e) {
      if (count == 1) puts(e.what());
      ++ends["infeasible"];
    } catch (const Error& error) {
      ++ends["failed"];
      std::string w = error.what();
      for (auto& c : w)
        if (c == '\n') c = ' ';
      std::printf("seed %d n %zu m %zu: %s\n", seed, market.network.buses.size(), market.retailers.size(),
                  w.substr(w.find(':'), 200).c_str());
    }
    const double s = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (s > 2) printf("seed %d slow %.1f\n", seed, s);
  }
  for (const auto& [end, number] : ends) std::printf("%s %d\n", end.c_str(), number);
}
