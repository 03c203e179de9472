#include "present/progress.hpp"

#include "base/text.hpp"
#include "model/gap.hpp"

namespace feedermarket {

std::string summary_text(const Progress& progress) {
  std::string text = progress.best_total ? "best " + fixed(*progress.best_total, 2) : "no clearing yet";
  if (progress.bound) text += "  bound " + fixed(*progress.bound, 2);
  if (!progress.best_total || !progress.bound) return text;
  return text + "  gap " + gap_text(relative_gap(*progress.best_total, *progress.bound));
}

std::string summary_text(const StudyProgress& progress) {
  return fmt("{} of {}", progress.done, counted(progress.runs, "day"));
}

}  // namespace feedermarket
