#include "service/store/database.hpp"

#include "service/base/disk.hpp"
#include "service/store/schema.hpp"

namespace feedermarket::service {
namespace {

constexpr int kReaders = 8;

// SQLite gives its other files the permissions of this one.
const std::filesystem::path& existing(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) write_private_file(file, "");
  return file;
}

void in_transaction(Connection& connection, Sql begin, const Database::Work& work) {
  try {
    connection.run(begin);
    work(connection);
    connection.run("COMMIT");
  } catch (...) {
    connection.roll_back();
    throw;
  }
}

}  // namespace

Database::Database(std::filesystem::path file) : file_(std::move(file)), writer_(existing(file_)) {
  check_version(writer_, file_);
  // FULL flushes the log at each commit, so that what was acknowledged also outlives a loss of power.
  writer_.run_script("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;");
  write(migrate);
  for (int k = 0; k < kReaders; ++k) {
    idle_readers_.push_back(std::make_unique<Connection>(file_));
    idle_readers_.back()->run_script("PRAGMA query_only = ON;");
  }
}

std::unique_ptr<Connection> Database::borrow_reader() {
  std::unique_lock lock(readers_mutex_);
  reader_returned_.wait(lock, [&] { return !idle_readers_.empty(); });
  std::unique_ptr<Connection> reader = std::move(idle_readers_.back());
  idle_readers_.pop_back();
  return reader;
}

void Database::give_back(std::unique_ptr<Connection> reader) {
  const std::scoped_lock lock(readers_mutex_);
  idle_readers_.push_back(std::move(reader));
  reader_returned_.notify_one();
}

void Database::read(const Work& work) {
  std::unique_ptr<Connection> reader = borrow_reader();
  try {
    in_transaction(*reader, "BEGIN", work);
  } catch (...) {
    give_back(std::move(reader));
    throw;
  }
  give_back(std::move(reader));
}

void Database::write(const Work& work) {
  const std::scoped_lock lock(writer_mutex_);
  in_transaction(writer_, "BEGIN IMMEDIATE", work);
}

}  // namespace feedermarket::service
