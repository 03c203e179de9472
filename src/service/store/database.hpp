#pragma once

#include <condition_variable>
#include <exception>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "service/store/sqlite.hpp"

namespace feedermarket::service {

/// A market's database, for any number of threads. Changes take turns, and readers do not wait for them.
class Database {
 public:
  using Work = std::function<void(Connection&)>;

  /// Makes the file if it is not there, and brings it up to this release's version.
  explicit Database(std::filesystem::path file);

  /// `work` sees the database as it was at one moment. It must not call read() again.
  void read(const Work& work);
  /// When this returns, all of the change is on the disk. If it throws, none of it is made. `work` may run on
  /// the thread of another caller.
  void write(const Work& work);

 private:
  struct Job {
    const Work& work;
    std::exception_ptr failure;
    bool is_done = false;
  };

  void commit_together(const std::vector<Job*>& jobs) noexcept;
  std::unique_ptr<Connection> borrow_reader();
  void give_back(std::unique_ptr<Connection> reader);

  std::filesystem::path file_;
  std::mutex jobs_mutex_;
  std::condition_variable commit_ended_;
  std::vector<Job*> waiting_jobs_;
  bool is_committing_ = false;  ///< Whoever set this has the writer to itself.
  Connection writer_;
  std::mutex readers_mutex_;
  std::condition_variable reader_returned_;
  std::vector<std::unique_ptr<Connection>> idle_readers_;
};

}  // namespace feedermarket::service
