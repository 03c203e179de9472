#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "feedermarket/operate.hpp"
#include "service/base/times.hpp"
#include "service/store/database.hpp"

namespace feedermarket::service {

inline constexpr const char* kDatabaseFile = "market.db";
inline constexpr const char* kResultsFolder = "results";
/// The name in the record of what nobody asked for, such as closing a gate.
inline constexpr const char* kServiceName = "service";
/// Stands in place of a date, for a standing offer.
inline constexpr const char* kStanding = "standing";

/// One of the cases that a market has had.
class Rulebook {
 public:
  Rulebook(std::int64_t case_id, const CaseFiles& files);

  /// Null if there is none of that name.
  [[nodiscard]] const Asset* find_asset(const std::string& name) const;
  /// The last few are kept, since every offer needs its day.
  [[nodiscard]] std::shared_ptr<const BlankDay> day(const std::string& date) const;

  const std::int64_t id;
  const MarketSetup setup;

 private:
  std::map<std::string, const Asset*> assets_;
  mutable std::mutex days_mutex_;
  mutable std::map<std::string, std::shared_ptr<const BlankDay>> days_;
};

/// A row of the record. The operator can read it at any time, so it holds no offer and no token.
struct Event {
  std::string who;
  std::string action;
  std::string day;
  std::string subject;
  std::string detail;
};

/// One transaction, which happens at one instant.
struct Change {
  Connection& db;
  Instant time;

  void record(const Event& event) const;
};

/// A market's folder, opened. It is safe on several threads.
class Market {
 public:
  /// With `new_case`, days that are opened from now on use it. `demo` counts only when the market is first made.
  Market(const std::filesystem::path& folder, const std::optional<CaseFiles>& new_case, bool demo);

  void read(const Database::Work& work) { database_.read(work); }
  /// Every gate that has passed is closed first, so no change can slip in behind one.
  void change(const std::function<void(const Change&)>& work);

  /// The one for days that are opened now.
  [[nodiscard]] const Rulebook& rulebook() const { return *current_; }
  const Rulebook& rulebook(Connection& db, std::int64_t case_id);

  [[nodiscard]] std::filesystem::path results_of(const std::string& date) const;
  [[nodiscard]] bool is_demo() const { return is_demo_; }
  [[nodiscard]] const std::string& private_key() const { return private_key_; }
  [[nodiscard]] const std::string& public_key() const { return public_key_; }

  /// With the market's offset at that time.
  [[nodiscard]] std::string time_text(Instant instant) const;
  [[nodiscard]] std::chrono::local_days today() const;

 private:
  void take_case(const Change& change, const CaseFiles& files);

  std::filesystem::path folder_;
  Database database_;
  std::mutex rulebooks_mutex_;
  std::map<std::int64_t, Rulebook> rulebooks_;
  const Rulebook* current_ = nullptr;
  bool is_demo_ = false;
  std::string private_key_;
  std::string public_key_;
};

std::optional<std::string> setting(Connection& db, const std::string& name);
void set_setting(Connection& db, const std::string& name, const std::string& value);

}  // namespace feedermarket::service
