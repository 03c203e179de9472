#include "read/xml.hpp"

#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::xml {
namespace {

// Each takes up to 64 bytes once parsed, though "<c/>" is four in the file and far less in an archive.
std::size_t count_elements_and_attributes(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t k = 0; k + 1 < text.size(); ++k) {
    if (text[k] == '=' || (text[k] == '<' && text[k + 1] != '/')) ++count;
  }
  return count;
}

}  // namespace

pugi::xml_document parse(std::string_view text, std::string_view place, std::string_view if_damaged) {
  if (count_elements_and_attributes(text) > kMostXmlItems) {
    refuse(place, fmt("more than {} XML elements and attributes, which is the limit; empty cells count too, so delete "
                      "unused rows and columns, or save the table as CSV",
                      kMostXmlItems));
  }
  constexpr unsigned kOptions = pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata;
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(text.data(), text.size(), kOptions, pugi::encoding_utf8);
  if (parsed.status == pugi::status_out_of_memory) refuse(place, "there is not enough memory to read it; split it");
  if (!parsed) refuse(place, if_damaged);
  return document;
}

Node child(Node parent, std::string_view name) {
  return parent.find_child([&](Node node) { return local_name(node.name()) == name; });
}

std::string_view attribute(Node node, std::string_view name) {
  return node.find_attribute([&](pugi::xml_attribute a) { return local_name(a.name()) == name; }).value();
}

}  // namespace feedermarket::readers::xml
