#include "read/table/units.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

// Each entry lists the spellings of one thing, of which the first is the usual one.
const Words kMeasures{"w wp",
                      "kw kwp kwac kwel",
                      "mw mwp mwac mwel",
                      "gw",
                      "wh",
                      "kwh",
                      "mwh mwhr",
                      "gwh",
                      "var",
                      "kvar",
                      "mvar",
                      "va",
                      "kva",
                      "mva",
                      "v",
                      "kv",
                      "a",
                      "ka",
                      "ohm ohms \u03A9 \u2126",
                      "mohm m\u03A9 m\u2126",
                      "s",
                      "us \u00B5s \u03BCs",
                      "pu share fraction",
                      "% percent pct",
                      "km",
                      "g gco2 gco2e gco2eq",
                      "kg kgco2 kgco2e kgco2eq",
                      "h hr hour",
                      "month",
                      "year",
                      "cent cents c ct cts p pence \u00A2 ore \u00F8re \u00F6re c\u20AC \u20ACc",
                      "thousand k keur kusd kgbp k\u20AC teur"};
const Words kCurrencies{"eur \u20AC euro euros", "gbp \u00A3", "$ dollar dollars"};
constexpr std::string_view kCurrencyCodes =
    "usd aud cad nzd sgd chf dkk nok sek pln czk huf ron bgn try jpy cny inr krw brl mxn zar";
constexpr std::string_view kFillers = "in per day d";

constexpr auto kUnitsBySuffix = std::to_array<OwnUnit>({{"_mw", "mw", "in MW"},
                                                        {"_mwh", "mwh", "in MWh"},
                                                        {"_mvar", "mvar", "in MVAr"},
                                                        {"_mva", "mva", "in MVA"},
                                                        {"_ka", "ka", "in kA"},
                                                        {"_ohm", "ohm", "in ohms"},
                                                        {"_us", "us", "in microsiemens"},
                                                        {"_pu", "pu", "in per unit"}});
constexpr auto kUnitsByName = std::to_array<OwnUnit>({{"bid", "mwh", "per MWh"},
                                                      {"bid_min", "mwh", "per MWh"},
                                                      {"bid_max", "mwh", "per MWh"},
                                                      {"min_unit_revenue", "mwh", "per MWh"},
                                                      {"cycle_cost", "mwh", "per MWh"},
                                                      {"charge_efficiency", "pu", "a share, from 0 to 1"},
                                                      {"discharge_efficiency", "pu", "a share, from 0 to 1"},
                                                      {"loss_per_hour", "pu", "a share, from 0 to 1"},
                                                      {"min_revenue", "", "a sum for the whole day"},
                                                      {"availability", "pu", "a share of capacity, from 0 to 1"},
                                                      {"carbon_t_per_mwh", "mwh", "in tonnes per MWh"},
                                                      {"tap", "pu", "in per unit"}});

// Letter case does not part words here, as it would "kWh".
std::vector<std::string> tokens_in(std::string_view text) {
  std::vector<std::string> tokens(1);
  for (const char c : lowered(with_plain_marks(text))) {
    if (is_letter(c) || is_digit(c) || static_cast<unsigned char>(c) >= 0x80) {
      tokens.back() += c;
    } else if (c == '$' || c == '%') {
      tokens.insert(tokens.end(), {std::string(1, c), ""});
    } else if (c != '.') {  // "p.u."
      tokens.emplace_back();
    }
  }
  std::erase(tokens, "");
  return tokens;
}

Unit unit_of_tokens(const std::vector<std::string>& tokens) {
  Unit unit;
  for (const std::string& token : tokens) {
    const std::string_view measure = usual_spelling(token, kMeasures);
    const std::string_view currency = is_one_of(token, kCurrencyCodes) ? token : usual_spelling(token, kCurrencies);
    if (!measure.empty()) {
      unit.measure.append(unit.measure.empty() ? "" : "/").append(measure);
    } else if (!currency.empty()) {
      unit.currency = in_capitals(currency);
    } else if (!is_one_of(token, kFillers)) {
      unit.has_other_words = true;
    }
  }
  return unit;
}

// Among other words, a lone letter is more likely a word than a unit: "(a guess)", "price_c".
void drop_lone_letters(std::vector<std::string>& tokens) {
  const auto is_lone_letter = [](const std::string& token) { return token.size() == 1 && is_letter(token[0]); };
  const auto is_energy = [](const std::string& token) { return token.ends_with("wh"); };
  if (std::ranges::none_of(tokens, is_energy)) std::erase_if(tokens, is_lone_letter);
}

}  // namespace

Unit unit_in(std::string_view text) {
  std::vector<std::string> tokens = tokens_in(text);
  if (unit_of_tokens(tokens).has_other_words) drop_lone_letters(tokens);
  return unit_of_tokens(tokens);
}

Unit unit_of_header(std::string_view header) {
  if (const std::size_t open = header.find_last_of("(["); open != std::string_view::npos) {
    Unit bracketed = unit_in(header.substr(open, header.find_first_of(")]", open) - open));
    if (!bracketed.measure.empty() || !bracketed.currency.empty()) return bracketed;
    header = header.substr(0, open);
  }
  std::vector<std::string> tokens = tokens_in(header);
  const auto is_word = [](const std::string& token) { return unit_of_tokens({token}).has_other_words; };
  tokens.erase(tokens.begin(), std::find_if(tokens.rbegin(), tokens.rend(), is_word).base());
  drop_lone_letters(tokens);
  std::erase_if(tokens, [](const std::string& token) { return is_one_of(token, "hour month year"); });
  return unit_of_tokens(tokens);
}

std::optional<OwnUnit> own_unit(std::string_view name) {
  const auto* named = std::ranges::find(kUnitsByName, name, &OwnUnit::stem);
  if (named != kUnitsByName.end()) return *named;
  for (const OwnUnit& unit : kUnitsBySuffix) {
    if (!name.ends_with(unit.stem)) continue;
    return OwnUnit{name.substr(0, name.size() - unit.stem.size()), unit.measure, unit.shown};
  }
  return std::nullopt;
}

bool may_be_same_currency(std::string_view a, std::string_view b) {
  const auto is_dollar = [](std::string_view code) { return code == "$" || code.ends_with('D') || code == "MXN"; };
  return a == b || ((a == "$" || b == "$") && is_dollar(a) && is_dollar(b));
}

}  // namespace feedermarket::readers
