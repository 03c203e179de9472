#pragma once

#include <string>
#include <string_view>

// Secrets, hashes and Ed25519 signatures, by OpenSSL. All of them are written in hexadecimal.
namespace feedermarket::service {

/// 256 random bits. Serves as a token, a salt or a private key.
std::string random_secret();
std::string sha256_of(std::string_view bytes);

std::string public_key_of(const std::string& private_key);
std::string sign(const std::string& private_key, std::string_view message);
/// False too for a key or a signature that is malformed.
bool is_signed(const std::string& public_key, std::string_view message, const std::string& signature);

}  // namespace feedermarket::service
