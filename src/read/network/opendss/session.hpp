#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "feedermarket/network.hpp"
#include "read/network/opendss/object.hpp"
#include "read/network/opendss/solution.hpp"
#include "read/network/opendss/syntax.hpp"

namespace feedermarket::readers::dss {

/// What a script has made of its circuit so far. `Clear` starts a new one.
class Session {
 public:
  /// `New`, with the object's name and then its properties.
  void make(std::span<const Word> words, const std::string& place);
  void edit(Entry& entry, std::span<const Word> properties, const std::string& place);
  /// `Set`.
  void set_options(std::span<const Word> options, const std::string& place);
  void calculate_bases(const std::string& place);
  void solve(const std::string& place);
  /// Solves once more, and gives the circuit at which its controls come to rest.
  Network finish(const std::string& file);

  Library library;
  Entry* last_entry = nullptr;  ///< The one that `~` goes on with.
  BasesKv bases_kv;
  std::map<std::string, Position> positions;
  std::vector<std::string> warnings;

 private:
  void set_option(const Value& value, const std::string& place);
  void count_solve(const std::string& place);
  void add_missing_bases(Circuit& circuit, const std::string& file);

  std::vector<double> listed_kv_;
  bool is_snapshot_ = true;
  std::size_t solves_ = 0;
  std::size_t values_ = 0;
};

}  // namespace feedermarket::readers::dss
