#pragma once

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <utility>

namespace feedermarket::service {

/// Cuts the connections to a port that take too long. The HTTP library limits only the silence between two bytes, so
/// a client that sends a byte now and then would hold a thread for good.
class SlowConnections {
 public:
  /// Behind a proxy every client has one address, so `limit_each_address` must be off.
  SlowConnections(int port, bool limit_each_address);

  /// This connection's request is whole, so it may stay for its reply.
  void request_arrived(const std::string& address, int port);

 private:
  using Peer = std::pair<std::string, int>;
  struct Connection {
    std::chrono::steady_clock::time_point first_seen;
    bool has_request = false;
  };

  void watch(const std::stop_token& stop);
  void sweep();

  int port_;
  bool limit_each_address_;
  std::mutex mutex_;
  std::condition_variable_any stopped_;
  std::map<Peer, Connection> connections_;
  std::jthread watcher_;
};

}  // namespace feedermarket::service
