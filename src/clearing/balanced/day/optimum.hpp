#pragma once

#include "clearing/balanced/day/day_task.hpp"

namespace feedermarket {

/// Solves a task by ever more careful means, until one gives a solution or shows that there is none. Stores may go both
/// ways in one period.
void find_optimum(DayRunner& runner, DayTask& task);

/// Pushes a solution that is a saddle until it leads somewhere cheaper. It is kept if no push does.
void leave_saddle(DayRunner& runner, DayTask& task);

/// Where the solution may be only a local optimum, looks for a cheaper one: off a saddle, and period by period.
void improve_local_optimum(DayRunner& runner, DayTask& task);

/// Makes the solution no dearer than `rival`, which is feasible for the task, or else drops it.
void undercut(DayRunner& runner, DayTask& task, const solver::DaySolution& rival);

}  // namespace feedermarket
