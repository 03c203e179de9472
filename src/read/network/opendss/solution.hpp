#pragma once

#include <map>
#include <string>
#include <vector>

#include "read/network/opendss/object.hpp"

namespace feedermarket::readers::dss {

using BasesKv = std::map<std::string, double>;  ///< By bus, line to line.

/// `CalcVoltageBases`: gives each live bus the listed kV that is nearest to its voltage without load. With an empty
/// list it gives that voltage itself.
BasesKv find_bases(const Library& library, const std::vector<double>& listed_kv);

/// `Solve`: runs the controls until none wants to act, which changes the library's taps and capacitors. Returns whether
/// they came to rest.
bool settle_controls(Library& library);

/// The circuit, without the loads that no source reaches. Their names are added to `cut_off`.
Circuit live_circuit(const Library& library, std::vector<std::string>& cut_off);

/// After this, a circuit says which taps the regulators may move.
void mark_regulated_windings(Library& library);

}  // namespace feedermarket::readers::dss
