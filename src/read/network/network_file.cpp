#include "read/network/network_file.hpp"

#include <cmath>

#include "base/faults.hpp"
#include "model/feeder.hpp"
#include "model/topology.hpp"
#include "read/network/matpower.hpp"
#include "read/network/opendss/script.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

constexpr double kFullTurnDeg = 360;
constexpr double kSameShiftDeg = 1e-6;

Network checked(NetworkFile file) {
  refuse_unequal_shifts(file.network, file.shift_deg);
  return std::move(file.network);
}

}  // namespace

NetworkFile open_network_file(Files& files, const std::string& name) {
  const std::string extension = extension_of(name);
  if (files.is_folder(name)) return {read_network_tables(files, name)};
  if (extension == ".dss") return {read_opendss(files, name)};
  const std::string& bytes = files.read(name);
  if (extension == ".m") return matpower_network(run_matlab(decode_text(bytes, name), name), name);
  if (extension == ".mat") return matpower_network(read_mat_file(bytes, name), name);
  if (extension == ".json") return open_pandapower(decode_text(bytes, name), name);
  const std::filesystem::path path(name);
  const std::string stem = lowered(path.stem().string());
  if (stem == "buses" || stem == "lines") return {read_network_tables(files, path.parent_path().string())};
  refuse(name,
         "this is no kind of network that can be read; give a MATPOWER .m or .mat file, a pandapower .json file, an "
         "OpenDSS .dss file, "
         "or a folder with buses.csv and lines.csv");
}

Network read_network_file(Files& files, const std::string& name) { return checked(open_network_file(files, name)); }

Network read_pandapower(std::string_view json, const std::string& name) { return checked(open_pandapower(json, name)); }

void refuse_unequal_shifts(const Network& network, const PhaseShifts& shift_deg) {
  if (shift_deg.empty()) return;
  const std::vector<Link> links = couple_buses(network, index_of_buses(network)).links;
  const auto shift_of = [&](std::size_t k) { return shift_deg.contains(k) ? shift_deg.at(k) : 0; };
  std::map<std::pair<int, int>, std::size_t> first_between;
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (links[k].from < 0) continue;
    const std::size_t first = first_between.emplace(std::minmax(links[k].from, links[k].to), k).first->second;
    const double first_deg = links[first].from == links[k].from ? shift_of(first) : 0 - shift_of(first);
    if (first == k || std::abs(std::remainder(shift_of(k) - first_deg, kFullTurnDeg)) <= kSameShiftDeg) continue;
    refuse(network.lines[k].source,
           fmt("{} shifts the phase by {:g} degrees, and its parallel at {} by {:g}, so current would circulate; give "
               "both one shift, or take one out of service",
               describe(network.lines[k]), shift_of(k), network.lines[first].source, first_deg));
  }
}

void warn_of_fixed_generators(Network& network, std::string_view name, const std::vector<std::string>& generators) {
  if (generators.empty()) return;
  network.warnings.push_back(
      placed(name, "these generators are fixed injections, which hold no voltage and take no part in the market: " +
                       short_list(generators, 4)));
}

}  // namespace feedermarket::readers
