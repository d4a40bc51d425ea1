// wavemap run, and wavemap radial, which is the same with another solver.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/console.hpp"
#include "wavemap/diagnostics/tracker.hpp"

namespace wavemap::cli {
namespace {

// The three outcomes do not tell these apart.
std::string story_of(const BubbleRecord& bubble) {
  if (bubble.successor != 0) return fmt::format("went into {}", bubble.successor);
  if (detail::oscillates(bubble)) return "oscillates";
  if (bubble.end == BubbleEnd::left) return "left the domain";
  return bubble.end == BubbleEnd::annihilated ? to_text(bubble.end) : to_text(bubble.outcome);
}

// A run that has not collapsed is told by its least bubble, where that has more to tell.
std::string story_of(const Summary& run) {
  const BubbleRecord* least = detail::least_of(run.bubbles);
  if (least == nullptr || run.ending() == Outcome::collapsed) return run.outcome;
  if (least->end == BubbleEnd::annihilated) return "a pair of bubbles has annihilated";
  if (least->end == BubbleEnd::left) return "a bubble has left the domain";
  return detail::oscillates(*least) ? "a bubble oscillates" : run.outcome;
}

std::string turn_text(double turn) {
  return std::isfinite(turn) && std::abs(turn) >= 0.01 ? fmt::format("; turn {:.2f}", turn) : "";
}

void print(const Summary& summary) {
  const auto error = [](double size) {
    return std::isfinite(size) ? fmt::format(" ± {:.1e}", size) : "";
  };
  const std::string minimum =
      std::isfinite(summary.scale_min)
          ? fmt::format("minimum scale {:.8e}{} at t = {:.10g}{}", summary.scale_min,
                        error(summary.scale_min_error), summary.t_scale_min,
                        error(summary.t_scale_min_error))
          : "no minimum scale, since nothing has focused";
  fmt::print("{}: {} after {} steps to t = {:.10g}; {}{}\n", summary.settings.out,
             story_of(summary), summary.steps, summary.t, minimum, turn_text(summary.turn));
  constexpr std::size_t most_listed = 12;
  const std::vector<BubbleRecord>& bubbles = summary.bubbles;
  for (std::size_t k = 0; bubbles.size() > 1 && k < std::min(bubbles.size(), most_listed); ++k) {
    const BubbleRecord& b = bubbles[k];
    fmt::print(
        "  bubble {} of degree {}: {}; minimum scale {:.6e} at t = {:.8g}, ({:.6g}, {:.6g}){}\n",
        b.id, b.degree, story_of(b), b.scale_min, b.t_scale_min, b.x, b.y, turn_text(b.turn));
  }
  if (bubbles.size() > most_listed)
    fmt::print("  and {} more in summary.json\n", bubbles.size() - most_listed);
}

int run(Call& call) {
  if (!call.experiment.cases().empty()) {
    throw InputError("this file varies settings; give it to wavemap sweep");
  }
  const Settings settings = settings_to_run(call);

  RunOptions options = console_options(call);
  options.interrupt = catch_interrupts();
  const Summary summary = run_experiment(settings, options);
  if (call.team->leads() && call.has("json")) fmt::print("{}", to_json(summary));
  if (!summary.completed()) {
    throw RunError(fmt::format("{}. The series so far is in {}", summary.message, settings.out));
  }
  if (call.team->leads() && !call.has("json")) print(summary);
  return 0;
}

}  // namespace

Command run_command() {
  return {.name = "run",
          .summary = "Evolve initial data, and write the series to a folder",
          .operands = "experiment files; later ones, and flags, override earlier ones",
          .takes_settings = true,
          .runs_in_team = true,
          .options = {{"resume", "",
                       "continue the run in the folder; settings left out are taken from it"},
                      {"force", "", "replace the run in the folder"},
                      {"json", "", "print the summary as JSON"}},
          .run = run};
}

Command radial_command() {
  Command command = run_command();
  command.name = "radial";
  command.summary = "Evolve equivariant data with the radial solver: run --solver radial";
  command.runs_in_team = false;
  command.run = [](Call& call) {
    call.experiment.set("solver", "radial");
    return run(call);
  };
  return command;
}

}  // namespace wavemap::cli
