#include "service/market/market.hpp"

#include "service/base/crypto.hpp"
#include "service/base/json.hpp"
#include "service/market/gate.hpp"

namespace feedermarket::service {
namespace {

constexpr std::size_t kMostDaysKept = 8;

CaseFiles stored_case(Connection& db, std::int64_t id) {
  const Row row = db.row("SELECT case_file, overrides FROM cases WHERE id = ?", {id}).value();
  CaseFiles files{.case_file = row.text(0), .overrides = Json::parse(row.text(1))};
  for (const Row& file : db.rows("SELECT name, bytes FROM case_files WHERE case_id = ?", {id}))
    files.contents[file.text(0)] = file.text(1);
  return files;
}

std::optional<std::int64_t> latest_case(Connection& db) {
  const auto row = db.row("SELECT id FROM cases ORDER BY id DESC LIMIT 1");
  return row ? std::optional(row->integer(0)) : std::nullopt;
}

// Invoices add days up, and standing offers outlive a case, so some things cannot change under them.
void check_succession(Connection& db, const Rulebook& before, const Rulebook& after, const std::string& file) {
  const Case& was = before.setup.outline();
  const Case& is = after.setup.outline();
  const bool keeps_units = was.currency == is.currency && was.step_minutes == is.step_minutes &&
                           before.setup.timezone() == after.setup.timezone();
  if (!keeps_units && db.row("SELECT 1 FROM days UNION ALL SELECT 1 FROM offers LIMIT 1")) {
    throw InputError(file +
                     ": its currency, step or time zone is not the running market's; keep them, or start a "
                     "market in another folder");
  }
  for (const Row& row : db.rows("SELECT asset FROM owners")) {
    const Asset* asset = after.find_asset(row.text(0));
    if (asset != nullptr && asset->kind == before.find_asset(row.text(0))->kind) continue;
    throw InputError(file + ": it drops " + row.text(0) +
                     ", or changes its kind, but a participant holds that; take it from the participant first");
  }
}

}  // namespace

Rulebook::Rulebook(std::int64_t case_id, const CaseFiles& files) : id(case_id), setup(files) {
  for (const Asset& asset : setup.assets()) assets_[asset.name] = &asset;
}

const Asset* Rulebook::find_asset(const std::string& name) const {
  const auto found = assets_.find(name);
  return found == assets_.end() ? nullptr : found->second;
}

std::shared_ptr<const BlankDay> Rulebook::day(const std::string& date) const {
  const std::scoped_lock lock(days_mutex_);
  if (const auto found = days_.find(date); found != days_.end()) return found->second;
  auto made = std::make_shared<const BlankDay>(setup.day(date));
  if (days_.size() == kMostDaysKept) days_.clear();
  days_[date] = made;
  return made;
}

void Change::record(const Event& event) const {
  db.run("INSERT INTO record (time, who, action, day, subject, detail) VALUES (?, ?, ?, ?, ?, ?)",
         {stored(time), event.who, event.action, event.day, event.subject, event.detail});
}

Market::Market(const std::filesystem::path& folder, const std::optional<CaseFiles>& new_case, bool demo)
    : folder_(folder), database_(folder / kDatabaseFile) {
  database_.write([&](Connection& db) {
    if (!setting(db, "private_key")) {
      set_setting(db, "private_key", random_secret());
      if (demo) set_setting(db, "demo", "true");
    }
    is_demo_ = setting(db, "demo").has_value();
    if (demo && !is_demo_)
      throw InputError(folder.string() + ": it holds a real market; leave out --demo, or choose another folder");
    private_key_ = *setting(db, "private_key");
    if (new_case) take_case({db, now()}, *new_case);
    const std::optional<std::int64_t> id = latest_case(db);
    if (!id) throw InputError(folder.string() + ": there is no market here yet; give --case CASE, or try --demo");
    current_ = &rulebook(db, *id);
  });
  public_key_ = public_key_of(private_key_);
}

void Market::take_case(const Change& change, const CaseFiles& files) {
  Connection& db = change.db;
  const std::optional<std::int64_t> before = latest_case(db);
  if (before && stored_case(db, *before) == files) return;
  db.run("INSERT INTO cases (case_file, overrides) VALUES (?, ?)", {files.case_file, text_of(files.overrides)});
  const std::int64_t id = db.last_row_id();
  for (const auto& [name, bytes] : files.contents)
    db.run("INSERT INTO case_files VALUES (?, ?, CAST(? AS BLOB))", {id, name, bytes});
  if (before) check_succession(db, rulebook(db, *before), rulebook(db, id), files.case_file);
  change.record({.who = kServiceName,
                 .action = "took a case",
                 .subject = files.case_file,
                 .detail = sha256_of(files.contents.at(files.case_file))});
}

void Market::change(const std::function<void(const Change&)>& work) {
  database_.write([&](Connection& db) {
    // The clock is read while no other change can run, so changes and gates fall into one order.
    const Change change{db, now()};
    close_passed_gates(change);
    work(change);
  });
}

const Rulebook& Market::rulebook(Connection& db, std::int64_t case_id) {
  const std::scoped_lock lock(rulebooks_mutex_);
  if (const auto found = rulebooks_.find(case_id); found != rulebooks_.end()) return found->second;
  return rulebooks_.try_emplace(case_id, case_id, stored_case(db, case_id)).first->second;
}

std::filesystem::path Market::results_of(const std::string& date) const { return folder_ / kResultsFolder / date; }

std::string Market::time_text(Instant instant) const {
  return instant_text(instant, current_->setup.utc_offset(std::chrono::floor<std::chrono::seconds>(instant)));
}

std::chrono::local_days Market::today() const {
  const auto time = std::chrono::floor<std::chrono::seconds>(now());
  const auto local = time.time_since_epoch() + current_->setup.utc_offset(time);
  return std::chrono::local_days(std::chrono::floor<std::chrono::days>(local));
}

std::optional<std::string> setting(Connection& db, const std::string& name) {
  const auto row = db.row("SELECT value FROM settings WHERE name = ?", {name});
  return row ? std::optional(row->text(0)) : std::nullopt;
}

void set_setting(Connection& db, const std::string& name, const std::string& value) {
  db.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", {name, value});
}

}  // namespace feedermarket::service
