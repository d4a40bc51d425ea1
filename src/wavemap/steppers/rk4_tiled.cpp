// RK4 one tile at a time.
//
// On the whole grid, RK4 streams six copies of the state through memory several times a step. But
// a step reaches only twice as far as the stencil: it takes two stages for a derivative of q to
// pass through p back into q. So Odeint can step a tile with such a halo on its own, in cache.
//
// Odeint asks for a rate, and then for a sum with that rate in it. Here the rate is put off until
// the sum is wanted, so that one loop computes both.

#include <algorithm>
#include <boost/align/aligned_allocator.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <utility>

#include "wavemap/grid/detail/shares.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/steppers/detail/copy_nodes.hpp"
#include "wavemap/steppers/detail/free_state.hpp"
#include "wavemap/steppers/detail/rk4_kernel.hpp"
#include "wavemap/steppers/rk4.hpp"

namespace wavemap {
namespace {

constexpr int tile_rows = 16;
int tile_halo(const Grid& grid) { return 2 * grid.reach(); }

// One thread's workspace.
class Tile {
 public:
  explicit Tile(const Grid& grid)
      : grid_(&grid),
        halo_(tile_halo(grid)),
        numbers_((tile_rows + 2 * halo_) * detail::tile_row) {}

  void load(State& state, Range columns, Range rows) {
    columns_ = columns;
    rows_ = rows;
    kernel_ = detail::rk4_kernel(*grid_, state.target);
    const Range all = columns.widened(halo_);
    for (int j = rows.begin - halo_; j < rows.end + halo_; ++j) {
      for (const auto& [field, offset] : fields) {
        const Row<double> from = (state.*field).row(j);
        detail::copy_nodes({from.u + all.begin, from.pitch}, {line(j) + offset, detail::tile_pitch},
                           all.size());
      }
    }
    // The halo belongs to other tiles, so it has no weight in this one's share of ΔE.
    weights_.fill(0);
    std::copy_n(&grid_->axis().weights()[columns.begin], columns.size(), &weights_[halo_]);
  }

  void form_stage(int before, double advance) {
    advance_.at(before) = advance;
    form_sum(before);
  }
  void form_result(std::array<double, 4> shares) {
    shares_ = shares;
    form_sum(3);
  }

  void store(State& state, std::vector<double>& corrections) {
    for (int j = rows_.begin; j < rows_.end; ++j) {
      // The last tile of a row writes a few columns too many, which are ghost nodes.
      for (const auto& [field, offset] : fields) {
        const Row<double> to = (state.*field).row(j);
        detail::copy_nodes({line(j) + offset + halo_, detail::tile_pitch},
                           {to.u + columns_.begin, to.pitch}, columns_.size());
      }
      for (int k = 0; k < 4; ++k)
        corrections[j] += shares_[k] * sources_[k][j - rows_.begin + halo_];
    }
  }

 private:
  static constexpr std::array<std::pair<Field State::*, std::ptrdiff_t>, 2> fields{
      {{&State::q, detail::q_of(0)}, {&State::p, 0}}};

  // The first two stages feed derivatives a reach further out, and the last two serve the tile
  // alone. The next stage differentiates q, so after the first and third it is needed another reach
  // out.
  void form_sum(int stage) {
    const Range rows = Range{halo_, halo_ + rows_.size()}.widened(stage < 2 ? grid_->reach() : 0);
    kernel_({grid_, numbers_.data(), columns_.begin - halo_, rows_.begin - halo_,
             detail::whole_lanes(columns_.size() + 2 * halo_), weights_.data(), stage, advance_,
             shares_, rows, rows.widened(stage % 2 == 0 ? grid_->reach() : 0),
             sources_[stage].data()});
  }

  double* line(int j) { return &numbers_[(j - rows_.begin + halo_) * detail::tile_row]; }

  const Grid* grid_;
  int halo_;
  detail::Rk4Kernel kernel_ = nullptr;
  Range columns_, rows_;
  std::vector<double, boost::alignment::aligned_allocator<double, 64>> numbers_;
  std::array<double, detail::tile_pitch> weights_{};
  std::array<std::array<double, tile_rows + 4 * longest_reach>, 4> sources_{};
  std::array<double, 3> advance_{};
  std::array<double, 4> shares_{};
};

// What Odeint takes for a state, or for its rate: one stage of a tile.
struct Stage {
  Tile* tile = nullptr;
  int number = 0;
};

// Its sums come with their coefficients, of which the first is always 1.
struct TileAlgebra {
  template <class Sum>
  static void for_each3(Stage& result, const Stage& /*start*/, const Stage& rate, Sum sum) {
    rate.tile->form_stage(rate.number, sum.m_alpha2);
    result = {rate.tile, rate.number + 1};
  }
  template <class Sum>
  static void for_each6(Stage& /*result*/, const Stage& /*start*/, const Stage& /*k1*/,
                        const Stage& /*k2*/, const Stage& /*k3*/, const Stage& k4, Sum sum) {
    k4.tile->form_result({sum.m_alpha2, sum.m_alpha3, sum.m_alpha4, sum.m_alpha5});
  }
};

class TiledRk4 final : public Stepper {
 public:
  explicit TiledRk4(const Grid& grid)
      : grid_(grid),
        next_(grid),
        corrections_(grid.points()),
        tiles_(grid.threads(), Tile(grid)),
        shares_(grid.rows(), grid.threads()) {}

  bool integrates_correction() const override { return true; }

 private:
  void take_steps(State& state, double dt, int steps, std::span<AxisLine> trace) override {
    fill_ghosts(grid_, state.q, tile_halo(grid_));
    for (int step = 0; step < steps; ++step) {
      fill_ghosts(grid_, state.p, tile_halo(grid_));
      std::ranges::fill(corrections_, 0);
      grid_.for_each_thread([&](int k) { shares_.time(k, [&] { step_band(state, dt, k); }); });
      shares_.even_out();
      std::swap(state.q, next_.q);
      std::swap(state.p, next_.p);
      detail::finish_free_step(grid_, state, corrections_, step);
      fill_ghosts(grid_, state.q, tile_halo(grid_));
      record_axis(grid_, state.q, trace, step);
    }
  }

  void step_band(State& state, double dt, int thread) {
    const Range band = shares_.part(thread);
    boost::numeric::odeint::runge_kutta4_classic<Stage, double, Stage, double, TileAlgebra> odeint;
    Stage y{&tiles_[thread]};
    const int tile_columns = static_cast<int>(detail::tile_pitch) - 2 * tile_halo(grid_);
    for (int j = band.begin; j < band.end; j += tile_rows) {
      for (int i = 0; i < grid_.points(); i += tile_columns) {
        y.tile->load(state, {i, std::min(i + tile_columns, grid_.points())},
                     {j, std::min(j + tile_rows, band.end)});
        odeint.do_step([](const Stage& stage, Stage& rate, double /*t*/) { rate = stage; }, y, 0.0,
                       dt);
        y.tile->store(next_, corrections_);
      }
    }
  }

  const Grid& grid_;
  State next_;
  std::vector<double> corrections_;
  std::vector<Tile> tiles_;
  detail::Shares shares_;
};

}  // namespace

std::unique_ptr<Stepper> make_tiled_rk4(const Grid& grid) {
  return std::make_unique<TiledRk4>(grid);
}

}  // namespace wavemap
