// What reproduces? The sections' verdicts in one table, and the check against the record.

#include <map>

#include "study/support/study.hpp"

namespace wavemap::study {
namespace {

// The chosen columns, with the reason behind the verdict.
Table for_reading(const Table& table, const std::vector<int>& columns) {
  Table shown;
  for (const auto& row : table) {
    std::vector<std::string>& cells = shown.emplace_back();
    for (const int column : columns) cells.push_back(row[column]);
    const bool is_check = &row != table.data() && !row[8].empty();
    cells.push_back(row[6] + (is_check ? " (check)" : "") +
                    (row[7].empty() || &row == table.data() ? "" : ": " + row[7]));
  }
  return shown;
}

// The pages and the article show the independent claims only, and give the reasons in their text.
Table independent_claims(const Table& table) {
  Table shown;
  for (const auto& row : table) {
    if (shown.empty() || row[8].empty()) shown.emplace_back(row.begin() + 1, row.begin() + 7);
  }
  return shown;
}

std::string for_the_article(Table shown) {
  shown[0] = {"section", "claim", "original", "computed", "test or tolerance", "verdict"};
  const auto column = [](double share) {
    return fmt::format(R"(>{{\raggedright\arraybackslash}}p{{{}\linewidth}})", share);
  };
  return to_latex(shown, "l" + column(0.25) + "l" + column(0.21) + column(0.18) + "l");
}

// The independent claims with this verdict.
long count_of(const Table& table, Verdict verdict) {
  return std::ranges::count_if(
      table, [&](const auto& row) { return row[8].empty() && row[6] == to_text(verdict); });
}

// A bare count would flatter, so it never stands without the meaning of its words.
std::string tally(const Table& table) {
  return fmt::format(
      "Of the independent claims, we reproduce {} as stated and {} partly, and fail to reproduce "
      "{}.\n"
      "\"Partly\" means that the claim fails its test, and that a weaker form of it holds; its row "
      "gives\n"
      "the reason. A row marked as a check could not fail, or repeats another, and is not "
      "counted.\n",
      count_of(table, Verdict::reproduced), count_of(table, Verdict::partly),
      count_of(table, Verdict::not_reproduced));
}

void verdict(Study& study) {
  std::map<std::string, std::vector<std::string>> found;
  for (const auto& entry : std::filesystem::directory_iterator(study.paths().results)) {
    if (entry.path().extension() != ".verdicts") continue;
    for (const auto& row : read_table(entry.path())) found[row[0]] = row;
  }
  Table table{{"id", "section", "claim", "paper", "computed", "tolerance", "verdict", "reason",
               "only a check"}};
  for (const Claim& claim : study.claims()) {
    if (!found.contains(claim.id)) throw RunError("no section has judged the claim " + claim.id);
    std::vector<std::string> row = found[claim.id];
    if (study.paths().preview) row = {row[0], row[1], "not judged", "the grids are coarse"};
    table.push_back({claim.id, claim.section, claim.claim, claim.paper, row[1], claim.tolerance,
                     row[2], row[3], claim.check});
  }
  study.table("reproduction", table);
  study.file("reproduction.md",
             (study.paths().preview ? "" : tally(table)) +
                 "Only the paper's text was available to us, and not its figures.\n\n" +
                 to_markdown(for_reading(table, {1, 2, 3, 4, 5})));
  study.table("claims", independent_claims(table));
  study.file("reproduction.tex", for_the_article(independent_claims(table)));
  const long independent = std::ranges::count(study.claims(), "", &Claim::check);
  study.number("claimsAll", std::to_string(independent));
  study.number("claimsChecks", std::to_string(std::ssize(study.claims()) - independent));
  study.number("claimsReproduced", std::to_string(count_of(table, Verdict::reproduced)));
  study.number("claimsPartly", std::to_string(count_of(table, Verdict::partly)));
  study.number("claimsNot", std::to_string(count_of(table, Verdict::not_reproduced)));
}

void report(Study& study) {
  const Table table = read_table(study.paths().figures / "reproduction.csv");
  fmt::print("\n{}\n{}\n", to_console(for_reading(table, {1, 0, 3, 4})), tally(table));
  std::string departures;
  for (const Claim& claim : study.claims()) {
    const auto row = std::ranges::find(table, claim.id, [](const auto& cells) { return cells[0]; });
    const std::string computed = row == table.end() ? "missing" : (*row)[6];
    if (computed != claim.verdict) {
      departures += fmt::format("\n  {} is \"{}\", and \"{}\" is on record", claim.id, computed,
                                claim.verdict);
    }
  }
  if (!departures.empty()) {
    throw RunError("verdicts depart from " + study.paths().published.string() + ":" + departures);
  }
  fmt::print("All {} verdicts are those on record. The figures and tables are in {}/.\n",
             study.claims().size(), study.paths().figures.string());
}

const AddSection add_verdict({.name = "verdict", .work = verdict});

const AddSection add_report({.name = "report", .work = report});

}  // namespace
}  // namespace wavemap::study
