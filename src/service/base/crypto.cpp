#include "service/base/crypto.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include <array>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

namespace feedermarket::service {
namespace {

constexpr std::size_t kKeyBytes = 32;
constexpr std::size_t kSignatureBytes = 64;

using Key = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;
using Context = std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)>;

void require(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL could not make a secret or a signature");
}

const unsigned char* bytes_of(std::string_view text) { return reinterpret_cast<const unsigned char*>(text.data()); }

std::string to_hex(std::span<const unsigned char> bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string hex;
  for (const unsigned char byte : bytes) hex += {kDigits[byte / kDigits.size()], kDigits[byte % kDigits.size()]};
  return hex;
}

// Empty if the text is not hexadecimal.
std::vector<unsigned char> from_hex(const std::string& hex) {
  std::vector<unsigned char> bytes(hex.size() / 2);
  std::size_t count = 0;
  const bool is_hex = OPENSSL_hexstr2buf_ex(bytes.data(), bytes.size(), &count, hex.c_str(), '\0') == 1;
  bytes.resize(is_hex ? count : 0);
  return bytes;
}

Key private_key_from(const std::string& hex) {
  const std::vector<unsigned char> bytes = from_hex(hex);
  Key key(EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, nullptr, bytes.data(), bytes.size()), EVP_PKEY_free);
  require(key != nullptr);
  return key;
}

}  // namespace

std::string random_secret() {
  std::array<unsigned char, kKeyBytes> bytes{};
  require(RAND_bytes(bytes.data(), bytes.size()) == 1);
  return to_hex(bytes);
}

std::string sha256_of(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(bytes_of(bytes), bytes.size(), digest.data());
  return to_hex(digest);
}

std::string public_key_of(const std::string& private_key) {
  std::array<unsigned char, kKeyBytes> bytes{};
  std::size_t count = bytes.size();
  require(EVP_PKEY_get_raw_public_key(private_key_from(private_key).get(), bytes.data(), &count) == 1);
  return to_hex(bytes);
}

std::string sign(const std::string& private_key, std::string_view message) {
  const Key key = private_key_from(private_key);
  const Context context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  std::array<unsigned char, kSignatureBytes> signature{};
  std::size_t count = signature.size();
  require(context && EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key.get()) == 1);
  require(EVP_DigestSign(context.get(), signature.data(), &count, bytes_of(message), message.size()) == 1);
  return to_hex(signature);
}

bool is_signed(const std::string& public_key, std::string_view message, const std::string& signature) {
  const std::vector<unsigned char> key_bytes = from_hex(public_key);
  const std::vector<unsigned char> signed_bytes = from_hex(signature);
  if (key_bytes.size() != kKeyBytes || signed_bytes.size() != kSignatureBytes) return false;
  const Key key(EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, nullptr, key_bytes.data(), kKeyBytes), EVP_PKEY_free);
  const Context context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  return key && context && EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key.get()) == 1 &&
         EVP_DigestVerify(context.get(), signed_bytes.data(), kSignatureBytes, bytes_of(message), message.size()) == 1;
}

}  // namespace feedermarket::service
