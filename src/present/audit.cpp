#include "present/audit.hpp"

#include "base/text.hpp"
#include "feedermarket/names.hpp"
#include "present/formats/text_table.hpp"

namespace feedermarket {
namespace {

std::string titled_list(const std::string& title, const std::vector<std::string>& sentences) {
  std::string text = "\n" + title + ":\n";
  for (const std::string& sentence : sentences) {
    std::string item = paragraph("- " + sentence);
    for (std::size_t end = item.find('\n'); end + 1 < item.size(); end = item.find('\n', end + 1))
      item.insert(end + 1, "  ");
    text += item;
  }
  return text;
}

}  // namespace

std::string summary_text(const AuditReport& report) {
  if (report.faults.empty()) {
    return "The result is sound: inputs, physics, limits, bids, prices, conditions and money are as it states.\n" +
           titled_list("Checked", report.checked) + titled_list("Taken on trust", report.trusted);
  }
  std::string text;
  for (const Fault& fault : report.faults)
    text += fmt("{}: {}\n", name_of(fault.check), without_controls(fault.message));
  return text;
}

}  // namespace feedermarket
