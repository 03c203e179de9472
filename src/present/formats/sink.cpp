#include "present/formats/sink.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <system_error>
#include <utility>

#include "feedermarket/errors.hpp"

namespace feedermarket {

Sink::Sink(const std::string& path, std::string shown_as) : shown_as_(std::move(shown_as)) {
  file_ = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file_ < 0) fail();
}

Sink::~Sink() {
  if (file_ >= 0) ::close(file_);
}

void Sink::put_number(double value) {
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), value == 0 ? 0.0 : value).ptr;  // never "-0"
  put(std::string_view(digits.data(), end));
}

void Sink::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(file_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) rest.remove_prefix(written);
  }
  buffer_.clear();
}

void Sink::sync() {
  flush();
  if (::fdatasync(file_) != 0 && errno != EINVAL) fail();
}

void Sink::close() {
  flush();
  if (::close(std::exchange(file_, -1)) != 0) fail();
}

void Sink::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw WriteError(shown_as_ + ": cannot be written: " + cause +
                   ". Nothing was changed; make room there or choose another folder");
}

}  // namespace feedermarket
