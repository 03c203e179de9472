#include "study/record_format.hpp"

#include <nlohmann/json.hpp>

#include "feedermarket/errors.hpp"
#include "model/names.hpp"
#include "output/fields.hpp"

namespace feedermarket::studies {

// These names are stored in journals, so they must not change.

template <typename Field>
void for_each_field(Of<DayFigures> /*tag*/, const Field& field) {
  using Record = DayFigures;
  FEEDERMARKET_FIELD(periods);
  FEEDERMARKET_FIELD(hours);
  FEEDERMARKET_FIELD(objective);
  FEEDERMARKET_FIELD(settlement);
  FEEDERMARKET_FIELD(wholesale_price_hours);
  FEEDERMARKET_FIELD(load_mwh);
  FEEDERMARKET_FIELD(import_mwh);
  FEEDERMARKET_FIELD(loss_mwh);
  FEEDERMARKET_FIELD(slack_cone_periods);
}

template <typename Field>
void for_each_field(Of<RetailerDay> /*tag*/, const Field& field) {
  using Record = RetailerDay;
  FEEDERMARKET_FIELD(energy_mwh);
  FEEDERMARKET_FIELD(available_mwh);
  FEEDERMARKET_FIELD(revenue);
  FEEDERMARKET_FIELD(required_revenue);
  FEEDERMARKET_FIELD(reason);
  FEEDERMARKET_FIELD(uplift);
  FEEDERMARKET_FIELD(curtailed_by_network_mwh);
  FEEDERMARKET_FIELD(curtailed_by_price_mwh);
}

template <typename Field>
void for_each_field(Of<BusDay> /*tag*/, const Field& field) {
  using Record = BusDay;
  FEEDERMARKET_FIELD(load_mwh);
  FEEDERMARKET_FIELD(loads_pay);
  FEEDERMARKET_FIELD(dlmp);
  FEEDERMARKET_FIELD(dlmp_energy);
  FEEDERMARKET_FIELD(dlmp_loss);
  FEEDERMARKET_FIELD(dlmp_congestion);
  FEEDERMARKET_FIELD(dlmp_voltage);
  FEEDERMARKET_FIELD(v_min_pu);
  FEEDERMARKET_FIELD(v_max_pu);
  FEEDERMARKET_FIELD(hours_at_v_min);
  FEEDERMARKET_FIELD(hours_at_v_max);
}

template <typename Field>
void for_each_field(Of<LimitDay> /*tag*/, const Field& field) {
  using Record = LimitDay;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(hours);
  FEEDERMARKET_FIELD(worth);
}

template <typename Field>
void for_each_field(Of<EasingDay> /*tag*/, const Field& field) {
  using Record = EasingDay;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(measured);
  FEEDERMARKET_FIELD(step);
  FEEDERMARKET_FIELD(saving);
  FEEDERMARKET_FIELD(saving_error);
  FEEDERMARKET_FIELD(loads_save);
}

template <typename Field>
void for_each_field(Of<DayRecord> /*tag*/, const Field& field) {
  using Record = DayRecord;
  FEEDERMARKET_FIELD(status);
  FEEDERMARKET_FIELD(reason);
  FEEDERMARKET_FIELD(figures);
  FEEDERMARKET_FIELD(retailers);
  FEEDERMARKET_FIELD(buses);
  FEEDERMARKET_FIELD(limits);
  FEEDERMARKET_FIELD(warnings);
  FEEDERMARKET_FIELD(easings);
}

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
