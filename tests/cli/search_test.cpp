// Threshold searches with the solvers themselves.

#include "wavemap/runs/search.hpp"

#include "support/folders.hpp"

namespace wavemap::tests {
namespace {

Settings coarse_radial_search() {
  Settings settings;
  settings.solver = Solver::radial;
  settings.radial_step = 0.02;
  settings.self_check = SelfCheck::off;
  settings.min_scale = 1e-4;
  settings.low = 0.8;
  settings.high = 0.9;
  return settings;
}

}  // namespace

/// The minima of real bounces save half of bisection's 22 trials, and the ends are still run.
TEST(Search, IsAimedByRealBounces) {
  Settings settings = coarse_radial_search();
  settings.tolerance = 1e-7;
  const Bracket bracket = search_threshold(settings);
  EXPECT_LE(bracket.trials.size(), 11);
  EXPECT_LE(bracket.high - bracket.low, settings.tolerance);
  for (const auto& [end, fate] :
       {std::pair{bracket.low, Fate::bounced}, {bracket.high, Fate::collapsed}}) {
    const auto trial = std::ranges::find(bracket.trials, end, &Trial::amplitude);
    ASSERT_NE(trial, bracket.trials.end());
    EXPECT_EQ(trial->fate, fate);
  }
}

/// With `stop = collapse` a bounce does not end a trial, and a late collapse counts for nothing.
TEST(Search, RunsItsTrialsToTheEndIfAsked) {
  Settings settings = coarse_radial_search();
  settings.tolerance = 0.2;
  const auto latest_time = [&] {
    double latest = 0;
    RunOptions options;
    options.progress = [&](double, double t) { latest = std::max(latest, t); };
    search_threshold(settings, options);
    return latest;
  };
  settings.t_end = 4;
  EXPECT_LT(latest_time(), 1);
  settings.stop = Stop::collapse;
  EXPECT_GT(latest_time(), 3.5);

  // The ring with A = 0.85 is supercritical, but collapses only at t = 0.926.
  settings.low = 0.85;
  settings.t_end = 0.91;
  EXPECT_THAT(search_threshold(settings).warnings,
              testing::Contains(HasSubstr("threshold of a collapse by t-end")));
}

TEST(Search, TellsOfItsTrialAndItsScale) {
  Settings settings = coarse_radial_search();
  settings.tolerance = 0.2;
  std::map<std::string, double> last_scales;
  RunOptions options;
  options.trial_progress = [&](const std::string& trial, double, double scale) {
    last_scales[trial] = scale;
  };
  search_threshold(settings, options);
  EXPECT_GT(last_scales.at("amplitude=0.8"), 1e-3);
  EXPECT_NEAR(last_scales.at("amplitude=0.9"), 1e-4, 1e-5);
}

/// A bubble of winding 2 collapses if it starts to shrink, so the threshold of its speed is 0. The
/// grid's pull moves that, and a search that misses 0 must say why.
TEST(Slow, FindsAThresholdAtRestOrWarns) {
  const Sandbox box;
  const std::string search =
      "critical --grid adaptive --winding 2 --theta '2*atan((r/(0.02+v*t))^2)' --let v=0 --vary v "
      "--size 12 --domain quarter --t-end 11 --min-scale 5e-3 --tolerance 0.03 ";
  const nlohmann::json sound = box.result(search + "--low -0.02 --high 0.003");
  EXPECT_EQ(sound["collapses_at"], "low");

  const std::string pulled = search + "--order 4 --growth 0.1 --low 0.001 ";
  EXPECT_THAT(box.result(pulled + "--high 0.03")["warnings"].dump(), HasSubstr("lower growth"));
  const Outcome both = box.shell("wavemap " + pulled + "--high 0.002");
  EXPECT_EQ(both.status, 2);
  EXPECT_THAT(both.err, testing::AllOf(HasSubstr("both ends"), HasSubstr("the grid's own")));
}

}  // namespace wavemap::tests
