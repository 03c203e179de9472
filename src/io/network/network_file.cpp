#include "io/network/network_file.hpp"

#include "io/network/matpower.hpp"
#include "io/text.hpp"
#include "model/faults.hpp"

namespace feedermarket::io {

Network read_network_file(Files& files, const std::string& name) {
  const std::string extension = extension_of(name);
  if (files.is_folder(name)) return read_network_tables(files, name);
  if (extension == ".dss") {
    refuse(name, "OpenDSS files are not supported yet; give a balanced model as MATPOWER, pandapower or CSV tables");
  }
  const std::string& bytes = files.read(name);
  if (extension == ".m") return matpower_network(run_matlab(decode_text(bytes, name), name), name);
  if (extension == ".mat") return matpower_network(read_mat_file(bytes, name), name);
  if (extension == ".json") return read_pandapower(decode_text(bytes, name), name);
  const std::filesystem::path path(name);
  const std::string stem = lowered(path.stem().string());
  if (stem == "buses" || stem == "lines") return read_network_tables(files, path.parent_path().string());
  refuse(name,
         "this is no kind of network that can be read; give a MATPOWER .m or .mat file, a pandapower .json file, "
         "or a folder with buses.csv and lines.csv");
}

void warn_of_fixed_generators(Network& network, std::string_view name, const std::vector<std::string>& generators) {
  if (generators.empty()) return;
  network.warnings.push_back(
      placed(name, "these generators are fixed injections, which hold no voltage and take no part in the market: " +
                       short_list(generators, 4)));
}

}  // namespace feedermarket::io
