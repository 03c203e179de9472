#pragma once

#include <pugixml.hpp>
#include <string_view>

// XML by local names, because some writers put a namespace prefix on every name.
namespace feedermarket::readers::xml {

using Node = pugi::xml_node;

/// Parses decoded text. Refuses a document that is too large for memory, and says `if_damaged` of one that is not XML.
pugi::xml_document parse(std::string_view text, std::string_view place, std::string_view if_damaged);

inline std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

Node child(Node parent, std::string_view name);
std::string_view attribute(Node node, std::string_view name);

/// Calls `visit` for each child of that name.
template <typename Visit>
void for_each_child(Node parent, std::string_view name, const Visit& visit) {
  for (const Node node : parent.children()) {
    if (local_name(node.name()) == name) visit(node);
  }
}

}  // namespace feedermarket::readers::xml
