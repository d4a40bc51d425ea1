#include "wavemap/steppers/detail/passes.hpp"

#include <algorithm>
#include <utility>

#include "wavemap/grid/detail/shares.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/steppers/constraint_solvers.hpp"
#include "wavemap/steppers/detail/band.hpp"

namespace wavemap::detail {
namespace {

class Passes final : public Stepper {
 public:
  Passes(const Grid& grid, std::vector<Stage> stages, Drift drift, bool absorbs)
      : grid_(grid),
        stages_(std::move(stages)),
        drift_(drift),
        losses_(absorbs ? grid.points() : 0),
        shares_(grid.rows(), grid.threads()) {
    // The rows redone grow with the sweeps in a pass, so thin bands take fewer. Processes exchange
    // halos once a pass, and must agree.
    const int band_rows = grid.rows().size() / grid.threads();
    const int most_pairs = (most_halo / grid.reach() - 1) / 2;
    sweeps_per_pass_ = 2 * static_cast<int>(grid.team().least(
                               std::clamp(band_rows / (12 * grid.reach()), 1, most_pairs)));
    bands_.reserve(grid.threads());
    for (int k = 0; k < grid.threads(); ++k) bands_.emplace_back(grid, sweeps_per_pass_ + 1);
  }

  bool watches_steps() const override { return true; }
  bool feels_potential() const override { return true; }
  bool absorbs() const override { return !losses_.empty(); }

 private:
  const char* failure_on(Target target) const {
    if (drift_ == Drift::geodesic) return turned_to_nan;
    if (drift_ == Drift::iteration) return Iterated<>::failure;
    return target == Target::hyperbolic ? ExactHyperbolic::failure : ExactSphere::failure;
  }

  void take_steps(State& state, double dt, int steps, std::span<AxisLine> trace) override {
    const int per_step = static_cast<int>(stages_.size());
    const int stages = steps * per_step;
    const bool damps = absorbs() && !state.within_friction;
    FirstNode failure;
    Pass pass{.stages_per_step = per_step,
              .dt = dt,
              .equation = &state,
              .kernel = sweep_kernel(grid_, state.target, drift_),
              .trace = trace,
              .losses = std::span(losses_).first(damps ? losses_.size() : 0),
              .failure = &failure};
    // One more sweep than there are stages closes the last, and joins the pass before it.
    for (int done = 0; done < stages; done += pass.sweeps) {
      pass.sweeps_before = done;
      pass.sweeps = stages - done > sweeps_per_pass_ ? sweeps_per_pass_ : stages - done + 1;
      for (int k = 0; k <= pass.sweeps; ++k) {
        const int stage = done + k - 1;
        pass.stages[k] =
            0 <= stage && stage < stages ? stages_[stage % per_step].times(dt) : Stage{};
      }
      std::ranges::fill(losses_, Losses{});
      for (int k = 0; k < grid_.threads(); ++k) bands_[k].attach(state, shares_.part(k));

      if (grid_.team().size() > 1) {
        fill_ghosts(grid_, state.q, grid_.reach() * pass.sweeps);
        fill_ghosts(grid_, state.p, grid_.reach() * (pass.sweeps - 1));
      }
      grid_.for_each_thread([&](int k) { bands_[k].copy_halo(state, pass); });
      shares_.run([&](int k) { bands_[k].advance(pass); });
      break_down_at(failure, grid_, failure_on(state.target), 2 * per_step);
      if (damps) add_losses(state);
    }
  }

  // Half step by half step, and row by row, whatever the passes and threads were.
  void add_losses(State& state) {
    grid_.share_rows(losses_);
    Losses total{};
    for (const Losses& row : losses_)
      std::ranges::transform(total, row, total.begin(), std::plus());
    for (const double loss : total) state.energy_flux += loss;
  }

  const Grid& grid_;
  std::vector<Stage> stages_;
  Drift drift_;
  int sweeps_per_pass_;
  std::vector<Losses> losses_;
  Shares shares_;
  std::vector<Band> bands_;
};

}  // namespace

std::unique_ptr<Stepper> make_passes(const Grid& grid, std::vector<Stage> stages, Drift drift,
                                     bool absorbs) {
  return std::make_unique<Passes>(grid, std::move(stages), drift, absorbs);
}

}  // namespace wavemap::detail
