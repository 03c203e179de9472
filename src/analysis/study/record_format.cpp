#include "analysis/study/record_format.hpp"

#include <nlohmann/json.hpp>

#include "feedermarket/detail/fields.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/names.hpp"

namespace feedermarket::studies {

// These names are stored in journals, so they must not change.

FEEDERMARKET_FIELDS(DayFigures, periods, hours, objective, settlement, wholesale_price_hours, load_mwh, import_mwh,
                    loss_mwh, slack_cone_periods, shed_mwh)
FEEDERMARKET_FIELDS(RetailerDay, energy_mwh, available_mwh, revenue, required_revenue, reason, uplift,
                    curtailed_by_network_mwh, curtailed_by_price_mwh)
FEEDERMARKET_FIELDS(BusDay, load_mwh, loads_pay, dlmp, dlmp_energy, dlmp_loss, dlmp_congestion, dlmp_voltage, v_min_pu,
                    v_max_pu, hours_at_v_min, hours_at_v_max)
FEEDERMARKET_FIELDS(LimitDay, name, hours, worth)
FEEDERMARKET_FIELDS(EasingDay, name, measured, step, saving, saving_error, loads_save)
FEEDERMARKET_FIELDS(DayRecord, status, reason, figures, retailers, buses, limits, warnings, easings, flexible_parties)

namespace {

using Json = nlohmann::json;

template <typename T>
concept Table = HasFields<typename T::value_type>;

template <typename T>
Json encoded(const T& value) {
  if constexpr (HasFields<T>) {
    Json members = Json::object();
    visit_fields(value, [&](const char* name, const auto& member) { members[name] = encoded(member); });
    return members;
  } else if constexpr (Table<T>) {
    Json columns = Json::object();
    for_each_field(Of<typename T::value_type>{}, [&](const char* name, auto member) {
      Json& column = columns[name] = Json::array();
      for (const auto& row : value) column.push_back(encoded(row.*member));
    });
    return columns;
  } else if constexpr (kIsOptional<T>) {
    return value ? encoded(*value) : Json();
  } else if constexpr (std::is_enum_v<T>) {
    return std::string(name_of(value));
  } else {
    return value;
  }
}

template <typename T>
void decode(const Json& json, T& value) {
  if constexpr (HasFields<T>) {
    visit_fields(value, [&](const char* name, auto& member) {
      if (json.contains(name)) decode(json.at(name), member);
    });
  } else if constexpr (Table<T>) {
    value.resize(json.empty() ? 0 : json.front().size());
    for_each_field(Of<typename T::value_type>{}, [&](const char* name, auto member) {
      const auto column = json.find(name);
      for (std::size_t k = 0; column != json.end() && k < value.size(); ++k) decode(column->at(k), value[k].*member);
    });
  } else if constexpr (kIsOptional<T>) {
    if (!json.is_null()) decode(json, value.emplace());
  } else if constexpr (std::is_enum_v<T>) {
    const auto known = from_name<T>(json.get<std::string>());
    if (!known) refuse_damaged_record();
    value = *known;
  } else {
    json.get_to(value);
  }
}

}  // namespace

void refuse_damaged_record() { throw InputError("a day's record is damaged; start the study again with --restart"); }

std::string pack(const DayRecord& record) {
  std::string bytes;
  Json::to_cbor(encoded(record), bytes);
  return bytes;
}

DayRecord unpack(std::string_view bytes) {
  DayRecord record;
  try {
    decode(Json::from_cbor(bytes), record);
  } catch (const Json::exception&) {
    refuse_damaged_record();
  }
  if (record.status.empty()) refuse_damaged_record();
  return record;
}

}  // namespace feedermarket::studies
