// Times JsonWriter against nlohmann::json, which the readers link anyway, at writing one result.
// usage: json_speed CASE
#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/deadline.hpp"
#include "base/text.hpp"
#include "feedermarket/feedermarket.hpp"
#include "present/formats/record_json.hpp"

namespace {

using namespace feedermarket;
using Json = nlohmann::ordered_json;

template <typename T>
Json tree_of(const T& value) {
  if constexpr (HasFields<T>) {
    Json members;
    visit_fields(value, [&](const char* name, const auto& member) { members[name] = tree_of(member); });
    return members;
  } else if constexpr (kIsOptional<T>) {
    return value ? tree_of(*value) : Json();
  } else if constexpr (requires { requires HasFields<typename T::value_type>; }) {
    Json rows = Json::array();
    for (const auto& row : value) rows.push_back(tree_of(row));
    return rows;
  } else {
    return value;
  }
}

template <typename Write>
double best_seconds(const Write& write) {
  constexpr int kRepeats = 9;
  double best = kNoLimit;
  for (int k = 0; k < kRepeats; ++k) {
    const Deadline clock(kNoLimit);
    write();
    best = std::min(best, clock.seconds_used());
  }
  return best;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: json_speed CASE");
  const Result result = clear(load_case(argv[1]), {.bids = Bids::lowest, .conditions = false});
  const double ours = best_seconds([&] {
    Sink sink;
    JsonWriter json(sink);
    write_document(json, result);
  });
  const double theirs = best_seconds([&] { return tree_of(result).dump(); });
  std::cout << fmt("JsonWriter {:.1f} ms, nlohmann::json {:.1f} ms, ratio {:.2f}\n", 1e3 * ours, 1e3 * theirs,
                   theirs / ours);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
