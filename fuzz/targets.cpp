#include "targets.hpp"

#include <zip.h>

#include <algorithm>
#include <stdexcept>

#include "circuit/flow_result.hpp"
#include "model/day.hpp"
#include "read/case/case_file.hpp"
#include "read/network/matpower.hpp"
#include "read/network/opendss/script.hpp"

namespace feedermarket::fuzz {
namespace {

void load(const std::string& case_text, std::string_view table) {
  readers::Files files(readers::FileContents{{"case.toml", case_text},
                                             {"table", std::string(table)},
                                             {"net/buses.csv", "bus,kv,substation,p_mw\n1,11,yes,0\n2,11,no,1\n"},
                                             {"net/lines.csv", "from,to,r_ohm,x_ohm\n1,2,1,1\n"}});
  const readers::CaseFile source = readers::read_case_file(files, "case.toml", {});
  const auto days = source.calendar.touched_days();
  const Case market_case = source.day(days && days->first < days->last ? std::optional(days->first) : std::nullopt);
  const Day checked(market_case);
}

// The first byte picks what the table is read as.
void table(std::string_view bytes) {
  const std::vector<std::string> uses{
      "price = 'price'\n[series]\nfile = 'table'\ntimezone = 'Europe/Berlin'",
      "price = { file = 'table' }",
      "price = 1\n[offers]\nfile = 'table'",
      "price = 1\n[load]\nfile = 'table'",
      "price = { file = 'table', model = 'pv', tilt_deg = 30 }",
      "price = { file = 'table', column = 'price', stamps = 'end' }\n[series]\nstep_minutes = 15",
  };
  if (bytes.empty()) return;
  const std::size_t use = static_cast<unsigned char>(bytes[0]) % uses.size();
  load("[network]\nfile = 'net'\n[substation]\n" + uses[use], bytes.substr(1));
}

// A stamp that parses must survive being written as a label and read again.
void stamp(std::string_view bytes) {
  static_cast<void>(readers::parse_offset(bytes));
  const auto first = readers::parse_stamp(bytes);
  if (!first || !first->day_first) return;
  const readers::Seconds offset = first->offset.value_or(0);
  const readers::Seconds wall = *first->day_first * readers::kDay + first->time_of_day.value_or(0) % readers::kDay;
  const auto again = readers::parse_stamp(readers::Clock::fixed(offset).label(wall - offset));
  if (!again || again->offset != offset || *again->day_first * readers::kDay + *again->time_of_day != wall) {
    throw std::logic_error("a label does not read back as its own time");
  }
}

void matlab(std::string_view bytes) {
  build_feeder(readers::matpower_network(readers::run_matlab(readers::decode_text(bytes, "case.m"), "case.m"), "case.m")
                   .network);
}

void opendss(std::string_view bytes) {
  readers::Files files(readers::FileContents{{"master.dss", std::string(bytes)},
                                             {"codes.dss", "New LineCode.lc r1=0.3 x1=0.4 units=km"}});
  const Network network = readers::read_opendss(files, "master.dss");
  try {
    flow_of_circuit(*network.circuit);
  } catch (const InfeasibleError&) {
    return;
  }
}

// A changed byte would spoil an archive's checksum, so the XML is mutated first and packed afterwards.
void xlsx(std::string_view bytes) {
  load("[network]\nfile = 'net'\n[substation]\nprice = { file = 'table', column = 'price' }",
       bytes.starts_with("PK") ? std::string(bytes) : workbook_of(bytes));
}

void case_file(std::string_view bytes) {
  load(std::string(bytes), "time,price\n2025-06-18 00:00,1\n2025-06-18 01:00,2\n");
}

}  // namespace

const std::map<std::string, Target>& targets() {
  static const std::map<std::string, Target> all{{"table", table}, {"stamp", stamp},    {"matlab", matlab},
                                                 {"xlsx", xlsx},   {"case", case_file}, {"opendss", opendss}};
  return all;
}

std::string zipped(const std::map<std::string, std::string>& files) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, text] : files) {
    const zip_int64_t index =
        zip_file_add(archive, name.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  zip_stat_t status{};
  zip_source_stat(memory, &status);
  std::string bytes(status.size, '\0');
  zip_source_open(memory);
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_close(memory);
  zip_source_free(memory);
  return bytes;
}

std::string workbook_of(std::string_view parts) {
  std::map<std::string, std::string> files{
      {"xl/workbook.xml", R"(<workbook><sheets><sheet name="Day" r:id="a"/></sheets></workbook>)"},
      {"xl/_rels/workbook.xml.rels", R"(<Relationships><Relationship Id="a" Target="sheet.xml"/></Relationships>)"}};
  constexpr std::string_view kBreak = "\n====\n";
  for (const char* name :
       {"xl/sheet.xml", "xl/sharedStrings.xml", "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"}) {
    if (parts.empty()) break;
    files[name] = parts.substr(0, parts.find(kBreak));
    parts.remove_prefix(std::min(parts.size(), files[name].size() + kBreak.size()));
  }
  return zipped(files);
}

}  // namespace feedermarket::fuzz
