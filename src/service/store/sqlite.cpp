#include "service/store/sqlite.hpp"

#include <sqlite3.h>

#include "feedermarket/errors.hpp"

namespace feedermarket::service {
namespace {

constexpr int kLongestWaitMs = 10'000;

Row current_row(sqlite3_stmt* statement) {
  Row row;
  for (int column = 0; column < sqlite3_column_count(statement); ++column) {
    const int type = sqlite3_column_type(statement, column);
    if (type == SQLITE_NULL) {
      row.cells.emplace_back(Null());
    } else if (type == SQLITE_INTEGER) {
      row.cells.emplace_back(std::int64_t{sqlite3_column_int64(statement, column)});
    } else {
      const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
      row.cells.emplace_back(std::string(bytes, bytes + sqlite3_column_bytes(statement, column)));
    }
  }
  return row;
}

struct Binder {
  sqlite3_stmt* statement;
  int place;

  int operator()(Null /*value*/) const { return sqlite3_bind_null(statement, place); }
  int operator()(std::int64_t value) const { return sqlite3_bind_int64(statement, place, value); }
  int operator()(std::string_view value) const {
    const char* bytes = value.empty() ? "" : value.data();  // A null pointer would be bound as NULL.
    return sqlite3_bind_text64(statement, place, bytes, value.size(), SQLITE_STATIC, SQLITE_UTF8);
  }
};

}  // namespace

Connection::Connection(const std::filesystem::path& file) : file_(file), handle_(nullptr, sqlite3_close) {
  sqlite3* handle = nullptr;
  const int code = sqlite3_open_v2(file.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  check(code);
  check(sqlite3_busy_timeout(handle, kLongestWaitMs));
}

void Connection::check(int code) const {
  if (code == SQLITE_OK || code == SQLITE_DONE) return;
  throw WriteError(file_.string() + ": " + sqlite3_errmsg(handle_.get()) + "; check the disk's room, and the file");
}

sqlite3_stmt* Connection::prepared(Sql sql) {
  if (const auto known = statements_.find(sql.text); known != statements_.end()) return known->second.get();
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v3(handle_.get(), sql.text, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr));
  statements_.try_emplace(sql.text, statement, sqlite3_finalize);
  return statement;
}

std::vector<Row> Connection::rows(Sql sql, Parameters parameters) {
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared(sql), sqlite3_reset);
  int place = 0;
  for (const auto& parameter : parameters) check(std::visit(Binder{statement.get(), ++place}, parameter));
  std::vector<Row> found;
  int code = sqlite3_step(statement.get());
  for (; code == SQLITE_ROW; code = sqlite3_step(statement.get())) found.push_back(current_row(statement.get()));
  check(code);
  return found;
}

std::optional<Row> Connection::row(Sql sql, Parameters parameters) {
  std::vector<Row> found = rows(sql, parameters);
  return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

std::int64_t Connection::run(Sql sql, Parameters parameters) {
  rows(sql, parameters);
  return sqlite3_changes64(handle_.get());
}

void Connection::run_script(Sql sql) { check(sqlite3_exec(handle_.get(), sql.text, nullptr, nullptr, nullptr)); }

void Connection::roll_back() noexcept {
  if (sqlite3_get_autocommit(handle_.get()) == 0) sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

std::int64_t Connection::last_row_id() const { return sqlite3_last_insert_rowid(handle_.get()); }

}  // namespace feedermarket::service
