#pragma once

#include <optional>
#include <string>

#include "service/base/json.hpp"
#include "service/market/call.hpp"

// The operator and the participants: their tokens, their sign-ins and their assets.
namespace feedermarket::service {

/// Returns the token in the operator's file. If that is gone or is not the market's, a new one is put there first.
std::string ensure_operator_token(Market& market, const std::filesystem::path& file);

std::optional<Caller> holder_of_token(Market& market, const std::string& token);
std::optional<Caller> holder_of_cookie(Market& market, const std::string& cookie);
/// Returns the cookie. Throws a Refusal if the token is nobody's.
std::string sign_in(Market& market, const std::string& token);
void sign_out(Market& market, const std::string& cookie);

/// Throws a Refusal if there is none of that name.
Caller require_participant(Connection& db, const std::string& name);
/// Throws the same Refusal for an asset that is a rival's, nobody's or unknown.
void require_owner(Connection& db, const Caller& caller, const std::string& asset);

Json show_caller(const Call& call);
Json list_participants(const Call& call);
Json list_assets(const Call& call);
Json add_participant(const Call& call);
Json change_assets(const Call& call);
Json replace_token(const Call& call);

}  // namespace feedermarket::service
