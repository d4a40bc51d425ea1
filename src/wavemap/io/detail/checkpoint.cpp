#include "wavemap/io/detail/checkpoint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

#include "wavemap/diagnostics/tracker.hpp"
#include "wavemap/io/detail/series_file.hpp"
#include "wavemap/io/experiment.hpp"
#include "wavemap/io/files.hpp"
#include "wavemap/io/provenance.hpp"

namespace wavemap::detail {
namespace {

std::string dataset_of(const std::string& field, int component) {
  return "uvw"[component] + (field.empty() ? "" : "_" + field);
}

const Grid& grid_for(const std::string& field, const Grid* grid) {
  if (grid == nullptr)
    throw RunError("a radial run has no grid to keep the field " + field + " on");
  return *grid;
}

// The bytes in the header and the first `rows` rows of a table. Throws InputError if it has fewer.
long length_of_rows(const std::filesystem::path& path, long rows) {
  std::ifstream file(path, std::ios::binary);
  long length = 0;
  std::string line;
  for (long row = 0; row <= rows; ++row) {
    if (!std::getline(file, line) || file.eof()) {
      throw InputError(path.string() + " does not hold the rows that the checkpoint counts on");
    }
    length += std::ssize(line) + 1;
  }
  return length;
}

}  // namespace

void CheckpointWriter::keep_number(const std::string& name, double& number) {
  if (file_ != nullptr) file_->set("history/" + name, number);
}

// HDF5 has no empty dataset with a checksum, so an attribute stands for an empty list.
void CheckpointWriter::keep_list(const std::string& name, std::vector<double>& list) {
  if (file_ == nullptr) return;
  list.empty() ? file_->set("history/" + name, 0L) : file_->write_line(name.c_str(), list);
}

void CheckpointWriter::keep_field(const std::string& name, Field& field) {
  if (field.rows().size() == 0) return;  // it has yet to be made
  if (field.columns().size() < grid_for(name, grid_).points())
    throw RunError("the field " + name + " cannot be kept, since it is not on the run's grid");
  write(name, field);
}

// Brings every row to the leader, a block at a time, so that no process holds more than its own.
void CheckpointWriter::write(const std::string& name, const Field& field) const {
  constexpr int block_rows = 64;
  const Grid& grid = grid_for(name, grid_);
  Team& team = grid.team();
  for (int k = 0; k < 3 && file_ != nullptr; ++k)
    file_->create_square(dataset_of(name, k).c_str(), grid.points());
  Field block(field.columns(), {0, team.size() > 1 ? block_rows : 0});
  for (int rank = 0; rank < team.size(); ++rank) {
    const Range slab = grid.rows_of(rank);
    for (int first = slab.begin; first < slab.end; first += block_rows) {
      const Range rows{first, std::min(first + block_rows, slab.end)};
      block.move_to(field.columns().begin, first);
      if (rank != 0 && rank == team.rank()) team.send(0, field.memory(rows));
      if (rank != 0 && team.leads()) team.receive(rank, block.memory(rows));
      team.wait();
      for (int k = 0; k < 3 && file_ != nullptr; ++k) {
        file_->write_rows(dataset_of(name, k).c_str(), grid.points(), rank == 0 ? field : block, k,
                          rows);
      }
    }
  }
}

void write_checkpoint(const std::filesystem::path& path, const Heading& heading,
                      const Lengths& lengths, const Grid* grid,
                      const std::function<void(CheckpointWriter&)>& save) {
  if (grid != nullptr && !grid->team().leads()) {
    CheckpointWriter follower(nullptr, grid);
    return save(follower);
  }
  replace_file(path, [&](const std::filesystem::path& temporary) {
    Hdf5File file(temporary, Hdf5File::Mode::create);
    file.set("format", long{format_version});
    file.set("version", version());
    file.set("commit", commit());
    file.set("settings", to_toml(heading.settings));
    file.set("t", heading.t);
    if (!heading.program.empty()) file.set("program", heading.program);
    if (!heading.warnings.empty())
      file.set("warnings", fmt::format("{}", fmt::join(heading.warnings, "\n")));
    for (const auto& [name, bytes] : lengths) file.set("bytes/" + name, bytes);
    CheckpointWriter writer(&file, grid);
    save(writer);
    file.close();
  });
}

CheckpointReader::CheckpointReader(const std::filesystem::path& path, const Grid* grid)
    : path_(path), file_(path, Hdf5File::Mode::read), grid_(grid) {
  if (!file_.has("format") || !file_.has("settings")) return;
  const double format = file_.number("format");
  if (!(format <= format_version)) {
    throw InputError(
        fmt::format("{}: has format {}, and this release reads up to {}; use a newer wavemap",
                    path.string(), format, format_version));
  }
  format_ = static_cast<int>(std::max(format, 1.0));
  const auto text = [&](const char* name) { return file_.has(name) ? file_.text(name) : ""; };
  heading_ = {stored_from_toml(text("settings"), path), file_.number("t"), {}, text("program")};
  std::istringstream warnings(text("warnings"));
  for (std::string line; std::getline(warnings, line);) heading_.warnings.push_back(line);
  if (format_ < format_version) migrate();
}

// A table that is rewritten when the run ends is measured in rows.
Lengths CheckpointReader::lengths() const {
  Lengths lengths;
  for (const std::string name : table_names) {
    if (const std::optional<double> rows = number("rows/" + name)) {
      lengths[name] =
          *rows > 0 ? length_of_rows(path_.parent_path() / name, std::lround(*rows)) : 0;
    } else if (file_.has("bytes/" + name)) {
      lengths[name] = std::lround(file_.number("bytes/" + name));
    }
  }
  return lengths;
}

std::optional<double> CheckpointReader::number(const std::string& name) const {
  if (migrated_.contains(name)) return migrated_.at(name).front();
  if (!file_.has("history/" + name)) return std::nullopt;
  return file_.number("history/" + name);
}

void CheckpointReader::keep_number(const std::string& name, double& number) {
  number = this->number(name).value_or(number);
}

void CheckpointReader::keep_list(const std::string& name, std::vector<double>& list) {
  if (migrated_.contains(name)) {
    list = migrated_.at(name);
  } else if (file_.has_array(name.c_str())) {
    list = file_.read_line(name.c_str());
  } else if (number(name)) {
    list.clear();
  }
}

void CheckpointReader::keep_field(const std::string& name, Field& field) {
  if (!file_.has_array(dataset_of(name, 0).c_str())) return;
  field = Field(grid_for(name, grid_));
  read(name, field, grid_->rows());
}

void CheckpointReader::read(const std::string& name, Field& field, Range rows) const {
  for (int k = 0; k < 3; ++k)
    file_.read_rows(dataset_of(name, k).c_str(), grid_for(name, grid_).points(), field, k, rows);
}

// In the plane, each format has only added names, and a monitor's defaults stand in for those.
void CheckpointReader::migrate() {
  const Settings& settings = heading_.settings;
  heading_.program = "unknown";
  if (settings.solver == Solver::radial) return migrate_radial();
  if (format_ > 1) return;
  migrated_["equivariant"] = {settings.deform == 0 && settings.data != Data::snapshot ? 1.0 : 0.0};
  migrated_["t_touched"] = {0};  // it was not recorded, so assume the worst
}

// Up to format 4, a radial run was one list. A second one held its twin, which now starts again.
void CheckpointReader::migrate_radial() {
  const std::vector<double> all = file_.read_line("fine");
  std::span<const double> rest = all;
  const auto take = [&](double count) {
    if (!(count >= 0 && count <= static_cast<double>(rest.size())))
      throw InputError(path_.string() + ": the radial state is cut short");
    const std::span<const double> head = rest.first(static_cast<std::size_t>(count));
    rest = rest.subspan(head.size());
    return std::vector(head.begin(), head.end());
  };
  for (const char* name : {"step", "rows/series.csv", "rows/profiles.csv", "since_row",
                           "next_snapshot", "deepest_level", "points", "phase"})
    migrated_[name] = take(1);
  if (format_ < 3) {  // a FateTracker as it was before the last step, and three more numbers
    const std::vector<double> f = take(12);
    migrated_["tracker"] = Tracker(FateTracker{f[0], f[1], f[2], f[3], f[4], f[5]}).numbers();
    migrated_["step"].front() += heading_.t > 0 ? 1 : 0;
  } else {
    for (const char* name : {"rows/bubbles.csv", "energy_drift", "step"}) migrated_[name] = take(1);
    migrated_["tracker"] = take(take(1).front());
  }
  migrated_["step_recorded"] = {-1};
  migrated_["solver"] = take(static_cast<double>(rest.size()));
}

}  // namespace wavemap::detail
