#include "io/case/case_draft.hpp"

#include <algorithm>
#include <utility>

#include "feedermarket/errors.hpp"
#include "io/limits.hpp"
#include "model/day.hpp"
#include "model/names.hpp"

namespace feedermarket::io {
namespace {

template <typename Check>
void collect(Faults& faults, const Check& check) {
  try {
    check();
  } catch (const InputError& error) {
    for (const std::string_view line : split(error.what(), '\n')) faults.add("", line);
  }
}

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

void read_retailer(const Section& offer, const TrackGroup& varying, CaseDraft& draft) {
  const std::size_t i = draft.market_case.retailers.size();
  const Retailer& retailer = draft.market_case.retailers.emplace_back(plain_values(offer, draft));
  std::vector<Binding>& bindings = draft.bindings;
  const auto field = [i](Series Retailer::* member) {
    return [i, member](Case& c) -> Series& { return c.retailers[i].*member; };
  };
  // The table of periods overrides the offer, and --set overrides both.
  const auto bind_varying = [&](const char* key, const char* column, Series Retailer::* member, bool required) {
    const auto track = varying.tracks.find(column);
    if (track == varying.tracks.end() || offer[key].overridden) {
      draft.bind(offer, key, field(member), required);
      return false;
    }
    bindings.push_back({field(member), {.track = track->second, .factor = offer[key].factor}});
    return true;
  };
  bind_varying("bid_min", "bid_min", &Retailer::bid_min, true);
  if (!bind_varying("bid_max", "bid_max", &Retailer::bid_max, false) && !offer["bid_max"].given()) {
    bindings.back().source = (bindings.end() - 2)->source;
    bindings.back().source.factor *= offer["bid_max"].factor;
  }
  if (bind_varying("availability", "available_mw", &Retailer::availability,
                   retailer.kind == "pv" || retailer.kind == "wind")) {
    // Scaling the capacity scales what is available with it.
    const double listed_mw = retailer.capacity_mw / offer["capacity_mw"].factor;
    bindings.back().source.times = listed_mw > 0 ? 1 / listed_mw : 0;
  }
  draft.bind(offer, "min_unit_revenue", field(&Retailer::min_unit_revenue));
  draft.bind(offer, "q_min_mvar", field(&Retailer::q_min_mvar));
  draft.bind(offer, "q_max_mvar", field(&Retailer::q_max_mvar));
}

// The model checks values only in a case that could be read. So that a user sees every bad row at once, it is shown
// the sound rows' constant values in a day of one period.
void check_sound_offers(const std::vector<bool>& sound, std::size_t first_binding, CaseDraft& draft) {
  Case probe{.network = draft.market_case.network,
             .periods = {"1"},
             .substation = {.price = {0}},
             .retailers = draft.market_case.retailers};
  for (std::size_t k = first_binding; k < draft.bindings.size(); ++k) {
    const auto& [target, source] = draft.bindings[k];
    if (source.fixed.size() == 1) target(probe) = source.transformed(source.fixed);
  }
  std::vector<Retailer> all = std::exchange(probe.retailers, {});
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].bid_min.empty() || all[i].bid_max.empty()) all[i].bid_min = all[i].bid_max = {0};
    if (sound[i]) probe.retailers.push_back(all[i]);
  }
  collect(draft.faults, [&] { const Day checked(probe); });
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

void read_retailers(const std::vector<Value>& offers, std::map<std::string, TrackGroup> varying, CaseDraft& draft) {
  if (!offers.empty()) check_limit(offers.back().place, offers.size(), kMostRetailers, "retailers");
  const std::size_t first_binding = draft.bindings.size();
  std::vector<bool> sound;
  for (const Value& value : offers) {
    Faults own;
    const auto tracks = varying.extract(std::string(trimmed(value["name"].text)));
    const std::string title = value["name"].given() ? "retailer " + value["name"].text : "[[retailer]]";
    read_retailer({value, title, retailer_keys(), own}, tracks ? tracks.mapped() : TrackGroup(), draft);
    sound.push_back(own.empty());
    collect(draft.faults, [&] { own.throw_if_any(); });
  }
  Words names;
  for (const Retailer& retailer : draft.market_case.retailers) names.push_back(retailer.name);
  for (const auto& [name, group] : varying) {
    draft.faults.add(group.place, fmt("there is no retailer {}; {}", name,
                                      names.empty() ? "add it to the case" : suggestion(name, names)));
  }
  if (!draft.faults.empty()) check_sound_offers(sound, first_binding, draft);
}

}  // namespace feedermarket::io
