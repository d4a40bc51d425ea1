/// \file
/// Tests of the table reader.

#include "wavemap/io/csv.hpp"

#include <algorithm>
#include <cmath>

#include "support/folders.hpp"
#include "support/properties.hpp"

namespace wavemap::tests {
namespace {

Columns read_profile(const std::string& text) {
  const Sandbox box;
  std::ofstream(box / "in.csv", std::ios::binary) << text;
  return read_columns(box / "in.csv", {"r", "theta0", "theta1"});
}

std::string widened(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

}  // namespace

/// Files as people, spreadsheets, Fortran and NumPy save them read like the clean one.
TEST(Csv, ReadsOrdinaryFiles) {
  const std::string clean = "r,theta0,theta1\n0,0,0\n0.5,0.001,-2.25\n";
  const Columns expected{{"r", {0, 0.5}}, {"theta0", {0, 0.001}}, {"theta1", {0, -2.25}}};
  for (const std::string& text : std::vector<std::string>{
           clean,
           "\xEF\xBB\xBF" + clean,
           "\xFF\xFE" + widened(clean, false),
           "\xFE\xFF" + widened(clean, true),
           widened(clean, false),
           "r,theta0,theta1\r\n0,0,0\r\n0.5,0.001,-2.25",
           "r,theta0,theta1\r0,0,0\r0.5,0.001,-2.25\r",
           "r\ttheta0\ttheta1\n0\t0\t0\n0,5\t0,001\t-2,25\n",
           "  R   Theta0   THETA1\n  0   0  0\n  5.0D-1  1.0d-3  -2.25D+00\n",
           "sep=;\nr;theta0;theta1;\n0;0;0;\n;;;\n0,5;1,0E-03;-2,25;\n",
           "\"r\",\"theta0\",\"theta1\"\n\"0\",\"0\",\"0\"\n\"0,5\",\"0,001\",\"-2,25\"\n",
           ("Profile 3 of 5, r = 0.5\n\n# made by hand\nr, theta0, theta1\n0, 0, 0 # the "
            "origin\n\n% more\n+.5, 1e-3, \u22122.25\n"),
           ("# r,theta0,theta1\n0.000000000000000000e+00 0.0e+00 0.0e+00\n5.000000000000000000e-01 "
            "1.0e-03 -2.25e+00\n"),
           "0 0 0\n0.5 0.001 -2.25\n",
           "r,theta0,theta1\nm,rad,rad/s\n0,0,0\n0.5,0.001,-2.25\n",
           "# my own data\n0,0,0\n0.5,0.001,-2.25\n",
           "note,θ₁,Radius (m),θ₀ [rad]\norigin,0,0,0\n\"a, b\",-2.25,0.5,0.001\n",
           ",r,theta_0,theta_t\n0,0,0,0\n1,0.5,0.001,-2.25\n",
           "r,theta0,theta1\n0,0,0\n0.5`16.,1.*^-3,-2.25\n",
           "\"r\" \"theta0\" \"theta1\"\n\"1\" 0 0 0\n\"2\" 0.5 0.001 -2.25\n",
           "r,theta0,theta1\nfirst,0,0,0\nsecond,0.5,0.001,-2.25\n",
           "r (m)  theta0 (rad)  theta1 (rad/s)\n0 0 0\n0.5 0.001 -2.25\n"}) {
    EXPECT_EQ(message_of([&] { EXPECT_EQ(read_profile(text), expected) << text; }), "(no error)")
        << text;
  }
}

/// A broken or ambiguous file is refused with its line and the reason.
TEST(Csv, SaysWhatIsWrong) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "no rows of numbers"},
           {"r,theta0,theta1\n", "no rows of numbers"},
           {"r,theta0,theta1\n0,0,0\n1,x,0\n", "in.csv:3: \"x\" in column theta0"},
           {"r,theta0,theta1\nx,0,0\n1,0,0\n", "in.csv:2: \"x\" in column r"},
           {"r,theta0,theta1\nm,Degrees,1/s\n1,0,0\n", "in.csv:2: gives a unit of degrees"},
           {"r,theta0,theta1\n0,0,0\n1,,0\n", "in.csv:3:"},
           {"r,theta0,theta1\n0,0,0\n1,0\n", "in.csv:3: has 2 fields"},
           {"r,theta0,theta1\n0,5,0,1,0,2\n", "decimal commas"},
           {"r;theta0;theta1\n0,5;0;0\n1.5;0;0\n", "line 3 has a decimal point"},
           {"r;theta0;theta1\n1,500;0;0\n", "decimals or thousands"},
           {"r,thetaO,theta1\n0,0,0\n", "nearest is \"thetaO\""},
           {"r,theta,theta0,theta1\n0,0,0,0\n", "2 columns that could be"},
           {"r,theta0 (deg),theta1\n0,0,0\n", "radians"},
           {"r,theta0,theta1\n0,0,0\n#N/A,1,1\n", "in.csv:3: \"#N/A\" in column r"},
           {"r,theta0,theta1\n0.1,0,0,7\n0.2,0,0,7\n", "has 4 fields"},
           {"r\n0\n1\n", "has no column \"theta0\""},
           {"a,b,c\n0,0,0\n", "names none of the columns"},
           {"0 0\n1 1\n", "no header"},
           {std::string("PK\3\4\0\0\1", 7), "not a text file"}}) {
    EXPECT_THAT(message_of([&text = text] { read_profile(text); }), HasSubstr(message)) << text;
  }
  const Sandbox box;
  std::filesystem::resize_file(box.put("big.csv", ""), 300 << 20);
  EXPECT_THAT(message_of([&] { read_columns(box / "big.csv", {"t"}); }),
              HasSubstr("limit of 256 MiB"));
}

/// Any numbers, in any dialect, read back to the same bits.
TEST(Csv, RoundTripsAnyNumbers) {
  EXPECT_TRUE(holds([] {
    const std::string separator = one_of({",", ";", "\t", " ", " ; ", "   "});
    const std::string newline = one_of({"\n", "\r\n", "\r", "\n\n"});
    const bool comma = separator != "," && between(0, 2) == 1, fortran = between(0, 2) == 1;
    std::string text =
        between(0, 2) == 1 ? "R" + separator + "theta0" + separator + "Theta1" + newline : "";
    Columns expected;
    for (int row = between(1, 6); row > 0; --row) {
      for (const std::string name : {"r", "theta0", "theta1"}) {
        expected[name].push_back(
            std::ldexp(between(-1000000000, 1000000000) / 7.0, between(-900, 900)));
        std::string numeral = fmt::format("{:.16e}", expected[name].back());
        if (comma) std::ranges::replace(numeral, '.', ',');
        if (fortran) std::ranges::replace(numeral, 'e', 'D');
        text += numeral + (name == "theta1" ? newline : separator);
      }
    }
    RC_ASSERT(read_profile(text) == expected);
  }));
}

/// A file with any bytes changed gives columns of equal length or an InputError, and nothing else.
TEST(Csv, SurvivesDamage) {
  EXPECT_TRUE(holds([] {
    const std::string text = damaged("# title\nr;theta0;theta1\n0;0;0\n0,5;1D-3;\"2\"\n1;2;3\n");
    try {
      const Columns columns = read_profile(text);
      RC_ASSERT(columns.at("r").size() == columns.at("theta1").size());
    } catch (const InputError& error) {
      RC_ASSERT(std::string(error.what()).find("in.csv") != std::string::npos);
    }
  }));
}

/// Text stays text in a CSV file.
TEST(Csv, QuotesText) {
  EXPECT_EQ(csv_line({"a,b", "say \"x\"", "=1+1", "-2.5"}),
            "\"a,b\",\"say \"\"x\"\"\",'=1+1,-2.5\n");
  EXPECT_THAT(split_fields("\"a,b\",\"say \"\"x\"\"\",\"\",c"),
              testing::ElementsAre("a,b", "say \"x\"", "", "c"));
}

}  // namespace wavemap::tests
