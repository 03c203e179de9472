#include "service/store/database.hpp"

#include <utility>

#include "feedermarket/errors.hpp"
#include "service/base/disk.hpp"
#include "service/store/schema.hpp"

namespace feedermarket::service {
namespace {

constexpr int kReaders = 8;

// SQLite gives its other files the permissions of this one.
std::filesystem::path existing(const std::filesystem::path& file) {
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
  writer_.run_script("PRAGMA temp_store = MEMORY;");  // Or a savepoint could put offers into a file outside the folder.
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

// A flush takes longer than most changes do. So those that arrive during one share the next.
void Database::write(const Work& work) {
  Job job{work};
  std::unique_lock lock(jobs_mutex_);
  waiting_jobs_.push_back(&job);
  commit_ended_.wait(lock, [&] { return job.is_done || !is_committing_; });
  if (!job.is_done) {
    is_committing_ = true;
    const std::vector<Job*> jobs = std::exchange(waiting_jobs_, {});
    lock.unlock();
    commit_together(jobs);
    lock.lock();
    for (Job* done : jobs) done->is_done = true;
    is_committing_ = false;
    commit_ended_.notify_all();
  }
  if (job.failure) std::rethrow_exception(job.failure);
}

// A job that throws is undone alone. But after an error of its own SQLite may have dropped the whole transaction, so
// then every job fails.
void Database::commit_together(const std::vector<Job*>& jobs) noexcept {
  try {
    in_transaction(writer_, "BEGIN IMMEDIATE", [&](Connection& db) {
      for (Job* job : jobs) {
        db.run("SAVEPOINT job");
        try {
          job->work(db);
        } catch (const WriteError&) {
          throw;
        } catch (...) {
          job->failure = std::current_exception();
          db.run("ROLLBACK TO job");
        }
        db.run("RELEASE job");
      }
    });
  } catch (...) {
    for (Job* job : jobs) job->failure = std::current_exception();
  }
}

}  // namespace feedermarket::service
