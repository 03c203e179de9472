#include "read/series/choice.hpp"

#include <algorithm>

#include "base/faults.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {
constexpr std::size_t kMostNodesListed = 40;
}

std::string choose_node(const std::set<std::string>& nodes, std::string_view wanted, std::string_view file) {
  if (wanted.empty() && nodes.size() == 1) return *nodes.begin();
  if (nodes.size() == 1 && nodes.begin()->empty()) refuse(file, "the export names no nodes; leave out node");
  if (nodes.contains(std::string(wanted))) return std::string(wanted);
  std::vector<std::string> alike;
  std::ranges::copy_if(nodes, std::back_inserter(alike),
                       [&](const std::string& node) { return key_of(node) == key_of(wanted); });
  if (alike.size() == 1) return alike[0];
  // One letter may be all that tells a hub from a zone, so a short list is shown whole.
  const auto meant = nodes.size() > kMostNodesListed ? nearest(wanted, {nodes.begin(), nodes.end()}) : std::nullopt;
  refuse(file,
         fmt("{}; set node to {}", wanted.empty() ? "there are several nodes" : "there is no node " + in_quotes(wanted),
             meant ? "its exact name, perhaps " + in_quotes(*meant)
                   : "one of " + short_list({nodes.begin(), nodes.end()}, kMostNodesListed)));
}

}  // namespace feedermarket::readers
