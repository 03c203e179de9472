#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "feedermarket/network.hpp"

// Lets the Python package pickle a network. Not part of the stable interface.
namespace feedermarket::detail {

/// As case.json holds it.
std::string circuit_text(const Circuit& circuit);
/// Throws InputError if the text is damaged.
std::shared_ptr<const Circuit> parse_circuit(std::string_view text);

}  // namespace feedermarket::detail
