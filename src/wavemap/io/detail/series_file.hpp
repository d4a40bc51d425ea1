// A CSV file that grows while a run goes on. It only ever holds whole rows after an error, and a
// resumed run cuts it back to the length that the checkpoint recorded.
#pragma once

#include <array>
#include <filesystem>
#include <initializer_list>
#include <span>
#include <string>

#include "wavemap/io/detail/descriptor.hpp"

namespace wavemap::detail {

// The tables that a run can have, and the names of their files.
enum class RunTable { series, axis, bubble, bubbles, profiles, coarse };
constexpr std::array table_names{"series.csv",  "axis.csv",     "bubble.csv",
                                 "bubbles.csv", "profiles.csv", "coarse.csv"};

class SeriesFile {
 public:
  // Keeps the first `length` bytes, or starts afresh with the header if that is 0.
  SeriesFile(const std::filesystem::path& path, const std::string& header, long length = 0);

  void add(std::span<const double> row);
  void add(std::initializer_list<double> row) { add(std::span(row.begin(), row.size())); }
  void flush();
  // Flushes to the disk itself, and returns the length.
  long commit();

 private:
  Descriptor file_;
  long length_;
  std::string pending_;
};

}  // namespace wavemap::detail
