// The innermost loops of the tiled free evolution: the rate of a tile, and a sum of tiles.

#include <algorithm>

#include "wavemap/node/lanes.hpp"
#include "wavemap/steppers/detail/tile.hpp"

// Highway compiles the rest of this file once for each instruction set.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wavemap/steppers/detail/free_kernel.cpp"
#endif
#include <hwy/foreach_target.h>

#include "wavemap/node/pack_stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace wavemap::detail::HWY_NAMESPACE {
namespace {

template <class S, int reach, bool uniform, bool discrete>
HWY_FLATTEN void compute_rate(const TilePlace& place, const Multiplier& multiplier, const Tile& y,
                              Tile& y_t) {
  y_t.resize(y.gains.size());
  y_t.q.rows = y.p.rows;
  y_t.p.rows = common(y.p.rows, y.q.rows.widened(-reach));
  FreeSystem<S> formulas{multiplier.form, multiplier.gamma};
  formulas.form.discrete = discrete;  // known here, so that no unused gradient is computed
  const int columns = whole_lanes(place.held.size());
  for (int j = y.p.rows.begin; j < y.p.rows.end; ++j) {
    if (!y_t.p.rows.contains(j)) {
      y_t.q.lines[j] = y.p.lines[j];
      continue;
    }
    const double *const map = y.q.row(j).u, *const velocity = y.p.row(j).u;
    double *const q_t = y_t.q.row(j).u, *const p_t = y_t.p.row(j).u;
    const PackStencil<S, reach, uniform> stencil(*place.grid, place.held.begin, place.first_row + j,
                                                 tile_pitch);
    Pack gain = 0;
    for (int i = 0; i < columns; i += lanes) {
      const auto around = stencil(map, i);
      const auto rate =
          formulas.rate(load<Pack>(map + i, tile_pitch), load<Pack>(velocity + i, tile_pitch),
                        around.laplacian, around.gradient2);
      store(rate.q_t, q_t + i, tile_pitch);
      store(rate.p_t, p_t + i, tile_pitch);
      // The halo's outermost columns hold nonsense, which a weight of zero alone might not remove.
      const Pack weight = LoadU(tag, place.weights.data() + i);
      gain = gain + weight * where(weight > 0, rate.gain, 0);
    }
    y_t.gains[j] = sum_of(gain);
  }
}

FreeKernel choose_free(const Grid& grid, Target target, FreeForm form) {
  return kernel_for(grid, curvature(target), [=]<int reach, bool uniform, int kappa>() {
    using S = Quadric<Pack, kappa>;
    return form.discrete ? &compute_rate<S, reach, uniform, true>
                         : &compute_rate<S, reach, uniform, false>;
  });
}

// The first term is the state, whose weight is 1. The small terms are added up before it is.
// `known_count` unrolls the loop over them, unless it is 0.
template <int known_count>
HWY_FLATTEN void add_up(Tile& sum, Tile::Part Tile::*part, std::span<const Tile* const> terms,
                        std::span<const double> weights) {
  constexpr int most_terms = known_count > 0 ? known_count : 14;
  const int count = known_count > 0 ? known_count : static_cast<int>(terms.size());
  Range rows = (terms[0]->*part).rows;
  for (const Tile* term : terms) rows = common(rows, (term->*part).rows);
  std::array<const double*, most_terms> in{};
  std::array<double, most_terms> weight{};
  for (int k = 0; k < count; ++k) {
    in[k] = (terms[k]->*part).row(rows.begin).u;
    weight[k] = weights[k];
  }
  (sum.*part).rows = rows;
  double* const out = (sum.*part).row(rows.begin).u;
  for (int i = 0, end = rows.size() * 3 * tile_pitch; i < end; i += lanes) {
    const auto term = [&](int k) WAVEMAP_INLINED { return weight[k] * Pack(Load(tag, in[k] + i)); };
    Pack total = term(count > 2 ? count - 1 : 0);
    if (count == 2) total = total + term(1);
#pragma GCC unroll 3
    for (int k = 1; k < count - 1; ++k) total = total + term(k);
    if (count > 2) total = total + term(0);
    Store(total.raw, tag, out + i);
  }
}

void combine_parts(Tile& sum, std::span<const Tile* const> terms, std::span<const double> weights) {
  const auto add = terms.size() == 2 ? add_up<2> : terms.size() == 5 ? add_up<5> : add_up<0>;
  add(sum, &Tile::q, terms, weights);
  add(sum, &Tile::p, terms, weights);
}

}  // namespace
}  // namespace wavemap::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wavemap::detail {

HWY_EXPORT(choose_free);
HWY_EXPORT(combine_parts);

FreeKernel free_kernel(const Grid& grid, Target target, FreeForm form) {
  return HWY_DYNAMIC_DISPATCH(choose_free)(grid, target, form);
}

void combine(Tile& sum, std::span<const Tile* const> terms, std::span<const double> weights) {
  sum.resize(terms[0]->gains.size());
  HWY_DYNAMIC_DISPATCH(combine_parts)(sum, terms, weights);
  for (int j = sum.p.rows.begin; j < sum.p.rows.end; ++j) {
    double gain = 0;
    for (std::size_t k = 0; k < terms.size(); ++k) gain += weights[k] * terms[k]->gains[j];
    sum.gains[j] = gain;
  }
}

}  // namespace wavemap::detail
#endif
