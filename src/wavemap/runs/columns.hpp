/// \file
/// The table of the columns of `series.csv`, for both solvers. \ref extending adds one.
#pragma once

#include <concepts>
#include <filesystem>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "wavemap/evolve/simulation.hpp"
#include "wavemap/radial/solver.hpp"

namespace wavemap {

/// What the radial solver knows at a row of its series.
struct RadialSample {
  const Settings& settings;    ///< of the run
  const RadialSolver& solver;  ///< its time, scale and speed
  const RadialSlice& slice;    ///< the whole solution
  double interval;             ///< the time since the row before
  double phase;                ///< RadialSolver::phase(), continued without jumps of \f$2\pi\f$
};

/// A row of the table. A solver for which it has no function leaves the column out.
struct ColumnInfo {
  std::string name;  ///< in the header: a letter, and then letters, digits and `_`
  /// Its value in the plane. Every process calls it, so it may use Grid::integral() and
  /// Grid::largest(). The ghost nodes of the map are filled.
  std::function<double(const Simulation&, const Sample&)> plane = {};
  std::function<double(const RadialSample&)> radial = {};  ///< its value in the radial solver
  /// Whether a run with these settings has it; empty if every run has. `columns = all` overrules
  /// it.
  std::function<bool(const Settings&)> wanted = {};
  /// Lists what a run's copy of this row remembers. The other add_column() fills it in.
  std::function<void(ColumnInfo& copy, Memory& memory)> remember = {};
};

/// Adds a column after the others, for the rest of this program.
/// \throws InputError if its name is taken or ill formed, or it has no value.
void add_column(ColumnInfo column);

/// The same for a column that remembers something from row to row. Each run has its own copy of the
/// object, calls it as ColumnInfo::plane or ColumnInfo::radial, whichever it takes, and keeps in
/// the checkpoint what its `remember(Memory&)` lists.
template <class Column>
void add_column(const std::string& name, const Column& column) {
  ColumnInfo info{name};
  if constexpr (std::invocable<Column&, const Simulation&, const Sample&>) info.plane = column;
  if constexpr (std::invocable<Column&, const RadialSample&>) info.radial = column;
  info.remember = [](ColumnInfo& copy, Memory& memory) {
    (copy.plane ? copy.plane.target<Column>() : copy.radial.target<Column>())->remember(memory);
  };
  add_column(std::move(info));
}

namespace detail {

// The columns of one series.
class SeriesColumns {
 public:
  // Those that the settings ask for.
  explicit SeriesColumns(const Settings& settings);

  // Takes those that the series in the settings' folder has, if there is one. Throws InputError if
  // this program cannot compute one of them.
  void continue_table();
  // Whether any is of add_column().
  bool has_added() const;
  void remember(Memory& memory);
  // Reads the row that starts at this byte of the series, and returns whether there is anything to
  // check in it. Once row() has come to it, `warn` hears of each added column that differs.
  bool expect_row_at(long byte, Warn warn);

  std::string header() const;
  const std::vector<double>& row(const Simulation& simulation, const Sample& sample);
  const std::vector<double>& row(const RadialSample& sample);

 private:
  void compare_with_expected();

  std::filesystem::path path_;
  std::vector<ColumnInfo> known_, columns_;  // all that the solver has, and those of this series
  std::vector<double> row_, expected_;
  Warn warn_;
};

}  // namespace detail
}  // namespace wavemap
