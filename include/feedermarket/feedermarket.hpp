#pragma once

// The whole public interface.
#include "feedermarket/case.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/compare.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/export.hpp"
#include "feedermarket/names.hpp"
#include "feedermarket/network.hpp"
#include "feedermarket/operate.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/power.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/result.hpp"
#include "feedermarket/study.hpp"
#include "feedermarket/study_parts.hpp"
#include "feedermarket/verify.hpp"
#include "feedermarket/write.hpp"
