// A loop that only teaches, and checks: the stages of a constrained method, row by row. It is what
// `kernels = plain` runs. The tuned path takes the same stages in another order of the nodes.
#pragma once

#include <cmath>
#include <utility>

#include "wavemap/grid/ghosts.hpp"
#include "wavemap/steppers/stepper.hpp"

namespace wavemap::detail {

class PlainLoop : public Stepper {
 public:
  bool watches_steps() const final { return true; }
  bool feels_potential() const final { return true; }
  long laplacians() const final { return laplacians_; }

 protected:
  PlainLoop(const Grid& grid, std::vector<Stage> stages)
      : grid_(grid), stages_(std::move(stages)), force_(grid) {}

  // `formulas_of(stage)` is a RattleStage or a GeodesicStage, and NaN from it means `cause`.
  template <class FormulasOf>
  void run(State& state, double dt, int steps, std::span<AxisLine> trace, const char* cause,
           const FormulasOf& formulas_of) {
    // Sets each node from its q, p and force.
    const auto update_each_node = [&](int step, const auto& update) {
      FirstNode failure;
      grid_.for_each_row([&](int j) {
        const Row<double> q = state.q.row(j), p = state.p.row(j), force = force_.row(j);
        for (int i = 0, n = grid_.points(); i < n; ++i) {
          const scalar::Node<double> next = update(q[i], p[i], force[i]);
          q.set(i, next.q);
          p.set(i, next.p);
          if (std::isnan(next.p.w)) failure.note(grid_, step, i, j);
        }
      });
      break_down_at(failure, grid_, cause);
    };
    // [step]
    // The force that closes one stage opens the next, so a stage costs one Laplacian.
    find_force(state);
    for (int step = 0; step < steps; ++step) {
      for (const Stage& stage : stages_) {
        const auto formulas = formulas_of(stage.times(dt));
        update_each_node(step, [&](Vec3 q, Vec3 p, Vec3 force) {
          return formulas.drift(q, stage.opens() ? formulas.open(q, p, force) : p);
        });
        find_force(state);
        update_each_node(step, [&](Vec3 q, Vec3 p, Vec3 force) {
          return scalar::Node<double>{q, formulas.close(q, p, force)};
        });
      }
      record_axis(grid_, state.q, trace, step);
    }
    // [step]
  }

 private:
  void find_force(State& state) {
    compute_force(grid_, state, state.q, force_);
    ++laplacians_;
  }

  const Grid& grid_;
  std::vector<Stage> stages_;
  Field force_;
  long laplacians_ = 0;
};

}  // namespace wavemap::detail
