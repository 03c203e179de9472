#include "misdp/export.hpp"

#include <algorithm>

#include "conic/cbf.hpp"
#include "feedermarket/errors.hpp"
#include "output/output_folder.hpp"
#include "output/text.hpp"

namespace feedermarket::misdp {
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

std::string export_model(const Case& market_case, Form form, ClearOptions options, const std::filesystem::path& file) {
  if (file.extension() != ".cbf") {
    throw InputError(file.string() + ": solvers know the format by its name; give a file that ends in .cbf");
  }
  options.conditions = options.conditions && form == Form::misdp;
  const Day day(market_case);
  const SingleLevel built(day, choices_of(day, options), form);
  const conic::CbfFile cbf = conic::write_cbf(built.model);
  const auto names = std::filesystem::path(file).replace_extension(".names.csv");
  OutputFolder out(file.has_parent_path() ? file.parent_path() : ".", file.filename());
  out.file(file.filename(), [&](Sink& sink) { sink.put(cbf.text); });
  out.csv(names.filename(), [&](CsvWriter& csv) { write_names(csv, built.model, cbf); });
  out.commit();
  return paragraph(file.string() + " has " + size_text(built.model, cbf) + ". Their names are in " + names.string() +
                   ".");
}

}  // namespace feedermarket::misdp
