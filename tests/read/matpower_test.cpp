#include "read/network/matpower.hpp"

#include <matio.h>

#include "powerflow/power_flow.hpp"
#include "read/files.hpp"
#include "read/text.hpp"
#include "support/inputs.hpp"

namespace feedermarket::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

Series evaluated(const std::string& code) { return readers::run_matlab(code, "x.m").at("x").numbers; }

TEST(Matlab, ExpressionsMeanWhatTheyDoInMatlab) {
  const std::vector<std::pair<std::string, Series>> programs{
      {"mpc.x = [1 -2, 3 - 1 +4 (5)];", {1, -2, 2, 4, 5}},
      {"mpc.x = [-2^2, 2^-1, 2^3^2, 8/2/2, 1./[2 4]];", {-4, 0.5, 64, 2, 0.5, 0.25}},
      {"a = [1 2; 3 4]'; mpc.x = a(end, :) .* a(:, 1)';", {2, 8}},
      {"mpc.x = 1:2:7; mpc.x(mpc.x > 3) = 0; mpc.x(end + 1) = numel(mpc.x);", {1, 3, 0, 0, 4}},
      {"mpc.x = [1 2\n3 4 % a comment\n5 ...\n6]; mpc.x(2, :) = [];", {1, 5, 2, 6}},
      {"function s = f\n%{\ns.x = 1;\n%}\n[~, PV] = idx_bus; define_constants\ns.x = [PV ANGMIN PC1 sqrt(VMAX + "
       "4)];\nend",
       {2, 12, 11, 4}},
  };
  for (const auto& [code, values] : programs) EXPECT_EQ(evaluated(code), values) << code;
}

TEST(Matlab, OtherStatementsAreRefusedByLine) {
  const std::vector<std::pair<std::string, std::string>> programs{
      {"a = 1;\nmpc = my_edits(mpc);", "x.m:2: cannot run \"mpc = my_edits(mpc);\": my_edits is not known"},
      {"a = 1;\n\nfor k = 1:3", "x.m:3: cannot run \"for k = 1:3\""},
      {"a = [1 2\n3];", "the row on line 2 has 1 values"},
      {"a = [1 2; 3 4]; b = a * a;", "write .*"},
      {"a = [1 2]; b = a(3);", "index 3 is past the end"},
      {"a = " + std::string(100, '(') + "1", "nests deeper than 64"},
      {"a = zeros(1e5, 1e5);", "past the limit"},
  };
  for (const auto& program : programs)
    EXPECT_THAT(refusal([&] { return evaluated(program.first); }), HasSubstr(program.second));
}

using NetworkTest = Inputs;

void save_mat(const std::filesystem::path& path, readers::MatpowerFields fields, mat_ft version) {
  const std::array<const char*, 5> names{"baseMVA", "bus", "gen", "branch", nullptr};
  std::array<std::size_t, 2> size{1, 1};
  matvar_t* mpc = Mat_VarCreateStruct2("mpc", 2, size.data(), names.data());
  for (std::size_t k = 0; k < 4; ++k) {
    readers::RealMatrix& matrix = fields.at(names[k]);
    size = {matrix.rows, matrix.columns};
    Mat_VarSetStructFieldByName(
        mpc, names[k], 0, Mat_VarCreate(nullptr, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, size.data(), matrix.numbers.data(), 0));
  }
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version);
  Mat_VarWrite(file, mpc, MAT_COMPRESSION_ZLIB);
  Mat_VarFree(mpc);
  Mat_Close(file);
}

TEST_F(NetworkTest, MatpowerFilesAreConvertedToOneMva) {
  const std::string code =
      readers::read_file(FEEDERMARKET_SOURCE_DIR "/fuzz/seeds/matlab/units.m") +
      "mpc.gen(2, :) = [2 0.1 0 0 0 1 1 1]; mpc.gen(1, VG) = 1.03; mpc.branch(1, [BR_B TAP]) = [0.01 1.05];";
  write("a.m", code);
  save_mat(path("v5.mat"), readers::run_matlab(code, ""), MAT_FT_MAT5);
  save_mat(path("v73.mat"), readers::run_matlab(code, ""), MAT_FT_MAT73);
  for (const char* file : {"a.m", "v5.mat", "v73.mat"}) {
    const Network network = read_network(path(file));
    EXPECT_EQ(network.buses.at(0).root_v_pu, 1.03) << file;
    EXPECT_EQ(network.buses.at(1).load_p_mw, 0.4);
    EXPECT_EQ(network.buses[1].generation_p_mw, 0.1);
    EXPECT_EQ(network.lines.at(0).r_pu, 0.05);
    EXPECT_EQ(network.lines[0].b_pu, 0.1);
    EXPECT_EQ(network.lines[0].tap, 1.05);
    EXPECT_THAT(network.warnings, ElementsAre(HasSubstr("fixed injections")));
  }
  EXPECT_EQ(read_network(path("a.m")).buses[1].name, "Bob's");
  const std::string whole = readers::read_file(path("v5.mat"));
  for (const std::string& bytes : {std::string("not a matrix"), whole.substr(0, whole.size() - 9)}) {
    write("bad.mat", bytes);
    EXPECT_THAT(refusal([&] { return read_network(path("bad.mat")); }), HasSubstr("bad.mat: this is not a MATLAB"));
  }
}

const std::string kThreeBuses = R"(mpc.baseMVA = 1;
mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 1 1 0 0 0 1 1 0 10 1 1.1 0.9; 3 1 0.5 0 0 0 1 1 0 10 1 1.1 0.9];
mpc.gen = [1 0 0 9 -9 1.02 1 1];
mpc.branch = [1 2 0.01 0.02 0 0 0 0 1 30 1; 2 3 0.01 0.02 0 0 0 0 0 0 1];
)";

TEST_F(NetworkTest, MatpowersIsolatedBusesAndSlackGeneratorsMeanWhatTheyDoThere) {
  write("a.m", kThreeBuses + "mpc.bus(3, 2) = 4; mpc.gen(2, :) = [1 0.2 0 9 -9 1.05 1 1];");
  const Network network = read_network(path("a.m"));
  EXPECT_EQ(network.buses[0].root_v_pu, 1.05);
  EXPECT_EQ(network.buses[0].generation_p_mw, 0.2);
  EXPECT_THAT(network.warnings, Contains(HasSubstr("of type 4: 0.5 MW of load at bus 3")));
  EXPECT_EQ(flow_of_network(network).buses.size(), 2);
}

TEST_F(NetworkTest, ParallelLinesNeedOneShift) {
  const auto with_branch = [&](const std::string& row, const std::vector<std::string>& overrides) {
    write("a.m", kThreeBuses + fmt("mpc.branch(3, :) = [{}];", row));
    std::vector<std::string> all = overrides;
    all.emplace_back("network.file=a.m");
    return load_fault("price = 1", {.overrides = all});
  };
  EXPECT_THAT(with_branch("1 2 0.01 0.02 0 0 0 0 1 35 1", {}), HasSubstr("shifts the phase by 35 degrees"));
  EXPECT_THAT(refusal([&] { return read_network(path("a.m")); }), HasSubstr("shifts the phase"));
  EXPECT_THAT(with_branch("2 1 0.01 0.02 0 0 0 0 1 30 1", {}), HasSubstr("by -30"));
  EXPECT_EQ(with_branch("2 1 0.01 0.02 0 0 0 0 1 330 1", {}), "it was accepted");
  EXPECT_EQ(with_branch("1 2 0.01 0.02 0 0 0 0 1 35 0", {}), "it was accepted");
  EXPECT_THAT(with_branch("1 2 0.01 0.02 0 0 0 0 1 35 0", {"network.line.1-2.in_service=true"}), HasSubstr("shifts"));
}

TEST_F(NetworkTest, OpeningALineGivesOneErrorThatNamesIt) {
  write("net/lines.csv", "from,to,r_ohm,x_ohm,in_service\n1,2,1,2,yes\n2,3,1,1,yes\n1,3,1,1,no\n");
  EXPECT_EQ(
      load_fault("price = 1", {.overrides = {"network.line.1-2.in_service=false"}}),
      "net/buses.csv:3: bus 2 (Bus 3) has load but is cut off from every substation, with 1 more bus; put line 1-2 "
      "in service again, or close another line to it");
}

}  // namespace
}  // namespace feedermarket::test
