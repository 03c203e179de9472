#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

// HTTP without its library, which only server.cpp includes.
namespace feedermarket::service {

struct Request {
  std::string method;
  std::vector<std::string> segments;  ///< Of the path, each decoded by itself, so that a name may hold a slash.
  std::map<std::string, std::string> query;
  std::string address;  ///< The client's.
  std::string authorization;
  std::string cookies;
  std::string requested_with;
  /// Reads the body, or throws a Refusal if it is longer than this. Nothing is read for a caller who is turned away.
  std::function<std::string(std::size_t most_bytes)> read_body;
};

struct Reply {
  int status = 200;
  std::string type;
  std::string body;
  std::filesystem::path file;  ///< If given, it is sent in place of the body.
  std::map<std::string, std::string> headers;
};

}  // namespace feedermarket::service
