#include "study/support/study.hpp"

#include <numeric>
#include <utility>

#include "wavemap/io/files.hpp"
#include "wavemap/runs/stored_run.hpp"
#include "wavemap/runs/sweep.hpp"

namespace wavemap::study {

Columns Run::read(const std::string& table, std::vector<std::string> names) const {
  names.emplace_back("t");
  const std::optional<std::filesystem::path> file = StoredRun(folder).table(table);
  if (!file) throw InputError(fmt::format("{} has no {}.csv", folder.string(), table));
  return read_columns(*file, names);
}

Curve Run::series(const std::string& label, const std::string& column) const {
  Columns columns = StoredRun(folder).read({"t", column});
  return {label, columns["t"], columns[column]};
}

Curve Run::scale(const std::string& label) const {
  Columns columns = StoredRun(folder).read({"t", "scale"}, StoredRun::Rows::most);
  return {label, columns["t"], columns["scale"]};
}

Runs Runs::operator+(const Runs& others) const {
  Runs all = *this;
  all.insert(all.end(), others.begin(), others.end());
  return all;
}

Run Runs::only() const {
  if (size() == 1) return front();
  throw RunError(fmt::format("one run was to have the chosen settings, and {} have them{}", size(),
                             empty() ? "" : ", such as " + front().folder.string()));
}

std::map<std::string, Section>& sections() {
  static std::map<std::string, Section> all;
  return all;
}

Study::Study(Section section, Paths paths)
    : section_(std::move(section)),
      paths_(std::move(paths)),
      claims_(read_claims(paths_.published)) {}

std::filesystem::path Study::folder(const std::string& name) const {
  if (std::ranges::count(section_.runs, name) == 0) {
    throw RunError(
        fmt::format("the section {} reads {}; add that to its runs", section_.name, name));
  }
  return paths_.data / name;
}

Runs Study::sweep(const std::string& name) const {
  const std::vector<std::filesystem::path> folders = sweep_folders(folder(name));
  return {folders.begin(), folders.end()};
}

void Study::figure(const std::string& name, const std::vector<Panel>& panels, int columns,
                   std::optional<int> width) {
  const std::filesystem::path path = paths_.figures / (name + ".svg");
  // A single panel is printed in half the width of a page.
  save({panels, columns, true, panels.size() == 1 ? width.value_or(480) : width, true}, path);
  outputs_ += path.string() + '\n';
}

void Study::animation(const std::string& name, const std::vector<Figure>& frames) {
  const std::filesystem::path path = paths_.figures / (name + ".gif");
  save_animation(frames, path);
  outputs_ += path.string() + '\n';
}

void Study::table(const std::string& name, const Table& rows) { file(name + ".csv", to_csv(rows)); }

void Study::file(const std::string& name, const std::string& content) {
  write_file(paths_.figures / name, content);
  outputs_ += (paths_.figures / name).string() + '\n';
}

void Study::number(const std::string& name, const std::string& text) {
  numbers_.push_back({name, text});
}

const Claim& Study::claim(const std::string& id) const {
  const auto found = std::ranges::find(claims_, id, &Claim::id);
  if (found == claims_.end()) throw InputError(paths_.published.string() + " has no row " + id);
  return *found;
}

void Study::judge(const std::string& id, const std::string& computed, Verdict verdict,
                  const std::string& why_partly, const std::string& why_not) {
  const std::string& reason = verdict == Verdict::partly ? why_partly : why_not;
  verdicts_.push_back(
      {claim(id).id, computed, to_text(verdict), verdict == Verdict::reproduced ? "" : reason});
}

void Study::compare(const std::string& id, double computed, int digits) {
  judge(id, rounded(computed, digits), verdict_if(claim(id).agrees_with(computed)), "",
        "off by " + rounded(computed - claim(id).value(), 2));
}

void Study::finish() {
  if (numbers_.size() > 1) table("numbers/" + section_.name, numbers_);
  if (verdicts_.size() > 1)
    write_file(paths_.results / (section_.name + ".verdicts"), to_csv(verdicts_));
  if (!outputs_.empty()) write_file(paths_.results / (section_.name + ".outputs"), outputs_);
}

Curve between(const Curve& curve, double from, double to) {
  return filtered(curve, [=](double x, double) { return x >= from && x <= to; });
}

Curve styled(Curve curve, int style, Mark mark) {
  curve.style = style;
  curve.mark = mark;
  return curve;
}

Curve floored(const Curve& curve, double floor) {
  return mapped(curve, [floor](double, double y) { return std::max(y, floor); });
}

double peak(const Curve& curve) {
  return curve.y.empty() ? std::nan("") : std::ranges::max(curve.y);
}

double place_of_peak(const Curve& curve) {
  return curve.x.at(std::ranges::max_element(curve.y) - curve.y.begin());
}

double mean(const Curve& curve) {
  return std::accumulate(curve.y.begin(), curve.y.end(), 0.0) / static_cast<double>(curve.y.size());
}

}  // namespace wavemap::study
