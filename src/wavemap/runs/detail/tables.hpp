// The tables that a run writes as it goes.
#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "wavemap/diagnostics/sighting.hpp"
#include "wavemap/io/detail/checkpoint.hpp"
#include "wavemap/io/detail/series_file.hpp"
#include "wavemap/io/summary.hpp"

namespace wavemap::detail {

// Rows are dropped until the tables are open, which they are only on the leader.
class Tables {
 public:
  void declare(RunTable table, const std::string& header) { headers_[table] = header; }
  // Throws InputError unless the files in the folder hold the rows that a checkpoint counts on.
  void check(const std::filesystem::path& checkpoint, const Lengths& kept) const;
  // Keeps so much of each file, or starts it afresh.
  void open(const std::filesystem::path& folder, Lengths kept);

  void add(RunTable table, std::span<const double> row);
  void add(RunTable table, std::initializer_list<double> row) {
    add(table, std::span(row.begin(), row.size()));
  }
  // Adds a row for each bubble that has a number, in their order.
  void add_bubbles(double t, std::vector<Sighting> sightings);
  void flush();
  // Flushes to the disk itself.
  Lengths commit();

 private:
  static const char* name_of(RunTable table) { return table_names.at(static_cast<int>(table)); }

  std::map<RunTable, std::string> headers_;
  std::map<RunTable, SeriesFile> files_;
};

// Fills in a radial run's `scale_error` from its twin's table, and `time_left` if it has collapsed.
void complete_radial_series(const Summary& run);

}  // namespace wavemap::detail
