// A few rows and columns of the grid as a state for Odeint, with its rate and its algebra.
//
// On the whole grid, RK4 streams six copies of the state through memory several times a step. But
// a step reaches only a few nodes, so Odeint can step a tile with such a halo on its own, in cache.
#pragma once

#include <array>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "wavemap/grid/field.hpp"
#include "wavemap/model/targets.hpp"

namespace wavemap::detail {

// It takes two rates for a derivative of q to pass through p back into q.
constexpr int tile_halo(int rates, int reach) { return (rates + 1) / 2 * reach; }

constexpr int tile_pitch = 96, tile_rows = 16, widest_tile_halo = 16;

// Only some of its rows hold values. A Laplacian has fewer than its argument, and a sum has those
// that all its terms have; so no row of the halo is computed longer than it is needed.
struct Tile {
  struct alignas(64) Lines {
    std::array<double, 3 * tile_pitch> numbers;
  };
  struct Part {
    std::vector<Lines> lines;
    Range rows;

    Row<double> row(int j) { return {lines[j].numbers.data(), tile_pitch}; }
    Row<const double> row(int j) const { return {lines[j].numbers.data(), tile_pitch}; }
  };

  Part q, p;
  std::vector<double> gains;  // of energy, for each row

  // Odeint's temporaries start empty, and take their size on first use. Its own resizing would need
  // traits that differ between Boost versions.
  void resize(std::size_t rows) {
    q.lines.resize(rows);
    p.lines.resize(rows);
    gains.resize(rows);
  }
};

struct Multiplier {
  FreeForm form;
  double gamma = 0;  // the rate of damping
};

// Where a tile lies.
struct TilePlace {
  const Grid* grid = nullptr;
  Range held = {};                           // the columns of the grid that it holds, with its halo
  int first_row = 0;                         // of the grid, with the halo too
  std::array<double, tile_pitch> weights{};  // of each column in the gain of energy
};

// The right-hand side of free evolution on a tile.
using FreeKernel = void (*)(const TilePlace& place, const Multiplier& multiplier, const Tile& y,
                            Tile& y_t);

// The kernel for this processor.
FreeKernel free_kernel(const Grid& grid, Target target, FreeForm form);

// Sets `sum` to the terms times their weights. It may be one of them.
void combine(Tile& sum, std::span<const Tile* const> terms, std::span<const double> weights);

// Odeint calls for_eachN(sum, terms..., operation) with a linear operation. Its values on unit
// vectors are the weights, which go to a loop that is compiled for this processor's vectors.
struct TileAlgebra {
  template <class... Rest>
  static void apply(Tile& sum, const Rest&... rest) {
    constexpr std::size_t count = sizeof...(Rest) - 1;
    const auto arguments = std::tie(rest...);
    [&]<std::size_t... k>(std::index_sequence<k...>) {
      std::array<double, count> weights{};
      for (std::size_t unit = 0; unit < count; ++unit)
        std::get<count>(arguments)(weights[unit], (k == unit ? 1.0 : 0.0)...);
      combine(sum, std::array{&std::get<k>(arguments)...}, weights);
    }
    (std::make_index_sequence<count>());
  }

#define WAVEMAP_FOR_EACH(n)                                 \
  template <class... Rest>                                  \
  static void for_each##n(Tile& sum, const Rest&... rest) { \
    apply(sum, rest...);                                    \
  }
  // clang-format off
  WAVEMAP_FOR_EACH(2) WAVEMAP_FOR_EACH(3) WAVEMAP_FOR_EACH(4) WAVEMAP_FOR_EACH(5)
  WAVEMAP_FOR_EACH(6) WAVEMAP_FOR_EACH(7) WAVEMAP_FOR_EACH(8) WAVEMAP_FOR_EACH(9)
  WAVEMAP_FOR_EACH(10) WAVEMAP_FOR_EACH(11) WAVEMAP_FOR_EACH(12) WAVEMAP_FOR_EACH(13)
  WAVEMAP_FOR_EACH(14) WAVEMAP_FOR_EACH(15)
  // clang-format on
#undef WAVEMAP_FOR_EACH
};

}  // namespace wavemap::detail
