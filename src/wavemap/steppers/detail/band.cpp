#include "wavemap/steppers/detail/band.hpp"

#include <algorithm>

#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/steppers/detail/friction.hpp"

namespace wavemap::detail {
namespace {

// The sweeps follow each other over one tile at a time. Whole rows make the longest loops, as long
// as the cache holds enough of them. Failing that, a tall tile reloads the fewest rows.
constexpr int longest_row = 768;
constexpr int flat_tile_rows = 4, tall_tile_rows = 32, tall_tile_columns = 160;

constexpr int q_field = 0, p_field = 1, q_odd = 2;
int q_after(int sweeps) { return sweeps % 2 == 0 ? q_field : q_odd; }

WAVEMAP_VECTORISED void copy_row(Row<const double> from, Row<double> to, Range columns,
                                 Vec3 signs) {
  for_each_node(columns, [=](int i) { to.set(i, reflect(signs, from[i])); });
}

// Whether the ghost row j, next to a band, and those beyond it are plain mirror images of its rows.
bool mirrors(const Grid& grid, Range rows, int j) {
  return !grid.columns().contains(j) && grid.axis().extent().boundary != Boundary::periodic &&
         !grid.axis().image(j).flipped && rows.size() > grid.reach();
}

}  // namespace

Band::Band(const Grid& grid, int sweeps)
    : grid_(grid),
      mirror_sides_(grid.axis().extent().boundary != Boundary::periodic &&
                    grid.points() > grid.reach()),
      tile_rows_(grid.points() <= longest_row ? flat_tile_rows : tall_tile_rows),
      halo_(grid.reach() * sweeps) {
  const Range columns = grid.columns().widened(Axis::margin);
  spare_ = Field(columns, {0, tile_rows_ + 5 * halo_});
  terms_ = Field(columns, {0, kernel_rows});
  pitch_ = spare_.row(0).pitch;
  table_.fill(std::vector<double*>(grid.rows().widened(most_halo).size()));
  for (int i = columns.begin; i < columns.end; ++i) {
    if (on_boundary(grid.axis(), grid.axis().image(i).node)) boundary_columns_.push_back(i);
  }
}

Range Band::widened(int depth) const {
  const Range all = rows_.widened(depth);
  return {mirror_below_ ? rows_.begin : all.begin, mirror_above_ ? rows_.end : all.end};
}

void Band::attach(State& state, Range rows) {
  if (state.q.row(rows.begin).pitch != pitch_ || state.p.row(rows.begin).pitch != pitch_) {
    throw InputError("the state belongs to another grid");
  }
  rows_ = rows;
  mirror_below_ = mirrors(grid_, rows, rows.begin - 1);
  mirror_above_ = mirrors(grid_, rows, rows.end);
  const Range held = widened(halo_), read = rows.widened(grid_.reach());
  const int ring_rows = tile_rows_ + halo_;
  for (int j = held.begin, next = ring_rows; j < held.end; ++j) {
    row_of(q_odd, j) = spare_.row((j - held.begin) % ring_rows).u;
    row_of(q_field, j) = (rows.contains(j) ? state.q.row(j) : spare_.row(next++)).u;
    row_of(p_field, j) = (rows.contains(j) ? state.p.row(j) : spare_.row(next++)).u;
  }
  for (int j = read.begin; j < read.end; ++j) {
    if (held.contains(j)) continue;
    for (const int field : {q_field, q_odd})
      row_of(field, j) = row_of(field, grid_.axis().image(j).node);
  }
}

void Band::copy_halo(const State& state, const Pass& pass) {
  for (const int field : {q_field, p_field}) {
    const Field& source = field == q_field ? state.q : state.p;
    const Range held = widened(grid_.reach() * (pass.sweeps - (field == q_field ? 0 : 1)));
    for (int j = held.begin; j < held.end; ++j) {
      if (rows_.contains(j)) continue;
      const auto [image, flipped] =
          grid_.team().size() == 1 ? grid_.axis().image(j) : Axis::Image{j, false};
      copy_row(source.row(image), {row_of(field, j), pitch_}, grid_.columns(),
               flipped ? Grid::y_parity() : Vec3{1, 1, 1});
    }
  }
}

void Band::advance(const Pass& pass) {
  const int reach = grid_.reach(), halo = reach * pass.sweeps;
  const Range held = widened(halo), wide = grid_.columns().widened(mirror_sides_ ? 0 : most_halo);
  const int tiles = grid_.points() <= longest_row ? 1 : grid_.points() / tall_tile_columns;
  const int width = whole_lanes((wide.size() + kernel_lanes * pass.sweeps + tiles - 1) / tiles);
  // [wavefront]
  for (int front = held.begin; front < rows_.end + halo; front += tile_rows_) {
    const Range fresh = common({front, front + tile_rows_}, held);
    for (int j = fresh.begin; j < fresh.end; ++j) fill_sides(pass, j);
    for (int tile = 0; tile < tiles; ++tile) {
      for (int sweep = 0; sweep < pass.sweeps; ++sweep) {
        const int left = wide.begin + tile * width - kernel_lanes * sweep;
        const int bottom = front - reach * (sweep + 1);
        update(pass, sweep, {left, left + width}, {bottom, bottom + tile_rows_});
      }
    }
  }
  // [wavefront]
}

// Fills the ghost columns of a row before the first sweep.
void Band::fill_sides(const Pass& pass, int j) {
  if (mirror_sides_) return mirror_sides(row_of(q_field, j), grid_.columns());
  for (const int field : {q_field, p_field})
    fill_row_ghosts(grid_, {row_of(field, j), pitch_}, grid_.reach() * pass.sweeps);
}

// Fills those that the stencil reads, at each end that is among the `columns`.
// NOLINTNEXTLINE(readability-non-const-parameter): it is written through `q`
void Band::mirror_sides(double* row, Range columns) const {
  const Row<double> q{row, pitch_};
  const int last = grid_.points() - 1, reach = grid_.reach();
  const Vec3 parity = grid_.axis().image(-1).flipped ? grid_.x_parity() : Vec3{1, 1, 1};
  for (int k = 1; k <= reach && columns.contains(reach); ++k) q.set(-k, reflect(parity, q[k]));
  for (int k = 1; k <= reach && columns.contains(last); ++k) q.set(last + k, q[last - k]);
}

// Takes a sweep over one tile, as far past the band as later sweeps need. Rounding to whole vectors
// computes a few more columns from stale values; nothing reads them.
void Band::update(const Pass& pass, int sweep, Range columns, Range rows) {
  const int depth = grid_.reach() * (pass.sweeps - 1 - sweep),
            stages_done = pass.sweeps_before + sweep;
  const bool between_steps = stages_done % pass.stages_per_step == 0;
  const int side = mirror_sides_ ? 0 : depth;
  rows = common(rows, widened(depth));
  columns = common(columns, {-whole_lanes(side), whole_lanes(grid_.points() + side)});
  if (rows.size() <= 0 || columns.size() <= 0) return;
  const KernelRows tile{.grid = &grid_,
                        .j = rows.begin,
                        .pitch = pitch_,
                        .q = &row_of(q_after(sweep), rows.begin),
                        .p = &row_of(p_field, rows.begin),
                        .q_next = &row_of(q_after(sweep + 1), rows.begin),
                        .nodes = columns,
                        .valid = grid_.columns().widened(side),
                        .stage = {pass.stages[sweep + 1].kick_open, pass.stages[sweep + 1].drift,
                                  pass.stages[sweep].kick_close}};
  if (between_steps && !pass.losses.empty()) {
    for (int k = 0; k < rows.size(); ++k) run_with_friction(pass, sweep, tile.part(k, 1));
  } else {
    for (int k = 0; k < rows.size(); k += kernel_rows)
      run_kernel(pass, sweep, tile.part(k, std::min(kernel_rows, rows.size() - k)));
  }
  for (int k = 0; k < rows.size(); ++k) {
    if (tile.stage.drifts()) {
      if (mirror_sides_) mirror_sides(tile.q_next[k], columns);
    } else if (q_after(sweep) == q_odd) {
      copy_row({tile.q[k], pitch_}, {tile.q_next[k], pitch_}, columns, {1, 1, 1});
    }
  }
  const int origin = grid_.axis().origin();
  if (common(rows, rows_).contains(origin) && stages_done > 0 && between_steps &&
      !pass.trace.empty()) {
    record(tile.part(origin - rows.begin, 1), pass.trace[stages_done / pass.stages_per_step - 1]);
  }
}

void Band::run_kernel(const Pass& pass, int sweep, KernelRows rows) {
  for (int k = 0; pass.equation->has_terms() && k < rows.count; ++k) {
    const Range nodes = common(rows.nodes, rows.valid);
    pass.equation->force({grid_, rows.j + k, nodes, {rows.q[k], pitch_}, rows.q + k},
                         terms_.row(k));
    rows.terms = terms_.row(0).u;
  }
  const RowFailures failures = pass.kernel(rows);
  const int opened = 2 * (pass.sweeps_before + sweep);
  for (int j = rows.j; j < rows.j + rows.count; ++j) {
    if (!rows_.contains(j)) continue;
    const auto [closing, opening] = failures[j - rows.j];
    if (closing < grid_.points()) pass.failure->note(grid_, opened - 1, closing, j);
    if (opening < grid_.points()) pass.failure->note(grid_, opened, opening, j);
  }
}

// Friction acts between the end of one step and the start of the next, so the vectors that hold a
// boundary node take the two apart.
void Band::run_with_friction(const Pass& pass, int sweep, KernelRows row) {
  const Range all = row.nodes;
  const Stage stage = row.stage;
  const auto run = [&](Range nodes, bool closes, bool opens) {
    row.nodes = nodes;
    row.stage.kick_close = closes ? stage.kick_close : 0;
    row.stage.drift = opens ? stage.drift : 0;
    if (nodes.size() > 0 && (row.stage.closes() || row.stage.drifts()))
      run_kernel(pass, sweep, row);
  };
  const auto damp = [&](Range nodes, bool before_step) {
    double of_halo = 0;
    Friction{grid_, pass.equation->target, pass.dt, before_step}.slow(
        {row.p[0], pitch_}, row.j, common(nodes, row.valid),
        rows_.contains(row.j) ? pass.losses[row.j][2 * sweep + (before_step ? 1 : 0)] : of_halo);
  };
  const auto run_damped = [&](Range nodes) {
    run(nodes, true, false);
    if (stage.closes()) damp(nodes, false);
    if (stage.drifts()) damp(nodes, true);
    run(nodes, false, true);
  };
  if (on_boundary(grid_.axis(), grid_.axis().image(row.j).node)) return run_damped(all);
  int done = all.begin;
  for (const int i : boundary_columns_) {
    if (i < done || i >= all.end || !row.valid.contains(i)) continue;
    const int first = i - (i - all.begin) % kernel_lanes;
    run({done, first}, true, true);
    done = first + kernel_lanes;
    run_damped({first, done});
  }
  run({done, all.end}, true, true);
}

// Does for one tile what record_axis() does, from the rows that the kernel has just read.
void Band::record(const KernelRows& row, AxisLine& line) const {
  const auto value = [&](int k, int i) { return Row<const double>{row.q[k], pitch_}[i]; };
  const Range own = common(row.nodes, grid_.columns());
  for (int i = own.begin; i < own.end; ++i) line.along[i] = value(0, i);
  const int origin = grid_.axis().origin();
  for (int k = -grid_.reach(); k <= grid_.reach() && own.contains(origin); ++k)
    line.above(k) = value(k, origin);
}

}  // namespace wavemap::detail
