#include <limits>

#include "analysis/study/tally.hpp"
#include "feedermarket/names.hpp"
#include "model/participants/kinds.hpp"
#include "present/study/study.hpp"

namespace feedermarket::studies {
namespace {

constexpr double kEmpty = std::numeric_limits<double>::quiet_NaN();

void write_days(CsvWriter& csv, const Finished& study) {
  csv.row("date", "scenario", "draw", "periods", "status", "total", "gap", "bound", "generation", "carbon", "deviation",
          "loads_pay", "loads_pay_without_conditions", "retailers_receive", "surplus", "mean_wholesale_price",
          "load_mwh", "import_mwh", "retailers_mwh", "loss_mwh", "left_out", "slack_cone_periods", "reason", "uplift",
          "flexibility", "lost_load", "storage_receives", "flexible_loads_pay", "shed_mwh", "gap_if_global");
  study.each(0, study.plan.runs(), [&](const Run& run, const DayRecord& record) {
    const DayFigures& day = record.figures;
    const Objective& cost = day.objective;
    const Settlement& money = day.settlement;
    double sold_mwh = 0;
    double left_out = 0;
    for (const RetailerDay& retailer : record.retailers) {
      sold_mwh += retailer.energy_mwh;
      left_out += retailer.admitted() ? 0 : 1;
    }
    csv.cell(date_text(run));
    for (const int count : {run.scenario + 1, run.draw, static_cast<int>(day.periods)}) csv.cell(count);
    csv.cell(record.status);
    for (const double figure : {cost.total, cost.gap, cost.bound, cost.generation, cost.carbon, cost.deviation,
                                money.loads_pay, money.loads_pay_without_conditions, money.retailers_receive,
                                money.surplus, day.wholesale_price_hours / day.hours, day.load_mwh, day.import_mwh,
                                sold_mwh, day.loss_mwh, left_out, day.slack_cone_periods}) {
      csv.cell(record.cleared() ? figure : kEmpty);
    }
    csv.cell(record.reason);
    for (const double figure : {money.uplift, cost.flexibility, cost.lost_load, money.storage_receives,
                                money.flexible_loads_pay, day.shed_mwh, cost.gap_if_global.value_or(kEmpty)})
      csv.cell(record.cleared() ? figure : kEmpty);
    csv.end_row();
  });
}

void write_retailer_days(CsvWriter& csv, const Finished& study) {
  csv.row("date", "scenario", "draw", "name", "admitted", "reason", "energy_mwh", "available_mwh", "revenue",
          "required_revenue", "uplift", "curtailed_by_network_mwh", "curtailed_by_price_mwh", "left_out_mwh");
  study.each(0, study.plan.runs(), [&](const Run& run, const DayRecord& record) {
    const std::vector<Roster::Seller>& retailers = study.plan.scenarios()[run.scenario].roster->retailers;
    for (std::size_t i = 0; i < record.retailers.size(); ++i) {
      const RetailerDay& day = record.retailers[i];
      csv.row(date_text(run), run.scenario + 1, run.draw, retailers.at(i).name, day.admitted(), name_of(day.reason),
              day.energy_mwh, day.available_mwh, day.revenue, day.required_revenue, day.uplift,
              day.curtailed_by_network_mwh, day.curtailed_by_price_mwh, day.left_out_mwh());
    }
  });
}

void write_flexible_days(CsvWriter& csv, const Finished& study) {
  csv.row("date", "scenario", "draw", "name", "kind", "bus", "taken_mwh", "supplied_mwh", "receives");
  study.each(0, study.plan.runs(), [&](const Run& run, const DayRecord& record) {
    for (const StudyFlexibleParty& party : record.flexible_parties) {
      csv.row(date_text(run), run.scenario + 1, run.draw, party.name, party.kind, party.bus, party.taken_mwh,
              party.supplied_mwh, party.receives);
    }
  });
}

// One calendar year of one scenario, or as much of it as the study covers.
struct Year {
  int scenario;  // From 1.
  std::optional<int> number;
  const Scenario& inputs;
  const Tally& tally;
  int draws;
};

void for_each_year(const Finished& study, const std::function<void(const Year&)>& visit) {
  const Plan& plan = study.plan;
  const auto year_of = [&](std::int64_t index) {
    const Run run = plan.run(index);
    return std::pair(run.scenario, run.date ? std::optional(readers::to_civil(*run.date).year) : std::nullopt);
  };
  for (std::int64_t first = 0, end = 0; first < plan.runs(); first = end) {
    while (end < plan.runs() && year_of(end) == year_of(first)) ++end;
    const auto [scenario, year] = year_of(first);
    Tally tally(plan.scenarios()[scenario], plan.draws_per_day());
    study.each(first, end, [&](const Run& run, const DayRecord& record) { tally.add(run, record); });
    visit({scenario + 1, year, plan.scenarios()[scenario], tally, plan.draws_per_day()});
  }
}

void write_retailers(CsvWriter& csv, const Finished& study) {
  csv.row("scenario", "year", "name", "bus", "days_cleared", "energy_mwh", "available_mwh", "curtailed_mwh", "revenue",
          "revenue_per_mwh", "days_left_out", "days_paradoxically_rejected", "chance_left_out", "daily_revenue_sd",
          "revenue_least", "revenue_p5", "revenue_median", "revenue_p95", "revenue_most", "uplift",
          "curtailed_by_network_mwh", "curtailed_by_price_mwh", "left_out_mwh");
  for_each_year(study, [&](const Year& year) {
    const ScenarioOutcome sums = year.tally.outcome();
    for (const StudyRetailer& r : sums.retailers) {
      const Spread& spread = r.revenue_over_draws;
      csv.row(year.scenario, year.number, r.name, r.bus, static_cast<double>(sums.cleared) / year.draws, r.energy_mwh,
              r.available_mwh, std::max(r.available_mwh - r.energy_mwh, 0.0), r.revenue, r.revenue / r.energy_mwh,
              r.days_left_out, r.days_paradoxically_rejected, r.chance_left_out, r.daily_revenue_sd, spread.least,
              spread.p5, spread.median, spread.p95, spread.most, r.uplift, r.curtailed_by_network_mwh,
              r.curtailed_by_price_mwh, r.left_out_mwh);
    }
  });
}

void write_flexible_parties(CsvWriter& csv, const Finished& study) {
  csv.row("scenario", "year", "name", "kind", "bus", "taken_mwh", "supplied_mwh", "receives");
  for_each_year(study, [&](const Year& year) {
    const ScenarioOutcome sums = year.tally.outcome();
    for (const StudyFlexibleParty& party : sums.flexible_parties) {
      csv.row(year.scenario, year.number, party.name, party.kind, party.bus, party.taken_mwh, party.supplied_mwh,
              party.receives);
    }
  });
}

void write_buses(CsvWriter& csv, const Finished& study) {
  csv.row("scenario", "year", "bus", "name", "load_mwh", "loads_pay", "dlmp", "dlmp_energy", "dlmp_loss",
          "dlmp_congestion", "dlmp_voltage", "v_min_pu", "v_max_pu", "hours_at_v_min", "hours_at_v_max");
  for_each_year(study, [&](const Year& year) {
    const double hours = year.tally.outcome().hours * year.draws;
    for (std::size_t j = 0; j < year.tally.buses().size() && hours > 0; ++j) {
      const Roster::ConnectedBus& bus = year.inputs.roster->buses[j];
      const BusDay& b = year.tally.buses()[j];
      csv.row(year.scenario, year.number, bus.id, bus.name, b.load_mwh / year.draws, b.loads_pay / year.draws,
              b.dlmp / hours, b.dlmp_energy / hours, b.dlmp_loss / hours, b.dlmp_congestion / hours,
              b.dlmp_voltage / hours, b.v_min_pu, b.v_max_pu, b.hours_at_v_min / year.draws,
              b.hours_at_v_max / year.draws);
    }
  });
}

void write_limits(CsvWriter& csv, const Finished& study) {
  csv.row("scenario", "year", "limit", "hours", "worth", "worth_unit");
  const std::string money = study.plan.currency().empty() ? "money" : study.plan.currency();
  for_each_year(study, [&](const Year& year) {
    const ScenarioOutcome sums = year.tally.outcome();
    for (const StudyLimit& limit : sums.limits)
      csv.row(year.scenario, year.number, limit.name, limit.hours, limit.worth, money + " per " + limit.unit);
  });
}

void write_easings(CsvWriter& csv, const Finished& study) {
  csv.row("scenario", "year", "limit", "step", "unit", "days", "days_measured", "saving", "saving_error", "loads_save");
  for_each_year(study, [&](const Year& year) {
    const ScenarioOutcome sums = year.tally.outcome();
    for (const StudyEasing& easing : sums.easings) {
      const auto if_measured = [&](double amount) { return easing.days_measured > 0 ? amount : kEmpty; };
      csv.row(year.scenario, year.number, easing.name, easing.step, easing.unit, easing.days, easing.days_measured,
              if_measured(easing.saving), if_measured(easing.saving_error), if_measured(easing.loads_save));
    }
  });
}

void write_scenarios(CsvWriter& csv, const Plan& plan, const StudyOutcome& outcome) {
  csv.row("scenario", "settings", "cleared", "optimal", "failed", "hours", "total", "loads_pay",
          "loads_pay_without_conditions", "retailers_receive", "gap_median", "gap_p95", "gap_most", "clear_with",
          "uplift", "storage_receives", "flexible_loads_pay", "shed_mwh");
  for (int k = 0; k < std::ssize(outcome.scenarios); ++k) {
    const ScenarioOutcome& s = outcome.scenarios[k];
    const std::string arguments = plan.clear_arguments(k);
    csv.row(k + 1, label_of(s), s.cleared, s.optimal, s.failed, s.hours, s.total, s.loads_pay,
            s.loads_pay_without_conditions, s.retailers_receive, s.gap.median, s.gap.p95, s.gap.most,
            plan.case_name() + (arguments.empty() ? "" : " ") + arguments, s.uplift, received_by(s, StorageKind::kName),
            0 - received_by(s, FlexibleLoadKind::kName), s.shed_mwh);
  }
}

void write_inputs(JsonWriter& json, const Plan& plan, const StudyOutcome& outcome) {
  json.object([&] {
    json.field("format", 1);
    json.field("name", outcome.name);
    json.field("currency", outcome.currency);
    json.field("from", outcome.from);
    json.field("to", outcome.to);
    json.field("days", outcome.days);
    json.field("draws", outcome.draws);
    json.field("overrides", outcome.origin.overrides);
    json.field("sweeps", plan.options().sweeps);
    json.field("audited", plan.options().audit);
    json.key("files").objects(outcome.origin.files, [&](const InputFile& file) {
      json.field("path", file.path);
      json.field("sha256", file.sha256);
    });
    json.field("warnings", outcome.warnings);
    json.field("easing", plan.options().easing);
  });
}

}  // namespace

void write_documents(Documents& out, const Finished& study, const StudyOutcome& outcome) {
  out.json("study.json", [&](JsonWriter& json) { write_inputs(json, study.plan, outcome); });
  out.csv("days.csv", [&](CsvWriter& csv) { write_days(csv, study); });
  out.csv("retailer_days.csv", [&](CsvWriter& csv) { write_retailer_days(csv, study); });
  out.csv("scenarios.csv", [&](CsvWriter& csv) { write_scenarios(csv, study.plan, outcome); });
  out.csv("yearly_retailers.csv", [&](CsvWriter& csv) { write_retailers(csv, study); });
  out.csv("yearly_buses.csv", [&](CsvWriter& csv) { write_buses(csv, study); });
  out.csv("yearly_limits.csv", [&](CsvWriter& csv) { write_limits(csv, study); });
  out.csv("yearly_easings.csv", [&](CsvWriter& csv) { write_easings(csv, study); });
  out.csv("flexible_days.csv", [&](CsvWriter& csv) { write_flexible_days(csv, study); });
  out.csv("yearly_flexible.csv", [&](CsvWriter& csv) { write_flexible_parties(csv, study); });
  if (const std::string_view text = study.plan.unsaved_case(); !text.empty())
    out.file(study.plan.case_name(), [&](Sink& sink) { sink.put(text); });
  if (study.plan.options().write.report) out.file("study.html", [&](Sink& sink) { write_page(sink, study, outcome); });
}

}  // namespace feedermarket::studies
