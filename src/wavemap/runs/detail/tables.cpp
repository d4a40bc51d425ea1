#include "wavemap/runs/detail/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace wavemap::detail {

void Tables::check(const std::filesystem::path& checkpoint, const Lengths& kept) const {
  for (const auto& [table, header] : headers_) {
    const std::filesystem::path file = checkpoint.parent_path() / name_of(table);
    const auto length = kept.find(name_of(table));
    if (length == kept.end() && table == RunTable::bubbles) continue;  // not in formats 1 and 2
    std::error_code error;
    const auto size = static_cast<long>(std::filesystem::file_size(file, error));
    if (length != kept.end() && length->second <= (error ? 0 : size)) continue;
    throw InputError(fmt::format("{} does not hold the rows that {} counts on", file.string(),
                                 checkpoint.string()));
  }
}

void Tables::open(const std::filesystem::path& folder, Lengths kept) {
  for (const auto& [table, header] : headers_)
    files_.try_emplace(table, folder / name_of(table), header, kept[name_of(table)]);
}

void Tables::add(RunTable table, std::span<const double> row) {
  if (const auto file = files_.find(table); file != files_.end()) file->second.add(row);
}

void Tables::add_bubbles(double t, std::vector<Sighting> sightings) {
  std::erase_if(sightings, [](const Sighting& seen) { return seen.id == 0; });
  std::ranges::sort(sightings, {}, &Sighting::id);
  for (const Sighting& seen : sightings) {
    add(RunTable::bubbles, {t, static_cast<double>(seen.id), seen.x, seen.y, seen.scale,
                            static_cast<double>(seen.degree), seen.phase});
  }
}

void Tables::flush() {
  for (auto& [table, file] : files_) file.flush();
}

Lengths Tables::commit() {
  Lengths lengths;
  for (auto& [table, file] : files_) lengths[name_of(table)] = file.commit();
  return lengths;
}

}  // namespace wavemap::detail
