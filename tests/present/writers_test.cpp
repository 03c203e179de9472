#include <gmock/gmock.h>
#include <sys/resource.h>

#include <array>
#include <charconv>
#include <cmath>
#include <csignal>
#include <random>

#include "base/text.hpp"
#include "feedermarket/errors.hpp"
#include "present/formats/output_folder.hpp"
#include "support/scratch.hpp"

namespace feedermarket {
namespace {

using test::Scratch;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Files = std::map<std::string, std::string>;

TEST(JsonWriter, NestsAndWritesTheShortestExactNumbers) {
  Sink sink;
  JsonWriter json(sink);
  json.object([&] {
    json.field("x", std::vector{0.1, -0.0, 1e-300, 0.1 + 0.2, std::nan("")});
    json.field("flags", std::vector{true, false});
    json.key("none").array([] {});
    json.key("rows").objects(std::vector{7}, [&](int n) { json.field("n", n); });
  });
  EXPECT_EQ(sink.text(), R"({
  "x": [0.1,0,1e-300,0.30000000000000004,null],
  "flags": [true,false],
  "none": [],
  "rows": [
    {
      "n": 7
    }
  ]
}
)");
}

TEST(Sink, WritesEveryNumberAsTheStandardLibraryDoes) {
  std::mt19937_64 random(1);  // NOLINT(bugprone-random-generator-seed): the test must repeat
  const auto check = [](double number) {
    Sink sink;
    sink.put_number(number);
    std::array<char, 32> expected{};
    return sink.text() == std::string(expected.data(), std::to_chars(expected.begin(), expected.end(), number).ptr);
  };
  for (int digits = 1; digits <= 17; ++digits) {
    for (int exponent = -22; exponent <= 17; ++exponent) {
      for (int k = 0; k < 30; ++k) {
        const std::string text = k == 0 ? "1" : std::to_string(random() | 1ULL << 63).substr(k % 3, digits) + "1";
        const double number = std::stod(text + "e" + std::to_string(exponent));
        for (const double near : {number, -number, std::nextafter(number, 0), std::nextafter(number, INFINITY)})
          ASSERT_TRUE(check(near)) << std::hexfloat << near;
      }
    }
  }
}

TEST(CsvWriter, KeepsTheOrderOfALongRow) {
  Sink sink;
  CsvWriter csv(sink);
  std::string expected;
  for (int k = 0; k < 40; ++k) {
    csv.cell(k + 0.5);
    expected += std::to_string(k) + ".5,";
  }
  csv.row(std::optional<double>(), "end", 2.0);
  EXPECT_EQ(sink.text(), expected + ",end,2\n");
}

TEST(JsonWriter, EscapesWhatWouldBreakJsonOrAScriptElement) {
  Sink sink;
  JsonWriter(sink).value("\"\\\n</script> Süd \xFC");
  EXPECT_EQ(sink.text(), "\"\\\"\\\\\\u000a\\u003c/script> Süd \\u00fc\"");
}

TEST(CsvWriter, KeepsTypedNamesAsTextAndNumbersAsNumbers) {
  Sink sink;
  CsvWriter csv(sink);
  csv.row("=1+1", "+a", "-a", "@a", "=\"a\",b", "a-b", -1.5, true, 3, Cents{-5}, std::optional<double>{}, "");
  EXPECT_EQ(sink.text(), "'=1+1,'+a,'-a,'@a,\"'=\"\"a\"\",b\",a-b,-1.5,true,3,-0.05,,\n");
}

TEST(Text, FormatsNumbersForPeople) {
  EXPECT_EQ(fixed(-1234567.891, 2), "-1,234,567.89");
  EXPECT_EQ(fixed(-0.001, 2), "0.00");
  EXPECT_EQ(gap_text(9.04e-5), "0.0090%");
  EXPECT_EQ(gap_text(0.132), "13%");
  EXPECT_EQ(counted(1197, "bus", "buses"), "1,197 buses");
  EXPECT_EQ(printable("a\033[2Jb"), "a [2Jb");
}

void publish(const std::filesystem::path& folder, const Files& files, const std::string& main_file = "result.json") {
  OutputFolder out(folder, main_file);
  for (const auto& file : files) out.file(file.first, [&](Sink& sink) { sink.put(file.second); });
  out.commit();
}

Files visible(Files files) {
  std::erase_if(files, [](const auto& file) { return file.first.ends_with(".files"); });
  return files;
}

TEST(OutputFolder, ReplacesItsOwnFilesAndNoOthers) {
  const Scratch scratch;
  publish(scratch.path(), {{"result.json", "1"}, {"parties/A/s.csv", "1"}, {"parties/B/s.csv", "1"}, {"r.html", "1"}});
  publish(scratch.path(), {{"flow.json", "f"}}, "flow.json");
  scratch.write("parties/B/notes.txt", "mine");
  publish(scratch.path(), {{"result.json", "2"}, {"parties/C/s.csv", "2"}});
  EXPECT_EQ(visible(scratch.contents()), (Files{{"result.json", "2"},
                                                {"flow.json", "f"},
                                                {"parties", "/"},
                                                {"parties/B", "/"},
                                                {"parties/B/notes.txt", "mine"},
                                                {"parties/C", "/"},
                                                {"parties/C/s.csv", "2"}}));
}

TEST(OutputFolder, RefusesToReplaceAFileItDidNotWrite) {
  const Scratch scratch;
  scratch.write("bids.csv", "mine");
  EXPECT_THAT([&] { publish(scratch.path(), {{"result.json", "1"}, {"bids.csv", "1"}}); },
              ThrowsMessage<InputError>(HasSubstr("would replace bids.csv")));
  EXPECT_EQ(scratch.contents(), (Files{{"bids.csv", "mine"}}));
}

TEST(OutputFolder, NeverFollowsItsListOutOfTheFolder) {
  const Scratch scratch;
  scratch.write("other.txt", "mine");
  scratch.write("out/.result.json.files", "../other.txt\n" + (scratch.path() / "other.txt").string() + "\n");
  publish(scratch.path() / "out", {{"result.json", "1"}});
  EXPECT_EQ(scratch.read("other.txt"), "mine");
}

TEST(OutputFolder, KeepsTheEarlierResultWhenAWriteFails) {
  const Scratch scratch;
  publish(scratch.path(), {{"result.json", "1"}, {"a.csv", "1"}});
  const Files before = scratch.contents();
  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{1000, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  EXPECT_THAT(
      [&] {
        ::setrlimit(RLIMIT_FSIZE, &small);
        try {
          publish(scratch.path(), {{"a.csv", "2"}, {"result.json", std::string(5000, '2')}});
        } catch (...) {
          ::setrlimit(RLIMIT_FSIZE, &usual);
          throw;
        }
      },
      ThrowsMessage<InputError>(HasSubstr("result.json: cannot be written")));
  EXPECT_EQ(scratch.contents(), before);
}

TEST(OutputFolder, TakesBackASwapThatFailsHalfWay) {
  const Scratch scratch;
  publish(scratch.path(), {{"result.json", "1"}, {"a.csv", "1"}});
  scratch.write("public", "a file where a folder is needed");
  const Files before = scratch.contents();
  EXPECT_THROW(publish(scratch.path(), {{"a.csv", "2"}, {"b/c.csv", "2"}, {"public/p.csv", "2"}, {"result.json", "2"}}),
               InputError);
  EXPECT_EQ(scratch.contents(), before);
}

TEST(OutputFolder, MendsASwapWhoseProcessWasKilled) {
  const Scratch scratch;
  scratch.write(".feedermarket-partial/old-list", "result.json\na.csv\n");
  scratch.write(".feedermarket-partial/new-list", "result.json\na.csv\n");
  scratch.write(".feedermarket-partial/old-0", "1");
  scratch.write(".feedermarket-partial/old-1", "1");
  scratch.write(".feedermarket-partial/new-0", "2");
  scratch.write("a.csv", "2");
  {
    const OutputFolder out(scratch.path(), "result.json");
  }
  EXPECT_EQ(scratch.contents(), (Files{{"result.json", "1"}, {"a.csv", "1"}}));
}

TEST(OutputFolder, LeavesNoFolderWithoutACommit) {
  const Scratch scratch;
  OutputFolder(scratch.path() / "out", "result.json").file("result.json", [](Sink& sink) { sink.put("1"); });
  EXPECT_EQ(scratch.contents(), Files{});
  scratch.write("file", "");
  EXPECT_THAT([&] { check_output_folder(scratch.path() / "file/out"); },
              ThrowsMessage<InputError>(HasSubstr("is not a folder")));
}

}  // namespace
}  // namespace feedermarket
