#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"

namespace feedermarket::testing {

/// Reads an OpenDSS script that names no other file.
Network read_script(const std::string& script);

/// A 12.47 kV tree of lines with one to three phases and coupled impedances, and loads of constant power on one phase
/// or between two. Bus k is "bK", and bus 0 is an ideal source at 1 pu.
struct UnbalancedTree {
  struct Section {
    int parent = 0;
    std::vector<int> phases;    ///< From 1 to 3.
    std::vector<double> r_ohm;  ///< Row by row, over its phases.
    std::vector<double> x_ohm;
  };
  struct Demand {
    int bus = 0;
    int phase = 1;
    int other_phase = 0;  ///< 0 is the ground.
    double kw = 0;
    double kvar = 0;
  };

  UnbalancedTree(std::uint64_t seed, int buses);
  [[nodiscard]] std::string script() const;

  std::vector<Section> sections;  ///< By the bus that each feeds. The first only has the source's phases.
  std::vector<Demand> demands;
};

/// A market on such a tree that always clears, at positive prices. Some limits bind. The tree also has switches,
/// capacitors, a regulator, transformers with and without a ground, and loads of every model.
Case unbalanced_market(std::uint64_t seed, int buses, int periods);

/// The same with negative prices, ties, oversized offers, conditions, tight limits, stores and lost load. Some have no
/// clearing.
Case harsh_unbalanced_market(std::uint64_t seed);

}  // namespace feedermarket::testing
