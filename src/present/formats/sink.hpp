#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace feedermarket {

/// Where text goes: to memory, or through a buffer to a file. A failed write throws WriteError.
class Sink {
 public:
  Sink() = default;
  /// Creates the file. Messages call it `shown_as`.
  Sink(const std::string& path, std::string shown_as);
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  ~Sink();

  void put(char letter) { buffer_ += letter; }
  void put(std::string_view text) {
    buffer_ += text;
    if (file_ >= 0 && buffer_.size() >= kBufferBytes) flush();
  }
  /// The shortest digits that read back as the same number.
  void put_number(double value);

  /// Waits until the text is on the disk.
  void sync();
  /// A file is complete only once this has returned.
  void close();
  /// What was put into a sink without a file.
  [[nodiscard]] const std::string& text() const { return buffer_; }

 private:
  static constexpr std::size_t kBufferBytes = 1 << 16;
  void flush();
  [[noreturn]] void fail() const;

  int file_ = -1;
  std::string shown_as_;
  std::string buffer_;
};

}  // namespace feedermarket
