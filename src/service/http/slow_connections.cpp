#include "service/http/slow_connections.hpp"

#include <netdb.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <optional>

#include "service/limits.hpp"

namespace feedermarket::service {
namespace {

constexpr std::chrono::seconds kSweepEvery{1};

using NameOfEnd = int (*)(int, sockaddr*, socklen_t*);

std::optional<std::pair<std::string, int>> end_of(int socket, NameOfEnd name_of_end) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  if (name_of_end(socket, address, &size) != 0) return std::nullopt;
  if (storage.ss_family != AF_INET && storage.ss_family != AF_INET6) return std::nullopt;
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  const int numeric = NI_NUMERICHOST | NI_NUMERICSERV;
  if (getnameinfo(address, size, host.data(), host.size(), port.data(), port.size(), numeric) != 0) return std::nullopt;
  return std::pair(std::string(host.data()), std::stoi(port.data()));
}

// Through a copy of the descriptor, since its number may pass to another connection or a file at any moment. A copy
// that turns out to be of a file stays open: were it the database, closing it would drop SQLite's locks.
void cut(int descriptor, const std::pair<std::string, int>& peer) {
  const int copy = dup(descriptor);
  if (copy < 0) return;
  if (end_of(copy, getpeername) == peer) shutdown(copy, SHUT_RDWR);
  struct stat kind{};
  if (fstat(copy, &kind) == 0 && S_ISSOCK(kind.st_mode)) close(copy);
}

}  // namespace

SlowConnections::SlowConnections(int port, bool limit_each_address)
    : port_(port),
      limit_each_address_(limit_each_address),
      watcher_([this](const std::stop_token& stop) { watch(stop); }) {}

void SlowConnections::request_arrived(const std::string& address, int port) {
  const std::scoped_lock lock(mutex_);
  connections_[{address, port}] = {std::chrono::steady_clock::now(), true};
}

void SlowConnections::watch(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!stopped_.wait_for(lock, stop, kSweepEvery, [&] { return stop.stop_requested(); })) sweep();
}

// The library does not hand out its sockets, so they are found among the process's descriptors.
void SlowConnections::sweep() {
  const auto now = std::chrono::steady_clock::now();
  std::map<Peer, Connection> still_open;
  std::map<std::string, int> slow_at_address;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end; !error && entry != end;
       entry.increment(error)) {
    const int descriptor = std::stoi(entry->path().filename().string());
    const auto own_end = end_of(descriptor, getsockname);
    const auto peer = end_of(descriptor, getpeername);
    if (!own_end || !peer || own_end->second != port_) continue;
    const auto known = connections_.find(*peer);
    const Connection connection = known == connections_.end() ? Connection{now} : known->second;
    still_open.emplace(*peer, connection);
    const auto age = now - connection.first_seen;
    const bool is_slow = !connection.has_request && age >= kSweepEvery;
    const bool is_one_too_many =
        is_slow && limit_each_address_ && ++slow_at_address[peer->first] > kMostSlowConnections;
    if (is_one_too_many || (is_slow && age >= kLongestRequest) || age >= kLongestConnection) cut(descriptor, *peer);
  }
  connections_ = std::move(still_open);
}

}  // namespace feedermarket::service
