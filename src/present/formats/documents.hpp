#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "feedermarket/write.hpp"
#include "present/formats/csv_writer.hpp"
#include "present/formats/json_writer.hpp"

namespace feedermarket {

/// A Document before it is written. A name alone makes one for the operator.
struct Heading {
  Heading(const char* file) : name(file) {}  // NOLINT(google-explicit-constructor)
  Heading(std::string file, Audience readers = Audience::operator_only,
          std::string to = "")  // NOLINT(google-explicit-constructor)
      : name(std::move(file)), audience(readers), recipient(std::move(to)) {}

  std::string name;  ///< Relative, and it may pass through subfolders: "public/prices.csv".
  Audience audience = Audience::operator_only;
  std::string recipient;
};

/// Where a set of documents goes: into a folder, or to a caller.
class Documents {
 public:
  Documents() = default;
  Documents(const Documents&) = delete;
  Documents& operator=(const Documents&) = delete;
  virtual ~Documents() = default;

  virtual void file(const Heading& heading, const std::function<void(Sink&)>& write) = 0;
  void json(const Heading& heading, const std::function<void(JsonWriter&)>& write);
  void csv(const Heading& heading, const std::function<void(CsvWriter&)>& write);

  using Part = std::function<void(Documents&)>;
  /// The same as calling each in turn. They must not depend on each other, since they may run on several threads.
  virtual void in_parts(const std::vector<Part>& parts) {
    for (const Part& part : parts) part(*this);
  }
};

/// Hands each document to a function, as bytes.
class DocumentsInMemory final : public Documents {
 public:
  explicit DocumentsInMemory(std::function<void(Document)> visit) : visit_(std::move(visit)) {}

  void file(const Heading& heading, const std::function<void(Sink&)>& write) override;

 private:
  std::function<void(Document)> visit_;
};

}  // namespace feedermarket
