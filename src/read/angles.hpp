#pragma once

#include <numbers>

namespace feedermarket::readers {

/// One degree, in radians.
inline constexpr double kDegree = std::numbers::pi / 180;

}  // namespace feedermarket::readers
