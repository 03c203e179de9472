#pragma once

#include "service/base/json.hpp"
#include "service/market/call.hpp"

// Opening days and setting their terms, and what anyone may know of them.
namespace feedermarket::service {

Json show_market(const Call& call);
Json list_days(const Call& call);
Json show_day(const Call& call);
Json set_day(const Call& call);
/// Only in a demo.
Json close_gate_now(const Call& call);

Json set_schedule(const Call& call);
Json end_schedule(const Call& call);
/// Opens the days of the schedule's next two gates, if there is a schedule.
void open_scheduled_days(Market& market);

Json show_record(const Call& call);

}  // namespace feedermarket::service
