// What the screen and the pictures show.

#include "support/folders.hpp"
#include "wavemap/plot/phase_figures.hpp"

namespace wavemap::tests {

TEST(SweepFigure, GivesEachOutcomeItsOwnMark) {
  const auto marks = [](const std::vector<const char*>& outcomes, const char* method) {
    std::vector<Case> cases;
    std::vector<Summary> runs;
    for (const char* outcome : outcomes) {
      cases.push_back({{"amplitude", static_cast<double>(cases.size())}});
      if (method != nullptr) cases.back().emplace_back("method", method);
      runs.push_back({.settings = {}, .outcome = outcome, .message = "", .scale_min = 0.1});
    }
    std::vector<std::optional<int>> symbols;
    const Figure figure = sweep_figure(cases, runs);
    for (const Curve& curve : figure.panels.at(0).curves)
      symbols.push_back(curve.symbol ? curve.symbol : curve.style);
    return symbols;
  };
  const auto usual = marks({"bounced", "collapsed"}, nullptr);
  EXPECT_NE(usual.at(0), usual.at(1));
  EXPECT_THAT(marks({"collapsed", "bounced"}, nullptr), testing::ElementsAre(usual[1], usual[0]));
  EXPECT_THAT(marks({"collapsed", "bounced"}, "rk4"), testing::ElementsAre(usual[1], usual[0]));
}

TEST(Plot, DoesWhatItIsAskedOrRefuses) {
  const Sandbox box;
  box.must(
      "wavemap radial --dimension 3 --amplitude 0.4 --radial-step 0.03 --min-scale 1e-3 --out run");
  box.must("wavemap plot run --profiles --rescale --formula '2*atan(x)' --out fit.svg");
  EXPECT_THAT(box.get("fit.svg"), HasSubstr("2*atan(x)"));
  // The axis reaches the formula's values only if they are computed.
  box.must(
      "wavemap plot run --column energy --from 0 --to 1 --formula '7000*sin(2*x)^2' --out "
      "own.svg");
  EXPECT_THAT(box.get("own.svg"), HasSubstr(">7000<"));
  for (const auto& [flags, cause] :
       {std::pair{"--profiles --rescale --against time_left", "--against is for"},
        {"--from 0.9 --to 0.2", "--from must be less"},
        {"--zoom 1", "--zoom is for a heat map"},
        {"--formula 'atan('", "--formula"}}) {
    const Outcome refusal = box.shell(std::string("wavemap plot run ") + flags);
    EXPECT_EQ(refusal.status, 2) << flags;
    EXPECT_THAT(refusal.err, HasSubstr(cause));
  }
}

TEST(Screen, ShowsASweepAsAShortTable) {
  const Sandbox box;
  const std::string sweep =
      "wavemap sweep --points 21 --t-end 0.2 --vary amplitude=0.1,0.2 --no-plot";
  EXPECT_THAT(box.must(sweep), testing::StartsWith("amplitude,outcome,"));
  const std::string on_terminal = box.must(fmt::format("script -qec '{} 2>&-' /dev/null", sweep));
  EXPECT_THAT(on_terminal, testing::ContainsRegex("amplitude=0.2 +undecided +"));
  EXPECT_THAT(on_terminal, testing::Not(testing::ContainsRegex("[0-9]{9}")));
}

TEST(Check, ReadsALineOfPoles) {
  const Sandbox box;
  const auto energy = [&](const std::string& formula) {
    return box.result("check --points 101 --stereographic '" + formula + "'")["energy"]
        .get<double>();
  };
  // W and 1/W differ by a rotation of the target.
  EXPECT_NEAR(energy("1/(0.057/(z-0.35) + 0.057/(zbar+0.35))"),
              energy("0.057/(z-0.35) + 0.057/(zbar+0.35)"), 1e-6);
}

}  // namespace wavemap::tests
