#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "present/formats/sha256.hpp"

namespace feedermarket {

/// Where text goes: to memory, or through a buffer to a file. A failed write throws WriteError.
class Sink {
 public:
  Sink() = default;
  /// Creates the file. Messages call it `shown_as`. A `hash` is given all that goes into it.
  Sink(const std::string& path, std::string shown_as, Sha256* hash = nullptr);
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  ~Sink();

  void put(char letter) {
    *room_for(1) = letter;
    ++used_;
  }
  void put(std::string_view text) {
    std::ranges::copy(text, room_for(text.size()));
    used_ += text.size();
  }
  /// The shortest digits that read back as the same number.
  void put_number(double value);

  /// Waits until the text is on the disk.
  void sync();
  /// A file is complete only once this has returned.
  void close();
  /// What was put into a sink without a file.
  [[nodiscard]] std::string text() const { return buffer_.substr(0, used_); }

 private:
  static constexpr std::size_t kBufferBytes = 1 << 16;
  char* room_for(std::size_t bytes) {
    if (buffer_.size() - used_ < bytes) make_room(bytes);
    return buffer_.data() + used_;
  }
  void make_room(std::size_t bytes);
  void flush();
  [[noreturn]] void fail() const;

  int file_ = -1;
  std::string shown_as_;
  Sha256* hash_ = nullptr;
  std::string buffer_;
  std::size_t used_ = 0;  ///< The rest of the buffer is room.
};

}  // namespace feedermarket
