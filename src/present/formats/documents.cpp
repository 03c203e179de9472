#include "present/formats/documents.hpp"

namespace feedermarket {

void Documents::json(const Heading& heading, const std::function<void(JsonWriter&)>& write) {
  file(heading, [&](Sink& sink) {
    JsonWriter writer(sink);
    write(writer);
  });
}

void Documents::csv(const Heading& heading, const std::function<void(CsvWriter&)>& write) {
  file(heading, [&](Sink& sink) {
    CsvWriter writer(sink);
    write(writer);
  });
}

void DocumentsInMemory::file(const Heading& heading, const std::function<void(Sink&)>& write) {
  Sink sink;
  write(sink);
  visit_({heading.name, heading.audience, heading.recipient, sink.text()});
}

}  // namespace feedermarket
