#include "read/network/matpower.hpp"

#include <cmath>
#include <unordered_map>

#include "base/faults.hpp"
#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

enum BusColumn { kBusId, kType, kPd, kQd, kGs, kBs, kVm = 7, kBaseKv = 9, kVmax = 11, kVmin };
enum GenColumn { kGenBus, kPg, kQg, kVg = 5, kGenStatus = 7 };
enum BranchColumn { kFrom, kTo, kR, kX, kB, kRateA, kTap = 8, kShift, kStatus };
constexpr double kReferenceBus = 3;
constexpr double kIsolatedBus = 4;

class MatpowerReader {
 public:
  MatpowerReader(const MatpowerFields& fields, const std::string& name) : fields_(fields), name_(name) {}

  NetworkFile read() && {
    const RealMatrix& base = field("baseMVA", 1);
    if (base.size() != 1 || !(base.numbers[0] > 0)) refuse(name_, "baseMVA is not a positive number; give one");
    for (const char* other : {"dcline", "bus3p", "line3p", "busdc"}) {
      if (const auto found = fields_.find(other); found != fields_.end() && found->second.size() > 0) {
        refuse(place(found->second, 0), fmt("the case has mpc.{}, which cannot be modelled; remove it", other));
      }
    }
    read_buses(field("bus", kVmin + 1));
    read_generators(field("gen", kGenStatus + 1));
    read_branches(field("branch", kStatus + 1), base.numbers[0]);
    faults_.throw_if_any();
    if (!stranded_.empty()) {
      network_.warnings.push_back(
          placed(name_, "left out with their buses, which are of type 4: " + short_list(stranded_)));
    }
    return {std::move(network_), std::move(shift_deg_)};
  }

 private:
  [[nodiscard]] const RealMatrix& field(std::string_view key, std::size_t least_columns) const {
    const auto found = fields_.find(key);
    if (found == fields_.end()) refuse(name_, fmt("there is no mpc.{}; give a whole MATPOWER case", key));
    const RealMatrix& matrix = found->second;
    if (!matrix.texts.empty()) refuse(name_, fmt("mpc.{} holds text; give numbers", key));
    if (matrix.rows > 0 && matrix.columns < least_columns) {
      refuse(place(matrix, 0), fmt("mpc.{} has {} columns; give at least {}", key, matrix.columns, least_columns));
    }
    return matrix;
  }

  [[nodiscard]] std::string place(const RealMatrix& matrix, std::size_t row) const {
    return matrix.lines[row] > 0 ? fmt("{}:{}", name_, matrix.lines[row]) : fmt("{}, row {}", name_, row + 1);
  }

  std::string bus_id(const RealMatrix& matrix, std::size_t row, std::size_t column) {
    const double id = matrix.at(row, column);
    if (!(std::abs(id) < 1e15) || id != std::floor(id)) {
      faults_.add(place(matrix, row), fmt("bus {} is not a whole number; correct it", id));
    }
    return fmt("{:.0f}", id);
  }

  bool in_service(const RealMatrix& matrix, std::size_t row, std::size_t column) {
    if (std::isnan(matrix.at(row, column))) faults_.add(place(matrix, row), "the status is NaN; give 1 or 0");
    return matrix.at(row, column) > 0;
  }

  void read_buses(const RealMatrix& rows) {
    check_limit(name_, rows.rows, kMostBuses, "buses");
    const auto names = fields_.find("bus_name");
    const bool named = names != fields_.end() && names->second.texts.size() == rows.rows;
    for (std::size_t i = 0; i < rows.rows; ++i) {
      Bus& bus = network_.buses.emplace_back(Bus{.id = bus_id(rows, i, kBusId),
                                                 .name = named ? std::string(trimmed(names->second.texts[i])) : "",
                                                 .kv = rows.at(i, kBaseKv),
                                                 .load_p_mw = rows.at(i, kPd),
                                                 .load_q_mvar = rows.at(i, kQd),
                                                 .shunt_g_mw = rows.at(i, kGs),
                                                 .shunt_b_mvar = rows.at(i, kBs),
                                                 .v_min_pu = rows.at(i, kVmin),
                                                 .v_max_pu = rows.at(i, kVmax),
                                                 .source = place(rows, i)});
      const double type = rows.at(i, kType);
      if (type != 1 && type != 2 && type != kReferenceBus && type != kIsolatedBus) {
        faults_.add(bus.source, fmt("bus {} has type {}; give 1, 2, 3 or 4", bus.id, type));
      }
      if (type == kReferenceBus) bus.root_v_pu = rows.at(i, kVm);
      if (type == kIsolatedBus && (bus.load_p_mw != 0 || bus.load_q_mvar != 0)) {
        stranded_.push_back(fmt("{:g} MW of load at bus {}", bus.load_p_mw, bus.id));
        bus.load_p_mw = bus.load_q_mvar = 0;
      }
      buses_[bus.id] = {.index = i, .isolated = type == kIsolatedBus};
    }
  }

  void read_generators(const RealMatrix& rows) {
    check_limit(name_, rows.rows, kMostBuses, "generators");
    std::vector<std::string> fixed;
    for (std::size_t i = 0; i < rows.rows; ++i) {
      if (!in_service(rows, i, kGenStatus)) continue;
      const std::string id = bus_id(rows, i, kGenBus);
      const auto found = buses_.find(id);
      if (found == buses_.end()) {
        faults_.add(place(rows, i), fmt("a generator is at bus {}, which is not in the network; correct the id", id));
        continue;
      }
      Bus& bus = network_.buses[found->second.index];
      if (found->second.isolated) {
        stranded_.push_back(fmt("a generator at bus {}", id));
        continue;
      }
      // As in MATPOWER, the first generator at a substation takes up the balance, and the last sets its voltage.
      const bool is_first = bus.root_v_pu && !found->second.fed;
      if (bus.root_v_pu && !is_first && *bus.root_v_pu != rows.at(i, kVg)) {
        network_.warnings.push_back(
            placed(place(rows, i), fmt("the generators at bus {} differ in Vg, so the last holds", id)));
      }
      if (bus.root_v_pu) bus.root_v_pu = rows.at(i, kVg);
      found->second.fed = true;
      if (is_first) continue;
      bus.generation_p_mw += rows.at(i, kPg);
      bus.generation_q_mvar += rows.at(i, kQg);
      fixed.push_back(fmt("{:g} MW at bus {}", rows.at(i, kPg), id));
    }
    warn_of_fixed_generators(network_, name_, fixed);
    for (const Bus& bus : network_.buses) {
      if (!bus.root_v_pu || buses_[bus.id].fed) continue;
      network_.warnings.push_back(placed(
          bus.source,
          fmt("substation bus {} has no generator in service, so it is held at its Vm, {:g}", bus.id, *bus.root_v_pu)));
    }
  }

  void read_branches(const RealMatrix& rows, double base_mva) {
    check_limit(name_, rows.rows, kMostLines, "lines");
    for (std::size_t i = 0; i < rows.rows; ++i) {
      Line line{.from = bus_id(rows, i, kFrom),
                .to = bus_id(rows, i, kTo),
                .r_pu = rows.at(i, kR) / base_mva,
                .x_pu = rows.at(i, kX) / base_mva,
                .b_pu = rows.at(i, kB) * base_mva,
                .tap = rows.at(i, kTap) == 0 ? 1 : rows.at(i, kTap),
                .s_max_mva = rows.at(i, kRateA) == 0 ? kNoLimit : rows.at(i, kRateA),
                .source = place(rows, i)};
      line.in_service = in_service(rows, i, kStatus) && !buses_[line.from].isolated && !buses_[line.to].isolated;
      if (rows.at(i, kShift) != 0) shift_deg_[i] = rows.at(i, kShift);
      network_.lines.push_back(std::move(line));
    }
  }

  struct BusState {
    std::size_t index = 0;
    bool isolated = false;
    bool fed = false;  // Its substation's generator has been met.
  };

  const MatpowerFields& fields_;
  const std::string& name_;
  Network network_;
  PhaseShifts shift_deg_;
  std::vector<std::string> stranded_;
  std::unordered_map<std::string, BusState> buses_;
  Faults faults_;
};

}  // namespace

NetworkFile matpower_network(const MatpowerFields& fields, const std::string& name) {
  return MatpowerReader(fields, name).read();
}

}  // namespace feedermarket::readers
