#include "wavemap/io/detail/series_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "wavemap/errors.hpp"

namespace wavemap::detail {

constexpr std::size_t flush_size = 1 << 16;

SeriesFile::SeriesFile(const std::filesystem::path& path, const std::string& header, long length)
    : file_(path, O_WRONLY | O_CREAT | O_APPEND), length_(length) {
  file_.truncate(length);
  pending_.reserve(2 * flush_size);
  if (length == 0) pending_ += header + '\n';
  flush();
}

void SeriesFile::add(std::span<const double> row) {
  // fmt writes the shortest text that reads back to the same bits. Adding 0 turns -0 into 0.
  for (const double value : row) (pending_ += fmt::format("{}", value + 0.0)) += ',';
  pending_.back() = '\n';
  if (pending_.size() > flush_size) flush();
}

void SeriesFile::flush() {
  try {
    file_.write(pending_);
  } catch (const RunError&) {
    file_.truncate(length_);
    throw;
  }
  length_ += std::ssize(pending_);
  pending_.clear();
}

long SeriesFile::commit() {
  flush();
  file_.sync();
  return length_;
}

}  // namespace wavemap::detail
