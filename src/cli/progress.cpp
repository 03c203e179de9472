#include "cli/progress.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <indicators/progress_bar.hpp>
#include <iostream>
#include <sstream>
#include <system_error>

#include "feedermarket/write.hpp"

namespace feedermarket::cli {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

std::atomic<bool> interrupt_seen = false;

void on_interrupt(int /*signal*/) {
  interrupt_seen = true;
  constexpr std::string_view kNotice = "\nStopping with the best so far. Press Ctrl-C again to abort.\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, kNotice.data(), kNotice.size());
}

}  // namespace

void catch_interrupt() {
  struct sigaction action{};
  action.sa_handler = on_interrupt;
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  if (::sigaction(SIGINT, &action, nullptr) != 0) throw std::system_error(errno, std::generic_category(), "sigaction");
}

bool interrupted() { return interrupt_seen; }

// The library pads to the width of stdout, which may be a file. So it draws here, and we trim the line.
struct ProgressBar::Drawing {
  std::ostringstream line;
  indicators::ProgressBar bar{indicators::option::BarWidth{16}, indicators::option::ShowPercentage{true},
                              indicators::option::Stream{line}};
};

ProgressBar::ProgressBar() : next_draw_(Clock::now() + 1s), on_terminal_(::isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (drawing_) std::cerr << "\r\033[K" << std::flush;
}

void ProgressBar::show(double done, const std::string& text) {
  if (!on_terminal_ || Clock::now() < next_draw_) return;
  next_draw_ = Clock::now() + 100ms;
  if (!drawing_) drawing_ = std::make_unique<Drawing>();
  drawing_->line.str("");
  drawing_->bar.set_progress(static_cast<std::size_t>(std::clamp(100 * done, 0.0, 99.0)));
  std::string line = drawing_->line.str();
  line.erase(line.find_last_not_of(" \r\n") + 1);
  std::cerr << "\r" + line + "  " + text + "\033[K" << std::flush;
}

bool ProgressBar::operator()(const Progress& progress) {
  if (on_terminal_) show(progress.work_done, summary(progress));
  return !interrupted();
}

}  // namespace feedermarket::cli
