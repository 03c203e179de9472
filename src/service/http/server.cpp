#include "service/http/server.hpp"

#define CPPHTTPLIB_OPENSSL_SUPPORT
#define CPPHTTPLIB_LISTEN_BACKLOG 1024
#include <httplib.h>

#include <charconv>
#include <ranges>
#include <thread>

#include "feedermarket/errors.hpp"
#include "service/base/refusal.hpp"
#include "service/http/slow_connections.hpp"
#include "service/limits.hpp"

namespace feedermarket::service {
namespace {

constexpr int kHighestPort = 65535;
constexpr const char* kPolicyHeader = "Content-Security-Policy";
constexpr const char* kPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'";

struct Address {
  std::string host;  // As it was typed, so one of IPv6 is in brackets.
  int port = 0;

  [[nodiscard]] std::string bare_host() const { return host.starts_with('[') ? host.substr(1, host.size() - 2) : host; }
};

Address parse_address(const std::string& text) {
  const std::size_t colon = text.rfind(':');
  Address address{.host = text.substr(0, colon)};
  const char* end = text.data() + text.size();
  const bool has_host = colon != std::string::npos && colon > 0;
  const auto parsed = std::from_chars(has_host ? text.data() + colon + 1 : end, end, address.port);
  if (parsed.ec != std::errc{} || parsed.ptr != end || address.port < 0 || address.port > kHighestPort)
    throw InputError("--listen: \"" + text + "\" is not HOST:PORT; give one such as 127.0.0.1:8080");
  return address;
}

bool is_loopback(const std::string& host) {
  in_addr address{};
  if (inet_pton(AF_INET, host.c_str(), &address) == 1)
    return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  return host == "localhost" || host == "::1";
}

std::unique_ptr<httplib::Server> make_server(const Listening& listening) {
  if (listening.certificate.empty() != listening.private_key.empty())
    throw InputError("TLS needs both --tls-cert and --tls-key; give the other too");
  if (listening.certificate.empty()) return std::make_unique<httplib::Server>();
  auto server = std::make_unique<httplib::SSLServer>(listening.certificate.c_str(), listening.private_key.c_str());
  if (server->is_valid()) return server;
  throw InputError(listening.certificate.string() + " and " + listening.private_key.string() +
                   ": they cannot be read as a certificate and its key; give both in PEM, without a password");
}

void set_limits(httplib::Server& server) {
  // All start at once. A pool that grows misses some of a burst, and then leaves requests waiting behind slow clients.
  server.new_task_queue = [] {
    return new httplib::ThreadPool(kMostConnectionsServed, kMostConnectionsServed, kMostConnectionsWaiting);
  };
  // A connection holds a thread, so an idle one must not stay.
  server.set_keep_alive_max_count(1);
  server.set_keep_alive_timeout(kLongestSilence);
  server.set_read_timeout(kLongestSilence);
  server.set_write_timeout(kLongestSilence);
  server.set_payload_max_length(kMostOperatorBodyBytes);
  server.set_tcp_nodelay(true);
  // The library's default would let a second server share the port, and get half of the requests.
  server.set_socket_options([](socket_t socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
}

std::vector<std::string> segments_of(const std::string& target) {
  std::vector<std::string> segments;
  const std::string path = target.substr(0, target.find('?'));
  for (const auto part : std::views::split(path, '/')) {
    if (!part.empty()) segments.push_back(httplib::decode_path_component(std::string(part.begin(), part.end())));
  }
  return segments;
}

// A client can write what it likes into the header, but the proxy's own entry comes last.
std::string forwarded_address(const httplib::Request& request) {
  const std::size_t count = request.get_header_value_count("X-Forwarded-For");
  if (count == 0) return request.remote_addr;
  const std::string chain = request.get_header_value("X-Forwarded-For", "", count - 1);
  return chain.substr(chain.find_last_of(", ") + 1);
}

std::string read_body(const httplib::Request& request, const httplib::ContentReader& reader, std::size_t most_bytes) {
  if (request.is_multipart_form_data())
    throw Refusal(Refused::malformed, "the body is a form; send the JSON or the file itself, as --data-binary does");
  bool is_too_large = request.get_header_value_u64("Content-Length") > most_bytes;
  std::string body;
  const auto keep = [&](const char* bytes, std::size_t count) {
    is_too_large = body.append(bytes, count).size() > most_bytes;
    return !is_too_large;
  };
  if (!is_too_large && reader(keep)) return body;
  if (!is_too_large) throw Refusal(Refused::malformed, "the body did not arrive whole; send it again, uncompressed");
  throw Refusal(Refused::too_large, "the body is over " + std::to_string(most_bytes) + " bytes; send less at a time");
}

void write_reply(Reply reply, bool is_encrypted, httplib::Response& response) {
  reply.headers.emplace(kPolicyHeader, kPolicy);
  reply.headers.emplace("Cache-Control", "no-store");
  reply.headers.emplace("X-Content-Type-Options", "nosniff");
  reply.headers.emplace("Referrer-Policy", "no-referrer");
  if (is_encrypted && reply.headers.contains("Set-Cookie")) reply.headers["Set-Cookie"] += "; Secure";
  for (const auto& [name, value] : reply.headers) response.set_header(name, value);
  // Left alone, the library says 206 where it sends only the range that was asked for.
  if (reply.status != httplib::OK_200) response.status = reply.status;
  if (reply.file.empty()) {
    response.set_content(std::move(reply.body), reply.type);
  } else {
    response.set_file_content(reply.file.string(), reply.type);
  }
}

}  // namespace

struct HttpServer::State {
  Listening listening;
  std::unique_ptr<httplib::Server> server;
  int port = 0;
  std::string url;
};

HttpServer::HttpServer(const Listening& listening) : state_(new State{listening, make_server(listening)}) {
  const Address address = parse_address(listening.address);
  const std::string host = address.bare_host();
  const bool has_tls = !listening.certificate.empty();
  if (!has_tls && !listening.behind_proxy && !is_loopback(host)) {
    throw InputError("--listen: " + address.host +
                     " is not a loopback address, so tokens and offers would cross the network in the clear; give "
                     "--tls-cert and --tls-key, or --behind-proxy if a proxy provides TLS");
  }
  httplib::Server& server = *state_->server;
  set_limits(server);
  if (address.port == 0) {
    state_->port = server.bind_to_any_port(host);
  } else if (server.bind_to_port(host, address.port)) {
    state_->port = address.port;
  }
  if (state_->port <= 0) {
    throw InputError("--listen: " + listening.address +
                     " is in use, or is no address of this machine; choose another, or port 0 for a free one");
  }
  state_->url = (has_tls ? "https://" : "http://") + address.host + ":" + std::to_string(state_->port);
}

HttpServer::~HttpServer() = default;

const std::string& HttpServer::url() const { return state_->url; }

void HttpServer::serve(const Handler& handler, const std::function<void()>& wait) {
  const Listening& listening = state_->listening;
  SlowConnections slow(state_->port, !listening.behind_proxy);
  const auto answer = [&](const httplib::Request& from, httplib::Response& to, const httplib::ContentReader* reader) {
    if (reader == nullptr) slow.request_arrived(from.remote_addr, from.remote_port);
    const auto body = [&](std::size_t most_bytes) {
      std::string bytes = reader == nullptr ? "" : read_body(from, *reader, most_bytes);
      slow.request_arrived(from.remote_addr, from.remote_port);
      return bytes;
    };
    const Request request{.method = from.method == "HEAD" ? "GET" : from.method,
                          .segments = segments_of(from.target),
                          .query = {from.params.begin(), from.params.end()},
                          .address = listening.behind_proxy ? forwarded_address(from) : from.remote_addr,
                          .authorization = from.get_header_value("Authorization"),
                          .cookies = from.get_header_value("Cookie"),
                          .requested_with = from.get_header_value("X-Requested-With"),
                          .read_body = body};
    write_reply(handler(request), listening.behind_proxy || !listening.certificate.empty(), to);
  };
  const httplib::Server::HandlerWithContentReader with_body = [&](const auto& from, auto& to, const auto& reader) {
    answer(from, to, &reader);
  };
  httplib::Server& server = *state_->server;
  server.Post(".*", with_body).Put(".*", with_body).Delete(".*", with_body);
  // All else is answered before the library would read a body, since no such route takes one.
  server.set_pre_routing_handler([&](const httplib::Request& from, httplib::Response& to) {
    const bool may_have_body = from.method == "POST" || from.method == "PUT" || from.method == "DELETE";
    const bool has_body = from.get_header_value_u64("Content-Length") > 0 || from.has_header("Transfer-Encoding");
    if (may_have_body && has_body) return httplib::Server::HandlerResponse::Unhandled;
    answer(from, to, nullptr);
    return httplib::Server::HandlerResponse::Handled;
  });
  const std::jthread listener([&] { server.listen_after_bind(); });
  server.wait_until_ready();
  wait();
  server.stop();
}

}  // namespace feedermarket::service
