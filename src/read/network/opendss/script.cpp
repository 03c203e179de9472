#include "read/network/opendss/script.hpp"

#include <unicode/regex.h>
#include <algorithm>
#include <filesystem>
#include <numbers>

#include "read/limits.hpp"
#include "read/network/opendss/session.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {

namespace dss {
namespace {

namespace fs = std::filesystem;

using Arguments = std::span<const Word>;

// In OpenDSS's order, since a short name means the first that it begins.
constexpr std::string_view kCommands =
    "new edit more m ~ select save show solve enable disable plot reset compile set dump open close redirect help quit "
    "? next panel sample clear about "
    "calcvoltagebases setkvbase buildy get init export fileedit voltages currents powers seqvoltages seqcurrents "
    "seqpowers losses phaselosses cktlosses "
    "allocateloads formedit totals capacity classes userclasses zsc zsc10 zscrefresh ysc puvoltages varvalues varnames "
    "buscoords makebuslist makeposseq reduce "
    "interpolate alignfile top rotate vdiff summary distribute di_plot comparecases yearlycurves cd visualize closedi "
    "doscmd estimate reconductor "
    "addbusmarker uuids guids setloadandgenkv cvrtloadshapes nodediff rephase setbusxy updatestorage obfuscate "
    "latlongcoords batchedit pstcalc variable "
    "reprocessbuses clearbusmarkers relcalc var cleanup finishtimestep nodelist remove clearall";
// These would change the circuit in ways that are not followed here. All others that are not run only report.
constexpr std::string_view kRefusedCommands =
    "allocateloads makeposseq reduce distribute estimate reconductor setloadandgenkv rephase obfuscate var remove "
    "capacity";

/// The names in which a regular expression is found, whatever their case.
class NamePattern {
 public:
  NamePattern(const std::string& pattern, std::string place)
      : place_(std::move(place)), matcher_(icu::UnicodeString::fromUTF8(pattern), UREGEX_CASE_INSENSITIVE, status_) {
    constexpr int kMostWorkForAName = 10;  // In ICU's units of about a millisecond.
    matcher_.setTimeLimit(kMostWorkForAName, status_);
    check();
  }

  bool matches(const std::string& name) {
    const icu::UnicodeString text = icu::UnicodeString::fromUTF8(name);
    const bool is_found = matcher_.reset(text).find(status_) != 0;
    check();
    return is_found;
  }

 private:
  void check() const {
    if (U_FAILURE(status_) != 0)
      refuse(place_, "its pattern is no regular expression, or takes too long; give one such as Load..*");
  }

  std::string place_;
  UErrorCode status_ = U_ZERO_ERROR;
  icu::RegexMatcher matcher_;
};

class Interpreter {
 public:
  explicit Interpreter(Files& files) : files_(files) {}

  Network read(const std::string& name) {
    run_file(name, 0);
    return session_.finish(name);
  }

 private:
  std::string text_of(const std::string& name, const std::string& place) {
    std::string bytes = files_.read(name);
    bytes_read_ += bytes.size();
    check_limit(place, bytes_read_ / kMegabyte, kMostFileBytes / kMegabyte, "MB of scripts");
    // Some exporters end a line with a zero byte.
    replace_all(bytes, std::string_view("\0\r\n", 3), "\r\n");
    return with_plain_spaces(decode_text(bytes, name));
  }

  void run_file(const std::string& name, std::size_t depth) {
    folder_ = fs::path(name).parent_path();
    const std::string text = text_of(name, name);
    for (ScriptLines lines(text); lines.advance();) {
      const std::string place = fmt("{}:{}", name, lines.number());
      const std::vector<Word> words = words_of_line(lines.line(), place);
      if (!words.empty()) run(words, place, depth);
    }
  }

  /// Scripts are mostly written on Windows.
  [[nodiscard]] std::string file_named(Arguments arguments, const std::string& place) const {
    if (arguments.empty()) refuse(place, "the name of a file is missing; give it");
    std::string name(arguments[0].text);
    std::ranges::replace(name, '\\', '/');
    return files_.stored_name((folder_ / name).lexically_normal().string());
  }

  [[nodiscard]] Entry& entry_named(Arguments arguments, const std::string& place) const {
    const std::string name = arguments.empty() ? "" : lowered(arguments[0].text);
    return session_.library.named(
        "", {place, "the object", name.starts_with("circuit.") ? "vsource.source" : std::string_view(name)});
  }

  void run(Arguments words, const std::string& place, std::size_t depth) {
    if (!words[0].name.empty()) return edit_by_full_name(words, place);
    const std::string_view command = full_name(lowered(words[0].text), kCommands);
    const Arguments arguments = words.subspan(1);
    if (command.empty())
      refuse(place, fmt("{} is no command that is understood; start a comment with !, or a continuation with ~",
                        in_quotes(words[0].text)));
    if (is_one_of(command, kRefusedCommands))
      refuse(place, fmt("{} is not supported; save the circuit from OpenDSS after it, and give that", command));
    if (command == "new") session_.make(arguments, place);
    if (is_one_of(command, "edit select")) select_and_edit(command, arguments, place);
    if (is_one_of(command, "more m ~")) session_.edit(last_entry(place), arguments, place);
    if (command == "batchedit") edit_all(arguments, place);
    if (is_one_of(command, "enable disable")) set_enabled(arguments, place, command == "enable");
    if (is_one_of(command, "open close")) set_open(arguments, place, command == "open");
    if (is_one_of(command, "set solve")) set_options(arguments, place);
    if (command == "solve") session_.solve(place);
    if (command == "calcvoltagebases") session_.calculate_bases(place);
    if (command == "setkvbase") set_base(arguments, place);
    if (is_one_of(command, "clear clearall")) clear();
    if (is_one_of(command, "redirect compile")) redirect(arguments, place, depth, command == "compile");
    if (command == "cd") change_folder(arguments, place);
    if (is_one_of(command, "buscoords latlongcoords"))
      read_positions(file_named(arguments, place), place, command == "latlongcoords");
    if (command == "setbusxy") add_position(arguments, false);
    if (command == "doscmd") session_.warnings.push_back(placed(place, "DOScmd is never run"));
  }

  [[nodiscard]] Entry& last_entry(const std::string& place) const {
    if (session_.last_entry == nullptr)
      refuse(place, "this goes on with an object, but none has been made; start with New");
    return *session_.last_entry;
  }

  void select_and_edit(std::string_view command, Arguments arguments, const std::string& place) {
    Entry& entry = entry_named(arguments, place);
    session_.edit(entry, command == "edit" ? arguments.subspan(1) : Arguments(), place);
  }

  /// `Class.name.property=value`, or `property=value` for the last object.
  void edit_by_full_name(Arguments words, const std::string& place) {
    std::vector<Word> properties(words.begin(), words.end());
    const std::string& whole = words[0].name;
    const std::size_t dot = whole.rfind('.');
    if (dot == std::string::npos) return session_.edit(last_entry(place), properties, place);
    properties[0].name = whole.substr(dot + 1);
    const std::vector<Word> name{{.text = std::string_view(whole).substr(0, dot)}};
    session_.edit(entry_named(name, place), properties, place);
  }

  /// The objects that `Class.pattern` stands for.
  std::vector<Entry*> entries_matching(std::string_view text, const std::string& place) {
    const std::size_t dot = std::min(text.find('.'), text.size());
    const std::string prefix = lowered(text.substr(0, dot)) + '.';
    if (dot == text.size() || find_class(lowered(text.substr(0, dot))) == nullptr)
      refuse(place, "give a class and a pattern, such as Load..*");
    names_matched_ += session_.library.entries().size();
    check_limit(place, names_matched_, kMostDssValues, "names to match");
    NamePattern pattern(text.substr(dot + 1) == "*" ? "." : std::string(text.substr(dot + 1)), place);
    std::vector<Entry*> found;
    for (const auto& entry : session_.library.entries()) {
      if (entry->name.starts_with(prefix) && pattern.matches(entry->name.substr(prefix.size())))
        found.push_back(entry.get());
    }
    return found;
  }

  void edit_all(Arguments arguments, const std::string& place) {
    for (Entry* entry : entries_matching(arguments.empty() ? "" : arguments[0].text, place))
      session_.edit(*entry, arguments.subspan(1), place);
  }

  void set_enabled(Arguments arguments, const std::string& place, bool is_enabled) {
    const bool is_whole_class = !arguments.empty() && arguments[0].text.ends_with(".*");
    for (Entry* entry :
         is_whole_class ? entries_matching(arguments[0].text, place) : std::vector{&entry_named(arguments, place)})
      entry->is_enabled = is_enabled;
  }

  /// The object, its terminal, and a conductor, where 0 means all.
  void set_open(Arguments arguments, const std::string& place, bool is_open) const {
    Entry& entry = entry_named(arguments, place);
    const int end =
        arguments.size() > 1 ? Value(place, "the terminal", arguments[1].text).whole(1, kMostConductors) : 1;
    const int conductor =
        arguments.size() > 2 ? Value(place, "the conductor", arguments[2].text).whole(0, kMostConductors) : 0;
    entry.set_open(end - 1, conductor == 0 ? std::nullopt : std::optional(conductor - 1), is_open);
  }

  void set_options(Arguments options, const std::string& place) {
    session_.set_options(options, place);
    for (const Word& option : options) {
      if (option.name == "datapath") change_folder({&option, 1}, place);
    }
  }

  // A folder of the author's own machine is not there, and the files are then sought where they were before.
  void change_folder(Arguments arguments, const std::string& place) {
    const std::string folder = file_named(arguments, place);
    if (files_.exists(folder)) folder_ = folder;
  }

  void set_base(Arguments arguments, const std::string& place) {
    if (arguments.size() != 2) refuse(place, "give SetkVBase a bus, and kVLL or kVLN");
    const double kv = Value(place, "the base", arguments[1].text).positive();
    session_.bases_kv[lowered(arguments[0].text)] = arguments[1].name == "kvln" ? std::numbers::sqrt3 * kv : kv;
  }

  void clear() {
    const double frequency_hz = session_.library.frequency_hz;
    session_ = Session();
    session_.library.frequency_hz = frequency_hz;
  }

  void redirect(Arguments arguments, const std::string& place, std::size_t depth, bool stays_in_its_folder) {
    std::string name = file_named(arguments, place);
    if (!files_.exists(name) && files_.exists(files_.stored_name(name + ".dss")))
      name = files_.stored_name(name + ".dss");
    if (!files_.exists(name))
      refuse(place, fmt("there is no file {}; check its name, which counts from this file's folder", name));
    check_limit(place, depth + 1, kMostNesting, "redirects within each other");
    check_limit(place, ++redirects_, kMostRedirects, "redirects");
    const fs::path own_folder = folder_;
    run_file(name, depth + 1);
    if (!stays_in_its_folder) folder_ = own_folder;
  }

  void add_position(Arguments words, bool has_y_first) {
    if (words.size() < 3) return;
    const std::optional<double> first = parse_plain_number(words[1].text);
    const std::optional<double> second = parse_plain_number(words[2].text);
    if (first && second)
      session_.positions[lowered(words[0].text)] = has_y_first ? Position{*second, *first} : Position{*first, *second};
  }

  void read_positions(const std::string& name, const std::string& place, bool has_y_first) {
    if (!files_.exists(name)) {
      session_.warnings.push_back(placed(place, fmt("there is no file {}, so its buses have no coordinates", name)));
      return;
    }
    check_limit(place, ++redirects_, kMostRedirects, "redirects");
    const std::string text = text_of(name, place);
    for (ScriptLines lines(text); lines.advance();)
      add_position(words_of_line(lines.line(), fmt("{}:{}", name, lines.number())), has_y_first);
  }

  Files& files_;
  Session session_;
  fs::path folder_;  // Where a file's name counts from.
  std::size_t bytes_read_ = 0;
  std::size_t redirects_ = 0;
  std::size_t names_matched_ = 0;
};

}  // namespace
}  // namespace dss

Network read_opendss(Files& files, const std::string& name) { return dss::Interpreter(files).read(name); }

}  // namespace feedermarket::readers
