#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/result.hpp"

// For a program that runs a market day by day, as `feedermarket serve` does. There a case gives the network, the rules
// and the assets, while prices and offers come later. Everything here throws InputError for bad input.
namespace feedermarket {

/// A TOML case and every file that it names, so that it can be kept without its folder.
struct CaseFiles {
  std::string case_file;                        ///< Its name among the contents.
  std::map<std::string, std::string> contents;  ///< The bytes of each file, by the name that the case gives it.
  std::vector<std::string> overrides;           ///< As KEY=VALUE.

  friend bool operator==(const CaseFiles&, const CaseFiles&) = default;
};

CaseFiles gather_case_files(const std::filesystem::path& case_file);
CaseFiles example_case_files(std::string_view name);

enum class AssetKind { retailer, storage, flexible_load, load };

/// Something that a participant can make an offer for.
struct Asset {
  std::string name;  ///< The load at a bus is "bus-ID".
  AssetKind kind = AssetKind::retailer;
  std::string bus;
  std::size_t row = 0;  ///< In the case's list of its kind. For a load, in the network's buses.
};

/// One local day before any offer.
struct BlankDay {
  /// It has no price. Each party has its ratings, and the default for all else; an infinite `max_mw` is no rating.
  /// `load_scale` is empty if the case has a series for it that misses this day.
  Case market_case;
  Series network_tariff;           ///< For each MWh taken, by period.
  double imbalance_surcharge = 0;  ///< For each MWh off the schedule, either way.
};

/// Series that were cut from a table, each with a value for every period of one day.
struct DayTable {
  std::map<std::string, Series> columns;
  std::vector<std::string> warnings;
};

/// A case as a market to run. It may leave out the price and the offers, and those that it gives are not used.
/// Copies share their data, and are safe on several threads. Dates are YYYY-MM-DD.
class MarketSetup {
 public:
  explicit MarketSetup(const CaseFiles& files);

  /// What holds on every day: the name, the currency, the network, the step, the rules and the warnings.
  [[nodiscard]] const Case& outline() const;
  [[nodiscard]] const std::vector<Asset>& assets() const;
  /// As the case names it, or "UTC".
  [[nodiscard]] const std::string& timezone() const;
  [[nodiscard]] std::chrono::seconds utc_offset(std::chrono::sys_seconds instant) const;
  /// The first instant at which the market's clock shows this time or a later one.
  [[nodiscard]] std::chrono::sys_seconds first_instant(std::chrono::local_seconds time) const;

  [[nodiscard]] BlankDay day(std::string_view date) const;

  /// Reads "price" from an exchange's export, or from a table's `column`. Without one, that is "price".
  [[nodiscard]] DayTable read_price(std::string_view date, const std::string& bytes, const std::string& column,
                                    const std::string& node) const;
  /// Reads those of `names` that a CSV or .xlsx table has as columns. If `unit_key` is not empty, such as "p_mw", every
  /// column has the unit of that key. Otherwise each has that of its own name.
  [[nodiscard]] DayTable read_columns(std::string_view date, const std::string& bytes,
                                      const std::vector<std::string>& names, const std::string& unit_key) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

/// What is wrong with the values of one offer, in every period. Unlike check_offer(), these trust the case and the
/// offer's bus, so their time does not grow with the count of parties.
std::vector<InputFault> check_offer_values(const Case& market_case, const Retailer& offer);
std::vector<InputFault> check_offer_values(const Case& market_case, const Storage& offer);
std::vector<InputFault> check_offer_values(const Case& market_case, const FlexibleLoad& offer);
std::vector<InputFault> check_offer_values(const Case& market_case, const Load& offer);

/// One asset's part in a cleared day. The cents are those of the result's ledger, and negative where it pays.
struct AssetAccount {
  Series supply_mw;  ///< Negative while it takes power.
  std::int64_t energy_cents = 0;
  std::int64_t uplift_cents = 0;
  std::string why_left_out;  ///< Empty unless it is a retailer that was. It tells nothing of a rival.
};

/// By the asset's name. A bus that has no load that day may be absent.
std::map<std::string, AssetAccount> asset_accounts(const Result& result);

}  // namespace feedermarket
