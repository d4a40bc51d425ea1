#include "wavemap/runs/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <span>

#include "wavemap/io/csv.hpp"
#include "wavemap/io/detail/csv_names.hpp"
#include "wavemap/runs/stored_run.hpp"
#include "wavemap/settings/detail/decimal.hpp"

namespace wavemap {
namespace {

using Plane = const Simulation&;
using Now = const Sample&;
using Radial = const RadialSample&;

double lowest_w(Radial r) {
  return r.settings.target == Target::sphere ? r.slice.least_cosine() : 1;
}

// complete_radial_series() fills these in.
double known_at_the_end(Radial /*sample*/) { return FateTracker::never; }

bool may_turn(const Settings& s) {
  if (s.solver == Solver::radial) return is_planar(s);
  return s.spin != 0 || s.twist != 0 || s.data == Data::formula || s.data == Data::snapshot ||
         s.grid == Spacing::adaptive;
}

// The runs of a sweep read it side by side.
struct ColumnTable {
  std::mutex mutex;
  // clang-format off
  std::vector<ColumnInfo> rows{
      {"t", [](Plane, Now s) { return s.axis.t; }, [](Radial r) { return r.solver.time(); }},
      {"phi_max", [](Plane, Now s) { return s.balance.phi_max; }},
      {"psi_max", [](Plane, Now s) { return s.balance.psi_max; }},
      {"w_origin", [](Plane, Now s) { return s.axis.w_origin; }},
      {"w_min_axis", [](Plane, Now s) { return s.axis.w_min_axis; }, lowest_w,
       [](const Settings& s) { return s.target != Target::revolution; }},
      {"scale", [](Plane, Now s) { return s.axis.scale; }, [](Radial r) { return r.solver.scale(); }},
      {"scale_error", {}, known_at_the_end},
      {"energy", [](Plane, Now s) { return s.balance.energy; }, [](Radial r) { return r.slice.energy(); }},
      {"points", {}, [](Radial r) { return static_cast<double>(r.slice.r.size()); }},
      {"time_left", {}, known_at_the_end},
      {"speed", {}, [](Radial r) { return r.solver.speed(); }},
      {"interval", {}, [](Radial r) { return r.interval; }},
      {"energy_discrete", [](Plane, Now s) { return s.balance.energy_discrete; }},
      {"energy_correction", [](Plane, Now s) { return s.energy_correction; }},
      {"energy_flux", [](Plane, Now s) { return s.energy_flux; }, {},
       [](const Settings& s) { return s.boundary == Boundary::outgoing; }},
      {"phase", [](Plane run, Now) { return run.history().phase; }, [](Radial r) { return r.phase; }, may_turn},
      {"charge", [](Plane, Now s) { return s.balance.charge; }, [](Radial r) { return r.slice.charge; }, may_turn},
      {"energy_regrid", [](Plane run, Now) { return run.history().energy_regrid; }, {},
       [](const Settings& s) { return s.grid == Spacing::adaptive; }},
      {"lambda_phi", [](Plane, Now s) { return s.balance.lambda_phi; }, {},
       [](const Settings&) { return false; }}};
  // clang-format on
  const std::size_t built_in = rows.size();
};

ColumnTable& column_table() {
  static ColumnTable table;
  return table;
}

bool is_wanted(const ColumnInfo& column, const Settings& settings) {
  const bool usual = !column.wanted || column.wanted(settings);
  if (settings.solver == Solver::radial) return column.radial && usual;
  return column.plane && (usual || settings.columns == ColumnSet::all);
}

bool is_added(const ColumnInfo& column) {
  ColumnTable& table = column_table();
  const std::scoped_lock lock(table.mutex);
  return std::ranges::count(std::span(table.rows).subspan(table.built_in), column.name,
                            &ColumnInfo::name) > 0;
}

// A command finds a column by its name in any of a run's tables.
constexpr std::array in_other_tables{
    "bubble_x", "bubble_y",  "scale_major", "scale_minor", "angle",       "asymmetry", "w_min",
    "id",       "x",         "y",           "degree",      "r",           "theta",     "theta_t",
    "kinetic",  "potential", "phi",         "scale_min",   "t_scale_min", "t_fate"};

}  // namespace

void add_column(ColumnInfo column) {
  const std::string& name = column.name;
  const auto require = [&](bool holds, const std::string& demand) {
    if (!holds)
      throw InputError(fmt::format("the column \"{}\" needs {}", name.substr(0, 80), demand));
  };
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_allowed = [&](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') || c == '_';
  };
  require(!name.empty() && name.size() <= 64 && is_letter(name[0]) &&
              std::ranges::all_of(name, is_allowed) && !detail::parse_decimal(name),
          "a name of up to 64 letters, digits and _ that starts with a letter, and is no number");
  require(column.plane || column.radial, "a function for its value: plane, radial or both");
  ColumnTable& table = column_table();
  const std::scoped_lock lock(table.mutex);
  // Readers pass over capitals and underscores.
  const auto require_unlike = [&](const std::string& other) {
    require(detail::plain_name(other) != detail::plain_name(name),
            fmt::format("another name, since a run has \"{}\" already", other));
  };
  std::ranges::for_each(table.rows, require_unlike, &ColumnInfo::name);
  std::ranges::for_each(in_other_tables, require_unlike);
  table.rows.push_back(std::move(column));
}

namespace detail {

SeriesColumns::SeriesColumns(const Settings& settings)
    : path_(std::filesystem::path(settings.out) / "series.csv") {
  ColumnTable& table = column_table();
  const std::scoped_lock lock(table.mutex);
  for (ColumnInfo column : table.rows) {
    if (settings.solver == Solver::radial) column.plane = {};
    if (settings.solver == Solver::plane) column.radial = {};
    if (is_wanted(column, settings)) columns_.push_back(column);
    if (column.plane || column.radial) known_.push_back(std::move(column));
  }
}

void SeriesColumns::continue_table() {
  const std::vector<std::string> names = column_names(path_);
  if (!names.empty()) columns_.clear();
  for (const std::string& name : names) {
    const auto column = std::ranges::find(known_, name, &ColumnInfo::name);
    if (column == known_.end()) {
      throw InputError(
          fmt::format("series.csv has the column \"{}\", which only the program that "
                      "added it can continue",
                      name.substr(0, 80)));
    }
    columns_.push_back(*column);
  }
}

bool SeriesColumns::has_added() const { return std::ranges::any_of(columns_, is_added); }

void SeriesColumns::remember(Memory& memory) {
  for (ColumnInfo& column : columns_) {
    MemoryPart of_column(memory, "column." + column.name + '.');
    if (column.remember) column.remember(column, of_column);
  }
}

bool SeriesColumns::expect_row_at(long byte, Warn warn) {
  std::ifstream file(path_);
  std::string line;
  // A row that was cut short has no end of line.
  if (!has_added() || byte == 0 || !std::getline(file.seekg(byte), line) || file.eof())
    return false;
  for (const std::string& field : split_fields(line))
    expected_.push_back(parse_decimal(field).value_or(std::nan("")));
  if (expected_.size() != columns_.size()) expected_.clear();
  warn_ = std::move(warn);
  return !expected_.empty();
}

// Deep in a collapse, only the scale tells one row from the next.
void SeriesColumns::compare_with_expected() {
  const auto differs = [&](std::size_t k) {
    return row_[k] != expected_[k] && !(std::isnan(row_[k]) && std::isnan(expected_[k]));
  };
  for (std::size_t k = 0; k < expected_.size(); ++k) {
    if ((columns_[k].name == "t" || columns_[k].name == "scale") && differs(k)) return;
  }
  for (std::size_t k = 0; k < expected_.size(); ++k) {
    if (!is_added(columns_[k]) || !differs(k)) continue;
    warn_(fmt::format(
        "the column {} is {} at t = {:.6g}, and was {} before the run was resumed; if it remembers "
        "something from row to row, list that in its remember()",
        columns_[k].name, row_[k], row_[0], expected_[k]));
  }
  expected_.clear();
}

std::string SeriesColumns::header() const {
  std::string names;
  for (const ColumnInfo& column : columns_) names += (names.empty() ? "" : ",") + column.name;
  return names;
}

const std::vector<double>& SeriesColumns::row(const Simulation& simulation, const Sample& sample) {
  row_.clear();
  for (const ColumnInfo& column : columns_) row_.push_back(column.plane(simulation, sample));
  compare_with_expected();
  return row_;
}

const std::vector<double>& SeriesColumns::row(const RadialSample& sample) {
  row_.clear();
  for (const ColumnInfo& column : columns_) row_.push_back(column.radial(sample));
  compare_with_expected();
  return row_;
}

}  // namespace detail
}  // namespace wavemap
