#include "service/market/receipts.hpp"

#include "service/base/crypto.hpp"
#include "service/base/disk.hpp"
#include "service/base/refusal.hpp"
#include "service/service.hpp"

namespace feedermarket::service {
namespace {

// Random, since a serial number would tell how many offers the rivals have made.
constexpr std::size_t kIdDigits = 24;

std::string signed_text(const Json& receipt) {
  Json parts = Json::array({"feedermarket receipt 1"});
  for (const char* key : {"id", "day", "asset", "participant", "received", "sha256"}) parts.push_back(receipt.at(key));
  return text_of(parts);
}

void make_doubles(Json& value) {
  if (value.is_number()) value = value.get<double>() + 0.0;
  if (!value.is_structured()) return;
  for (Json& item : value) make_doubles(item);
}

ReceiptCheck check(const Json& receipt, const std::string& public_key) {
  if (!is_signed(public_key, signed_text(receipt), receipt.at("signature")))
    return {false, "the signature does not hold: the receipt was changed, or the key is not that market's"};
  const std::string salt = receipt.at("salt");
  if (sha256_of(salt + canonical_text(receipt.at("offer"))) != receipt.at("sha256").get<std::string>())
    return {false, "the signature holds, but the offer in the file is not the one that was signed for"};
  const auto text = [&](const char* key) { return receipt.at(key).get<std::string>(); };
  return {true, "The receipt holds: the market took this offer for " + text("asset") + " (" + text("day") + ") from " +
                    text("participant") + " at " + text("received") + "."};
}

}  // namespace

std::string canonical_text(Json offer) {
  make_doubles(offer);
  return text_of(offer);
}

Json make_receipt(const Call& call, const std::string& offer_text, Instant received) {
  const std::string salt = random_secret();
  Json receipt{{"id", random_secret().substr(0, kIdDigits)},
               {"day", call.date},
               {"asset", call.asset},
               {"participant", call.caller.name},
               {"received", call.market.time_text(received)},
               {"salt", salt},
               {"sha256", sha256_of(salt + offer_text)}};
  receipt["signature"] = sign(call.market.private_key(), signed_text(receipt));
  return receipt;
}

ReceiptCheck check_receipt(const std::filesystem::path& file, const std::string& public_key) {
  const std::string text = read_whole_file(file);
  const std::string problem = file.string() + ": this is no receipt; give the whole JSON that came back for an offer";
  try {
    return check(parse_object(text), public_key);
  } catch (const Json::exception&) {
    throw InputError(problem);
  } catch (const Refusal&) {
    throw InputError(problem);
  }
}

}  // namespace feedermarket::service
