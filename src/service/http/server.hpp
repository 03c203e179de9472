#pragma once

#include <functional>
#include <memory>
#include <string>

#include "service/http/message.hpp"
#include "service/service.hpp"

namespace feedermarket::service {

/// Listens, and hands each request to a function on one of many threads.
class HttpServer {
 public:
  using Handler = std::function<Reply(const Request&)>;

  /// Takes the port at once. Throws InputError if it cannot, or if the address is not safe to serve on.
  explicit HttpServer(const Listening& listening);
  ~HttpServer();
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;

  /// Such as "http://127.0.0.1:8080".
  [[nodiscard]] const std::string& url() const;
  /// Serves until `wait` returns, then finishes the requests in hand.
  void serve(const Handler& handler, const std::function<void()>& wait);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace feedermarket::service
