#include "present/model_export.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "conic/cbf.hpp"
#include "present/formats/output_folder.hpp"
#include "present/formats/text_table.hpp"

namespace feedermarket {
namespace {

void write_names(CsvWriter& csv, const conic::Model& model, const conic::CbfFile& cbf) {
  csv.row("kind", "index", "name");
  for (std::size_t k = 0; k < model.variables.size(); ++k) csv.row("variable", k, model.variables[k].name);
  for (std::size_t k = 0; k < cbf.row_names.size(); ++k) csv.row("row", k, cbf.row_names[k]);
  for (std::size_t k = 0; k < cbf.block_names.size(); ++k) csv.row("block", k, cbf.block_names[k]);
}

std::string size_text(const conic::Model& model, const conic::CbfFile& cbf) {
  const auto cones = std::ranges::count(model.constraints, conic::Cone::second_order, &conic::Constraint::cone);
  return counted(model.variables.size(), "variable") + " (" +
         counted(std::ranges::count(model.variables, true, &conic::Variable::integer), "binary", "binaries") + "), " +
         counted(cbf.row_names.size(), "row") + ", " + counted(cones, "second-order cone") + " and " +
         counted(cbf.block_names.size(), "semidefinite block");
}

}  // namespace

std::string write_model(const conic::Model& model, const std::filesystem::path& file) {
  const conic::CbfFile cbf = conic::write_cbf(model);
  const auto names = std::filesystem::path(file).replace_extension(".names.csv");
  OutputFolder out(file.has_parent_path() ? file.parent_path() : ".", file.filename());
  out.file(file.filename().string(), [&](Sink& sink) { sink.put(cbf.text); });
  out.csv(names.filename().string(), [&](CsvWriter& csv) { write_names(csv, model, cbf); });
  out.commit();
  return paragraph(file.string() + " has " + size_text(model, cbf) + ". Their names are in " + names.string() + ".");
}

}  // namespace feedermarket
