#include "service/market/users.hpp"

#include <algorithm>
#include <set>

#include "feedermarket/write.hpp"
#include "service/base/crypto.hpp"
#include "service/base/disk.hpp"
#include "service/base/refusal.hpp"
#include "service/limits.hpp"
#include "service/market/offer_format.hpp"

namespace feedermarket::service {
namespace {

constexpr std::int64_t kMostSignInsEach = 20;

std::optional<Caller> caller_in(const std::optional<Row>& row) {
  if (!row) return std::nullopt;
  return Caller{row->integer(0) == kOperatorId ? Role::market_operator : Role::participant, row->integer(0),
                row->text(1)};
}

std::optional<Caller> holder_of(Connection& db, const std::string& token) {
  return caller_in(db.row("SELECT id, name FROM users WHERE token_sha256 = ?", {sha256_of(token)}));
}

void set_token(Connection& db, std::int64_t user, const std::string& token) {
  db.run("UPDATE users SET token_sha256 = ? WHERE id = ?", {sha256_of(token), user});
  db.run("DELETE FROM sign_ins WHERE user = ?", {user});
}

std::set<std::string> assets_of(Connection& db, std::int64_t user) {
  std::set<std::string> assets;
  for (const Row& row : db.rows("SELECT asset FROM owners WHERE user = ?", {user})) assets.insert(row.text(0));
  return assets;
}

std::string read_name(const Json& body, Faults& faults) {
  std::string name = body.contains("name") && body["name"].is_string() ? body["name"].get<std::string>() : "";
  const bool is_plain = !name.empty() && name.size() <= kMostNameBytes && printable(name) == name &&
                        name.find_first_of("\n\t") == std::string::npos && name.front() != ' ' && name.back() != ' ';
  // A browser would take a name of dots for a step in a path.
  if (!is_plain || name == "." || name == "..") {
    faults.push_back({.key = "name",
                      .message = "name must be text of 1 to " + std::to_string(kMostNameBytes) +
                                 " bytes on one line, with no space at either end"});
  } else if (name == kOperatorName || name == kServiceName) {
    faults.push_back({.key = "name", .message = "name " + name + " is the market's own; choose another"});
  }
  return name;
}

std::set<std::string> read_assets(const Json& body, const Rulebook& rulebook, Faults& faults) {
  const auto is_text = [](const Json& item) { return item.is_string(); };
  if (!body.contains("assets") || !body["assets"].is_array() || !std::ranges::all_of(body["assets"], is_text)) {
    faults.push_back({.key = "assets", .message = R"(assets must be a list of names, such as ["WG1", "bus-24"])"});
    return {};
  }
  std::set<std::string> assets = body["assets"];
  for (const std::string& name : assets) {
    if (rulebook.find_asset(name) != nullptr) continue;
    faults.push_back({.key = "assets",
                      .message = "the case has no asset " + name +
                                 "; name a retailer, a store, a flexible load, or bus-ID for the load at a bus"});
  }
  return assets;
}

void give_asset(const Change& change, const Caller& participant, const std::string& asset) {
  if (change.db.run("INSERT OR IGNORE INTO owners VALUES (?, ?)", {asset, participant.id}) == 0)
    throw Refusal(Refused::wrong_state, asset + " has a participant already; take it from that one first");
  change.record({.who = kOperatorName, .action = "gave an asset", .subject = asset, .detail = participant.name});
}

// Its offers are withdrawn, so that none comes back into force if the asset is given back.
void take_asset(const Change& change, const Caller& participant, const std::string& asset) {
  change.db.run("DELETE FROM owners WHERE asset = ?", {asset});
  change.db.run(
      "INSERT INTO offers (day, asset, user, received) SELECT DISTINCT day, ?1, ?2, ?3 FROM offers WHERE asset = ?1 "
      "AND user = ?2 AND day IN (SELECT date FROM days WHERE state = 'open' UNION SELECT 'standing')",
      {asset, participant.id, stored(change.time)});
  change.record({.who = kOperatorName, .action = "took an asset away", .subject = asset, .detail = participant.name});
}

Json asset_json(const Asset& asset) {
  return {{"name", asset.name}, {"kind", kind_name(asset.kind)}, {"bus", asset.bus}};
}

}  // namespace

std::string ensure_operator_token(Market& market, const std::filesystem::path& file) {
  std::string token = std::filesystem::exists(file) ? read_whole_file(file) : "";
  token.erase(token.find_last_not_of(" \r\n") + 1);
  if (const auto holder = holder_of_token(market, token); holder && holder->id == kOperatorId) return token;
  token = random_secret();
  write_private_file(file, token + "\n");
  market.change([&](const Change& change) {
    change.db.run("INSERT OR IGNORE INTO users VALUES (?, ?, '')", {kOperatorId, kOperatorName});
    set_token(change.db, kOperatorId, token);
    change.record({.who = kServiceName, .action = "issued a token", .subject = kOperatorName});
  });
  return token;
}

std::optional<Caller> holder_of_token(Market& market, const std::string& token) {
  std::optional<Caller> holder;
  market.read([&](Connection& db) { holder = holder_of(db, token); });
  return holder;
}

std::optional<Caller> holder_of_cookie(Market& market, const std::string& cookie) {
  std::optional<Caller> holder;
  market.read([&](Connection& db) {
    holder =
        caller_in(db.row("SELECT id, name FROM sign_ins JOIN users ON id = user WHERE cookie_sha256 = ? AND ends > ?",
                         {sha256_of(cookie), stored(now())}));
  });
  return holder;
}

std::string sign_in(Market& market, const std::string& token) {
  std::string cookie = random_secret();
  market.change([&](const Change& change) {
    const std::optional<Caller> holder = holder_of(change.db, token);
    if (!holder) throw Refusal(Refused::unknown_caller, "this token is not valid; ask the operator for a new one");
    change.db.run("INSERT INTO sign_ins VALUES (?, ?, ?)",
                  {sha256_of(cookie), holder->id, stored(change.time + kSignInLasts)});
    change.db.run(
        "DELETE FROM sign_ins WHERE rowid IN (SELECT rowid FROM sign_ins WHERE user = ? ORDER BY ends DESC "
        "LIMIT -1 OFFSET ?)",
        {holder->id, kMostSignInsEach});
    change.record({.who = holder->name, .action = "signed in"});
  });
  return cookie;
}

void sign_out(Market& market, const std::string& cookie) {
  const std::optional<Caller> holder = holder_of_cookie(market, cookie);
  if (!holder) return;
  market.change([&](const Change& change) {
    change.db.run("DELETE FROM sign_ins WHERE cookie_sha256 = ?", {sha256_of(cookie)});
    change.record({.who = holder->name, .action = "signed out"});
  });
}

Caller require_participant(Connection& db, const std::string& name) {
  const auto found = caller_in(db.row("SELECT id, name FROM users WHERE name = ? AND id != ?", {name, kOperatorId}));
  if (!found) throw Refusal(Refused::not_found, "there is no participant " + name);
  return *found;
}

void require_owner(Connection& db, const Caller& caller, const std::string& asset) {
  if (db.row("SELECT 1 FROM owners WHERE asset = ? AND user = ?", {asset, caller.id})) return;
  throw Refusal(Refused::not_theirs, asset + " is not one of your assets");
}

Json show_caller(const Call& call) {
  if (call.caller.role == Role::visitor) return {{"role", "visitor"}, {"name", ""}, {"assets", Json::array()}};
  std::set<std::string> names;
  call.market.read([&](Connection& db) { names = assets_of(db, call.caller.id); });
  const Rulebook& rulebook = call.market.rulebook();
  Json assets = Json::array();
  for (const std::string& name : names) {
    const Asset& asset = *rulebook.find_asset(name);
    assets.push_back(asset_json(asset));
    assets.back()["ratings"] = ratings_of(rulebook.setup.outline(), asset);
  }
  const char* role = call.caller.role == Role::participant ? "participant" : "operator";
  return {{"role", role}, {"name", call.caller.name}, {"assets", assets}};
}

Json list_participants(const Call& call) {
  Json participants = Json::array();
  call.market.read([&](Connection& db) {
    for (const Row& row : db.rows("SELECT id, name FROM users WHERE id != ? ORDER BY name", {kOperatorId}))
      participants.push_back({{"name", row.text(1)}, {"assets", assets_of(db, row.integer(0))}});
  });
  return {{"participants", participants}};
}

Json list_assets(const Call& call) {
  std::map<std::string, std::string> holders;
  call.market.read([&](Connection& db) {
    for (const Row& row : db.rows("SELECT asset, name FROM owners JOIN users ON id = user"))
      holders[row.text(0)] = row.text(1);
  });
  Json assets = Json::array();
  for (const Asset& asset : call.market.rulebook().setup.assets()) {
    assets.push_back(asset_json(asset));
    if (holders.contains(asset.name)) assets.back()["participant"] = holders[asset.name];
  }
  return {{"assets", assets}};
}

Json add_participant(const Call& call) {
  const Json body = parse_object(call.body);
  Faults faults;
  check_keys(body, {"name", "assets"}, faults);
  const std::string name = read_name(body, faults);
  const std::set<std::string> assets = read_assets(body, call.market.rulebook(), faults);
  refuse_if_any(faults);
  const std::string token = random_secret();
  call.market.change([&](const Change& change) {
    if (change.db.run("INSERT OR IGNORE INTO users (name, token_sha256) VALUES (?, ?)", {name, sha256_of(token)}) == 0)
      throw Refusal(Refused::wrong_state, "there is a participant " + name + " already; choose another name");
    const Caller participant = require_participant(change.db, name);
    change.record({.who = kOperatorName, .action = "added a participant", .subject = name});
    for (const std::string& asset : assets) give_asset(change, participant, asset);
  });
  return {{"name", name}, {"assets", assets}, {"token", token}};
}

Json change_assets(const Call& call) {
  const Json body = parse_object(call.body);
  Faults faults;
  check_keys(body, {"assets"}, faults);
  const std::set<std::string> wanted = read_assets(body, call.market.rulebook(), faults);
  refuse_if_any(faults);
  call.market.change([&](const Change& change) {
    const Caller participant = require_participant(change.db, call.name);
    const std::set<std::string> held = assets_of(change.db, participant.id);
    for (const std::string& asset : held) {
      if (!wanted.contains(asset)) take_asset(change, participant, asset);
    }
    for (const std::string& asset : wanted) {
      if (!held.contains(asset)) give_asset(change, participant, asset);
    }
  });
  return {{"name", call.name}, {"assets", wanted}};
}

Json replace_token(const Call& call) {
  const std::string token = random_secret();
  std::set<std::string> assets;
  call.market.change([&](const Change& change) {
    const Caller participant = require_participant(change.db, call.name);
    set_token(change.db, participant.id, token);
    assets = assets_of(change.db, participant.id);
    change.record({.who = kOperatorName, .action = "issued a token", .subject = call.name});
  });
  return {{"name", call.name}, {"assets", assets}, {"token", token}};
}

}  // namespace feedermarket::service
