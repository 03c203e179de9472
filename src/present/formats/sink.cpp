#include "present/formats/sink.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "feedermarket/errors.hpp"
#include "present/formats/numbers.hpp"

namespace feedermarket {

Sink::Sink(const std::string& path, std::string shown_as, Sha256* hash) : shown_as_(std::move(shown_as)), hash_(hash) {
  file_ = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file_ < 0) fail();
}

Sink::~Sink() {
  if (file_ >= 0) ::close(file_);
}

void Sink::put_number(double value) {
  char* start = room_for(kRoomForANumber);
  used_ += write_number(start, value) - start;
}

void Sink::make_room(std::size_t bytes) {
  if (file_ >= 0 && used_ >= kBufferBytes) flush();
  if (buffer_.size() - used_ < bytes) buffer_.resize(2 * used_ + bytes);
}

void Sink::flush() {
  std::string_view rest(buffer_.data(), used_);
  if (hash_ != nullptr) hash_->add(rest);
  while (!rest.empty()) {
    const ssize_t written = ::write(file_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) rest.remove_prefix(written);
  }
  used_ = 0;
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
