#pragma once

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

// SQLite's C interface, with values in and rows out. Every failure throws WriteError.
namespace feedermarket::service {

/// SQL that is fixed when the program is compiled, so that no user's text can become part of it.
struct Sql {
  consteval Sql(const char* literal) : text(literal) {}  // NOLINT(google-explicit-constructor)
  const char* text;
};

using Null = std::monostate;
/// The values of a statement's question marks.
using Parameters = std::initializer_list<std::variant<Null, std::int64_t, std::string_view>>;

struct Row {
  std::vector<std::variant<Null, std::int64_t, std::string>> cells;

  [[nodiscard]] bool is_null(int column) const { return std::holds_alternative<Null>(cells.at(column)); }
  [[nodiscard]] std::int64_t integer(int column) const { return std::get<std::int64_t>(cells.at(column)); }
  [[nodiscard]] const std::string& text(int column) const { return std::get<std::string>(cells.at(column)); }
};

/// For one thread at a time.
class Connection {
 public:
  /// The file must exist, though it may be empty.
  explicit Connection(const std::filesystem::path& file);

  std::vector<Row> rows(Sql sql, Parameters parameters = {});
  std::optional<Row> row(Sql sql, Parameters parameters = {});
  /// Returns how many rows it changed.
  std::int64_t run(Sql sql, Parameters parameters = {});
  /// Runs any number of statements.
  void run_script(Sql sql);
  /// Ends the open transaction, if there is one, and keeps none of it.
  void roll_back() noexcept;
  [[nodiscard]] std::int64_t last_row_id() const;

 private:
  sqlite3_stmt* prepared(Sql sql);
  void check(int code) const;

  std::filesystem::path file_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  std::map<const char*, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>> statements_;
};

}  // namespace feedermarket::service
