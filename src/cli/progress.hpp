#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "feedermarket/options.hpp"

namespace feedermarket::cli {

/// From now on the first Ctrl-C only makes interrupted() true. The second ends the process.
void catch_interrupt();
bool interrupted();

/// A bar on stderr. It shows only on a terminal, only once the work has lasted a second, and is wiped at the end.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// `done` runs from 0 to 1.
  void show(double done, const std::string& text);
  /// For ClearOptions::on_progress: shows the search's state, and stops the search after Ctrl-C.
  bool operator()(const Progress& progress);

 private:
  struct Drawing;
  std::unique_ptr<Drawing> drawing_;
  std::chrono::steady_clock::time_point next_draw_;
  bool on_terminal_;
};

/// Returns work(options), with a bar for its progress and Ctrl-C to stop it.
template <typename Work>
auto with_progress(ClearOptions options, const Work& work) {
  ProgressBar bar;
  options.on_progress = std::ref(bar);
  catch_interrupt();
  return work(options);
}

}  // namespace feedermarket::cli
