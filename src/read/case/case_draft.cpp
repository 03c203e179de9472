#include "read/case/case_draft.hpp"

#include <algorithm>
#include <utility>

#include "feedermarket/names.hpp"
#include "model/feeder.hpp"
#include "model/participants/kinds.hpp"
#include "model/participants/retailer.hpp"
#include "read/limits.hpp"

namespace feedermarket::readers {
namespace {

Retailer plain_values(const Section& offer, CaseDraft& draft) {
  const auto admissions = words_of(Admission{});
  const std::string admission = offer.choice("admission", {admissions.begin(), admissions.end()});
  return {.name = offer.text("name"),
          .bus = draft.read_bus(offer),
          .kind = lowered(offer.text("kind", "")),
          .owner = offer.text("owner", ""),
          .capacity_mw = offer.number("capacity_mw"),
          .min_revenue = offer.number("min_revenue", 0),
          .admission = from_name<Admission>(admission).value_or(Admission::automatic),
          .source = offer.place()};
}

void read_retailer(const Section& offer, const ColumnGroup& varying, CaseDraft& draft) {
  const std::size_t i = draft.market_case.retailers.size();
  const Retailer& retailer = draft.market_case.retailers.emplace_back(plain_values(offer, draft));
  std::vector<Binding>& bindings = draft.bindings;
  const auto field = [i](Series Retailer::* member) {
    return [i, member](Case& c) -> Series& { return c.retailers[i].*member; };
  };
  // The table of periods overrides the offer, and --set overrides both.
  const auto bind_varying = [&](const char* key, const char* column, Series Retailer::* member, bool required) {
    const auto timed_column = varying.timed_columns.find(column);
    if (timed_column == varying.timed_columns.end() || offer[key].overridden) {
      draft.bind(offer, key, field(member), required);
      return false;
    }
    bindings.push_back({field(member), {.timed_column = timed_column->second, .factor = offer[key].factor}});
    return true;
  };
  bind_varying("bid_min", "bid_min", &Retailer::bid_min, true);
  if (!bind_varying("bid_max", "bid_max", &Retailer::bid_max, false) && !offer["bid_max"].given()) {
    bindings.back().recipe = (bindings.end() - 2)->recipe;
    bindings.back().recipe.factor *= offer["bid_max"].factor;
  }
  if (bind_varying("availability", "available_mw", &Retailer::availability,
                   retailer.kind == "pv" || retailer.kind == "wind")) {
    // Scaling the capacity scales what is available with it.
    const double listed_mw = retailer.capacity_mw / offer["capacity_mw"].factor;
    bindings.back().recipe.times = listed_mw > 0 ? 1 / listed_mw : 0;
  }
  draft.bind(offer, "min_unit_revenue", field(&Retailer::min_unit_revenue));
  draft.bind(offer, "q_min_mvar", field(&Retailer::q_min_mvar));
  draft.bind(offer, "q_max_mvar", field(&Retailer::q_max_mvar));
}

// The model checks values only in a case that could be read. So that a user sees every bad row at once, the constant
// values of the rows that were read are checked here. The draft is spoilt by that, but it has faults and will not be
// used.
void check_constant_values(const std::vector<bool>& was_read, std::size_t first_binding, CaseDraft& draft) {
  for (std::size_t k = first_binding; k < draft.bindings.size(); ++k) {
    const auto& [target, recipe] = draft.bindings[k];
    if (recipe.fixed.size() == 1) target(draft.market_case) = recipe.transformed(recipe.fixed);
  }
  const std::vector<std::string> one_period{"1"};
  for (std::size_t i = 0; i < was_read.size(); ++i) {
    if (!was_read[i]) continue;
    Retailer& offer = draft.market_case.retailers[i];
    if (offer.bid_min.empty() || offer.bid_max.empty()) offer.bid_min = offer.bid_max = {0};
    check_retailer(offer, MarketRules(), {one_period, draft.faults, offer.source, "retailer " + offer.name});
  }
}

}  // namespace

void CaseDraft::bind(const Section& from, std::string_view key, std::function<Series&(Case&)> target, bool required) {
  const auto fallback = required ? std::nullopt : std::optional(target(market_case));
  bindings.push_back({std::move(target), series.read(from, key, fallback)});
}

void CaseDraft::warn_of_namesake(const std::string& id, std::string_view place) {
  const Bus* other = buses->namesake(id);
  const Bus* meant = buses->find(id);
  if (other == nullptr || meant == nullptr) return;
  confusable.push_back(fmt("{} means {}, not {}", place, describe(*meant), describe(*other)));
}

void CaseDraft::check_columns(const ColumnGroup& varying, const Words& own, std::string_view title) {
  for (const auto& [column, values] : varying.timed_columns) {
    if (std::ranges::count(own, column) > 0) continue;
    faults.add(varying.place,
               fmt("{} has no {} by period; leave those cells empty, or use {}", title, column, joined(own)));
  }
}

std::string CaseDraft::read_bus(const Section& from) {
  std::string id = buses->choose(from.text("bus", ""), from.text("bus_name", ""), from.place(), from.faults());
  if (!from["bus_name"].given()) warn_of_namesake(id, from["bus"].place);
  if (!id.empty() && buses->find(id) == nullptr) from.fault("bus", unknown_bus(id));
  return id;
}

std::string CaseDraft::unknown_bus(const std::string& id) const {
  const auto named = std::ranges::find(market_case.network.buses, id, &Bus::name);
  const Bus* other = named != market_case.network.buses.end() ? &*named : buses->namesake(id);
  return fmt("bus {} is not in the network; {}", id,
             other != nullptr ? fmt("for {}, give bus_name = \"{}\"", describe(*other), other->name)
                              : "use one of the ids that `flow` lists");
}

void read_retailers(const std::vector<Value>& offers, std::map<std::string, ColumnGroup> varying, CaseDraft& draft) {
  if (!offers.empty()) check_limit(offers.back().place, offers.size(), kMostRetailers, "retailers");
  const std::size_t first_binding = draft.bindings.size();
  std::vector<bool> was_read;
  for (const Value& value : offers) {
    Faults own;
    const auto timed_columns = varying.extract(std::string(trimmed(value["name"].text)));
    const std::string title = value["name"].given() ? "retailer " + value["name"].text : "[[retailer]]";
    if (timed_columns) draft.check_columns(timed_columns.mapped(), retailer_period_columns(), title);
    read_retailer({value, title, retailer_keys(), own}, timed_columns ? timed_columns.mapped() : ColumnGroup(), draft);
    was_read.push_back(own.empty());
    draft.faults.add_all(own);
  }
  Words names;
  for (const Retailer& retailer : draft.market_case.retailers) names.push_back(retailer.name);
  const std::size_t retailers = names.size();
  for_each_flexible_kind([&]<typename Kind>(Kind) {
    for (const auto& party : draft.market_case.*Kind::kParties) names.push_back(party.name);
  });
  for (const auto& [name, group] : varying) {
    draft.faults.add(group.place, fmt("there is no {} {}; {}",
                                      names.size() > retailers ? "retailer, store or flexible load" : "retailer", name,
                                      names.empty() ? "add it to the case" : suggestion(name, names)));
  }
  if (!draft.faults.empty()) check_constant_values(was_read, first_binding, draft);
}

}  // namespace feedermarket::readers
