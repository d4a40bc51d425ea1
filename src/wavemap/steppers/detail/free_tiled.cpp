// Free evolution one tile at a time. Odeint steps each tile, and calls the kernel for its rates.

#include <algorithm>
#include <cstring>
#include <utility>

#include "wavemap/grid/detail/shares.hpp"
#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/node/lanes.hpp"
#include "wavemap/steppers/detail/free_stepper.hpp"

namespace wavemap::detail {
namespace {

// Copies `count` nodes, rounded up to a whole multiple of kernel_lanes. The three components
// advance together, which keeps more requests to memory in flight.
WAVEMAP_VECTORISED void copy_nodes(Row<double> from, Row<double> to, int count) {
  for (int i = 0; i < count; i += kernel_lanes) {
    for (int k = 0; k < 3; ++k) {
      std::memcpy(to.u + k * to.pitch + i, from.u + k * from.pitch + i,
                  kernel_lanes * sizeof(double));
    }
  }
}

class TiledFree final : public FreeStepper {
 public:
  TiledFree(const Grid& grid, Multiplier multiplier, const Integrator<Tile>& odeint, int rates)
      : FreeStepper(grid, multiplier),
        halo_(tile_halo(rates, grid.reach())),
        next_(grid),
        workers_(grid.threads(), {odeint, {}, {.grid = &grid}}),
        shares_(grid.rows(), grid.threads()) {
    for (Worker& worker : workers_) worker.y.resize(tile_rows + 2 * halo_);
  }

 private:
  // What one thread works with.
  struct Worker {
    Integrator<Tile> odeint;
    Tile y;
    TilePlace place;
  };

  static constexpr std::array<std::pair<Field State::*, Tile::Part Tile::*>, 2> fields{
      {{&State::q, &Tile::q}, {&State::p, &Tile::p}}};

  void integrate(State& state, double dt, std::vector<double>& gains) override {
    fill_ghosts(grid(), state.q, halo_);
    fill_ghosts(grid(), state.p, halo_);
    shares_.run([&](int k) { step_band(state, dt, shares_.part(k), workers_[k], gains); });
    std::swap(state.q, next_.q);
    std::swap(state.p, next_.p);
  }

  // [tiles]
  void step_band(State& state, double dt, Range band, Worker& worker, std::vector<double>& gains) {
    const FreeKernel kernel = free_kernel(grid(), state.target, multiplier().form);
    const auto system = [&](const Tile& y, Tile& y_t, double /*t*/) {
      kernel(worker.place, multiplier(), y, y_t);
      if (state.has_terms()) add_terms(state, worker.place, y, y_t);
    };
    const int width = (tile_pitch - 2 * halo_) / kernel_lanes * kernel_lanes;
    for (int j = band.begin; j < band.end; j += tile_rows) {
      for (int i = 0; i < grid().points(); i += width) {
        const Range columns = common({i, i + width}, grid().columns()),
                    rows = common({j, j + tile_rows}, band);
        load(state, columns, rows, worker);
        worker.odeint(std::cref(system), worker.y, dt);
        store(worker, columns, rows, gains);
      }
    }
  }
  // [tiles]

  // A rate has lost as many columns of the halo as rows.
  void add_terms(const Equation& equation, const TilePlace& place, const Tile& y, Tile& y_t) const {
    const Range rows = y_t.p.rows, nodes = place.held.widened(-rows.begin);
    for (int j = rows.begin; j < rows.end; ++j) {
      equation.add_tangent_force(
          {grid(), place.first_row + j, nodes, {y.q.row(j).u - place.held.begin, tile_pitch}},
          {y_t.p.row(j).u - place.held.begin, tile_pitch});
    }
  }

  void load(State& state, Range columns, Range rows, Worker& worker) const {
    TilePlace& place = worker.place;
    const Range all = columns.widened(halo_), held = rows.widened(halo_);
    place.held = all;
    place.first_row = held.begin;
    // The halo belongs to other tiles, so it has no weight in this one's gain.
    place.weights.fill(0);
    std::copy_n(&grid().axis().weights()[columns.begin], columns.size(), &place.weights[halo_]);
    std::ranges::fill(worker.y.gains, 0);
    worker.y.q.rows = worker.y.p.rows = {0, held.size()};
    for (int j = held.begin; j < held.end; ++j) {
      for (const auto& [field, part] : fields) {
        const Row<double> from = (state.*field).row(j);
        copy_nodes({from.u + all.begin, from.pitch}, (worker.y.*part).row(j - place.first_row),
                   all.size());
      }
    }
  }

  // The last tile of a row writes a few columns too many, which are ghost nodes.
  void store(Worker& worker, Range columns, Range rows, std::vector<double>& gains) {
    for (int j = rows.begin; j < rows.end; ++j) {
      const int own = j - worker.place.first_row;
      for (const auto& [field, part] : fields) {
        const Row<double> to = (next_.*field).row(j);
        copy_nodes({(worker.y.*part).row(own).u + halo_, tile_pitch},
                   {to.u + columns.begin, to.pitch}, columns.size());
      }
      gains[j] += worker.y.gains[own];
    }
  }

  int halo_;
  State next_;
  std::vector<Worker> workers_;
  Shares shares_;
};

}  // namespace

std::unique_ptr<Stepper> make_tiled_free(const Grid& grid, Multiplier multiplier,
                                         const Integrator<Tile>& odeint, int rates) {
  return std::make_unique<TiledFree>(grid, multiplier, odeint, rates);
}

}  // namespace wavemap::detail
