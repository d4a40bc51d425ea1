#include "wavemap/io/detail/hdf5.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cerrno>
#include <cstdlib>
#include <exception>
#include <set>
#include <utility>

#include "wavemap/errors.hpp"

namespace wavemap::detail {
namespace {

std::atomic<bool> hdf5_has_failed = false;
std::set<hid_t> abandoned_files;  // which could not be written, and are left open

// After a failure HDF5's own clean-up at exit can crash. So it is replaced by one that does the
// same, unless there was a failure; a client's open files are then still written out.
void clean_up() {
  if (!hdf5_has_failed) return static_cast<void>(H5close());
  std::vector<hid_t> open(std::max<ssize_t>(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE), 0));
  if (!open.empty()) H5Fget_obj_ids(H5F_OBJ_ALL, H5F_OBJ_FILE, open.size(), open.data());
  for (const hid_t file : open) {
    if (!abandoned_files.contains(file)) H5Fflush(file, H5F_SCOPE_LOCAL);
  }
}

std::mutex& library_mutex() {
  static std::mutex mutex;
  static const bool replaced = H5dont_atexit() >= 0 && std::atexit(clean_up) == 0;
  static_cast<void>(replaced);
  return mutex;
}

// The innermost message on HDF5's stack, which is the one that names the cause.
std::string hdf5_reason() {
  std::string reason;
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &reason);
  const std::string_view marker = "error message = '";
  const std::size_t start = reason.find(marker);
  if (start == std::string::npos) return reason;
  reason.erase(0, start + marker.size());
  return reason.substr(0, reason.find('\''));
}

using Shape = std::array<hsize_t, 2>;

Shape shape(long rows, long columns) {
  return {static_cast<hsize_t>(rows), static_cast<hsize_t>(columns)};
}

// A power of two. A chunk of 64 kB or so stays in the cache, and malloc keeps its memory.
int chunk_rows(int points) {
  return static_cast<int>(
      std::bit_floor(std::clamp(8192U / points, 1U, std::min(16U, 0U + points))));
}

}  // namespace

class Hdf5File::Handle {
 public:
  Handle(const Hdf5File& file, hid_t id) : id_(file.check(id)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }
  hid_t operator*() const { return id_; }

 private:
  hid_t id_;
};

// Some rows of a square array. In memory they have the same shape, or HDF5 would place each number
// by itself.
struct Hdf5File::Selection {
  Selection(const Hdf5File& file, const Handle& set, const char* name, int points, Range rows)
      : on_disk(file, H5Dget_space(*set)),
        in_memory(file, H5Screate_simple(2, shape(rows.size(), points).data(), nullptr)) {
    Shape size{};
    if (H5Sget_simple_extent_ndims(*on_disk) == 2) {
      H5Sget_simple_extent_dims(*on_disk, size.data(), nullptr);
    }
    if (size != shape(points, points)) {
      throw InputError(fmt::format("{}: /{} is not {} by {}, as its nodes are", file.path_.string(),
                                   name, points, points));
    }
    const Shape count = shape(rows.size(), points);
    file.check(H5Sselect_hyperslab(*on_disk, H5S_SELECT_SET, shape(rows.begin, 0).data(), nullptr,
                                   count.data(), nullptr));
  }

  Handle on_disk, in_memory;
};

// We report failures ourselves. A client's own handler is back once the file is done with.
struct Hdf5File::Silence {
  Silence() : saved(H5Eget_auto2(H5E_DEFAULT, &handler, &data) >= 0) {
    if (saved) H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() {
    if (saved) H5Eset_auto2(H5E_DEFAULT, handler, data);
  }

  H5E_auto2_t handler = nullptr;
  void* data = nullptr;
  bool saved;
};

Hdf5File::Hdf5File(std::filesystem::path path, Mode mode)
    : lock_(library_mutex()),
      silence_(std::make_unique<Silence>()),
      path_(std::move(path)),
      mode_(mode) {
  const Handle access(*this, H5Pcreate(H5P_FILE_ACCESS));
  // Files appear by renaming, so nobody reads one that is being written, and locks, which some
  // cluster file systems refuse, protect nothing.
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  check(H5Pset_file_locking(*access, false, true));
#endif
  if (mode == Mode::read) {
    if (std::error_code ignored; !exists(path_, ignored))  // which is no failure of HDF5
      throw InputError(path_.string() + ": is missing");
    file_ = check(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, *access));
    return;
  }
  // The 1.10 layout has checksums on all its metadata, the index of chunks included. Without a
  // chunk cache, a write fails at once.
  check(H5Pset_libver_bounds(*access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  check(H5Pset_cache(*access, 0, 0, 0, 1));
  const Handle creation(*this, H5Pcreate(H5P_FILE_CREATE));
  check(H5Pset_obj_track_times(*creation, false));
  file_ = check(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, *creation, *access));
}

// Some builds of HDF5 abort on closing a file that they have failed to write. So such a file stays
// open, and only gives up its space.
Hdf5File::~Hdf5File() {
  if (file_ < 0) return;
  std::error_code ignored;
  if (mode_ == Mode::read || std::uncaught_exceptions() == 0) {
    H5Fclose(file_);
  } else {
    hdf5_has_failed = true;
    abandoned_files.insert(file_);
    std::filesystem::resize_file(path_, 0, ignored);
  }
}

void Hdf5File::close() {
  check(H5Fflush(file_, H5F_SCOPE_LOCAL));
  check(H5Fclose(std::exchange(file_, -1)));
}

std::int64_t Hdf5File::check(std::int64_t status) const {
  if (status >= 0) return status;
  hdf5_has_failed = true;
  const std::string reason = hdf5_reason();
  if (mode_ == Mode::create) {
    throw RunError(fmt::format("cannot write {}: {}", path_.string(), reason));
  }
  throw InputError(fmt::format("{}: is missing, damaged or not a wavemap snapshot ({})",
                               path_.string(), reason));
}

void Hdf5File::set_scalar(const std::string& name, std::int64_t type, const void* value) const {
  const Handle space(*this, H5Screate(H5S_SCALAR));
  const Handle attribute(*this,
                         H5Acreate2(file_, name.c_str(), type, *space, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(*attribute, type, value));
}

void Hdf5File::set(const std::string& name, double value) const {
  set_scalar(name, H5T_NATIVE_DOUBLE, &value);
}

void Hdf5File::set(const std::string& name, long value) const {
  set_scalar(name, H5T_NATIVE_LONG, &value);
}

void Hdf5File::set(const std::string& name, const std::string& text) const {
  // A string of fixed length lies in the checksummed metadata; one of variable length would not.
  const Handle type(*this, H5Tcopy(H5T_C_S1));
  check(H5Tset_size(*type, text.size() + 1));
  check(H5Tset_cset(*type, H5T_CSET_UTF8));
  set_scalar(name, *type, text.c_str());
}

bool Hdf5File::has(const std::string& name) const {
  return check(H5Aexists(file_, name.c_str())) > 0;
}

double Hdf5File::number(const std::string& name) const {
  const Handle attribute(*this, H5Aopen(file_, name.c_str(), H5P_DEFAULT));
  const Handle space(*this, H5Aget_space(*attribute));
  check(H5Sget_simple_extent_npoints(*space) == 1 ? 0 : -1);
  double value = 0;
  check(H5Aread(*attribute, H5T_NATIVE_DOUBLE, &value));
  return value;
}

std::string Hdf5File::text(const std::string& name) const {
  const Handle attribute(*this, H5Aopen(file_, name.c_str(), H5P_DEFAULT));
  const Handle type(*this, H5Aget_type(*attribute));
  const Handle space(*this, H5Aget_space(*attribute));
  check(H5Tget_class(*type) == H5T_STRING && H5Sget_simple_extent_npoints(*space) == 1 ? 0 : -1);
  if (H5Tis_variable_str(*type) > 0) {  // as h5py writes them
    char* held = nullptr;
    check(H5Aread(*attribute, *type, static_cast<void*>(&held)));
    std::string text = held == nullptr ? "" : held;
    H5free_memory(held);
    return text;
  }
  std::string text(H5Tget_size(*type), '\0');
  check(H5Aread(*attribute, *type, text.data()));
  return text.substr(0, text.find('\0'));
}

// Only an array that is stored in chunks can have a checksum.
Hdf5File::Handle Hdf5File::create(const char* name, int rank, long side, long rows_in_chunk) const {
  const Handle space(*this, H5Screate_simple(rank, shape(side, side).data(), nullptr));
  const Handle creation(*this, H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(*creation, false));
  check(H5Pset_chunk(*creation, rank, shape(rows_in_chunk, side).data()));
  check(H5Pset_fletcher32(*creation));
  return {*this,
          H5Dcreate2(file_, name, H5T_IEEE_F64LE, *space, H5P_DEFAULT, *creation, H5P_DEFAULT)};
}

void Hdf5File::write_line(const char* name, std::span<const double> values) const {
  const Handle set = create(name, 1, std::ssize(values), std::ssize(values));
  check(H5Dwrite(*set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  check(H5Dflush(*set));
}

bool Hdf5File::has_array(const char* name) const {
  return check(H5Lexists(file_, name, H5P_DEFAULT)) > 0;
}

std::vector<double> Hdf5File::read_line(const char* name) const {
  const Handle set(*this, H5Dopen2(file_, name, H5P_DEFAULT));
  const Handle space(*this, H5Dget_space(*set));
  const std::int64_t size = check(H5Sget_simple_extent_npoints(*space));
  if (H5Sget_simple_extent_ndims(*space) != 1 || size < 1 || size > 1 << 26) {
    throw InputError(
        fmt::format("{}: /{} must be a list of numbers, with one index", path_.string(), name));
  }
  std::vector<double> values(size);
  check(H5Dread(*set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

void Hdf5File::create_square(const char* name, int points) const {
  create(name, 2, points, chunk_rows(points));
}

void Hdf5File::write_rows(const char* name, int points, const Field& field, int component,
                          Range rows) const {
  const Handle set(*this, H5Dopen2(file_, name, H5P_DEFAULT));
  std::vector<double> chunk(static_cast<std::size_t>(chunk_rows(points)) * points);
  for (Range part{0, rows.begin}; part.end < rows.end;) {
    part = {part.end, std::min(rows.end, (part.end / chunk_rows(points) + 1) * chunk_rows(points))};
    for (long k = 0; k < part.size(); ++k) {
      const Row<const double> row = field.row(part.begin + static_cast<int>(k));
      std::copy_n(row.u + component * row.pitch, points, &chunk[k * points]);
    }
    const Selection chosen(*this, set, name, points, part);
    check(H5Dwrite(*set, H5T_NATIVE_DOUBLE, *chosen.in_memory, *chosen.on_disk, H5P_DEFAULT,
                   chunk.data()));
  }
}

void Hdf5File::read_rows(const char* name, int points, Field& field, int component,
                         Range rows) const {
  constexpr int most_rows = 64;
  const Handle set(*this, H5Dopen2(file_, name, H5P_DEFAULT));
  std::vector<double> block(static_cast<std::size_t>(most_rows) * points);
  for (Range part{0, rows.begin}; part.end < rows.end;) {
    part = {part.end, std::min(rows.end, part.end + most_rows)};
    const Selection chosen(*this, set, name, points, part);
    check(H5Dread(*set, H5T_NATIVE_DOUBLE, *chosen.in_memory, *chosen.on_disk, H5P_DEFAULT,
                  block.data()));
    for (long k = 0; k < part.size(); ++k) {
      const Row<double> row = field.row(part.begin + static_cast<int>(k));
      std::copy_n(&block[k * points], points, row.u + component * row.pitch);
    }
  }
}

}  // namespace wavemap::detail
