// An HDF5 file of square arrays and scalar attributes, which closes its handles and names the
// cause of a failure.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "wavemap/grid/field.hpp"

namespace wavemap::detail {

class Hdf5File {
 public:
  enum class Mode { read, create };

  // Failures are InputError when reading, and RunError when writing.
  Hdf5File(std::filesystem::path path, Mode mode);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  void set(const std::string& name, double value) const;
  void set(const std::string& name, long value) const;
  void set(const std::string& name, const std::string& text) const;
  bool has(const std::string& name) const;
  double number(const std::string& name) const;
  std::string text(const std::string& name) const;

  void write_line(const char* name, std::span<const double> values) const;
  bool has_array(const char* name) const;
  std::vector<double> read_line(const char* name) const;
  void create_square(const char* name, int points) const;
  // One component of some rows of a field, to or from the same rows of a square of side `points`.
  void write_rows(const char* name, int points, const Field& field, int component,
                  Range rows) const;
  void read_rows(const char* name, int points, Field& field, int component, Range rows) const;

  // Writing is not known to have succeeded until this returns.
  void close();

 private:
  class Handle;
  struct Selection;
  struct Silence;

  std::int64_t check(std::int64_t status) const;
  Handle create(const char* name, int rank, long side, long rows_in_chunk) const;
  void set_scalar(const std::string& name, std::int64_t type, const void* value) const;

  std::unique_lock<std::mutex> lock_;  // HDF5 may have been built without thread safety
  std::unique_ptr<Silence> silence_;
  std::filesystem::path path_;
  Mode mode_;
  std::int64_t file_ = -1;
};

}  // namespace wavemap::detail
