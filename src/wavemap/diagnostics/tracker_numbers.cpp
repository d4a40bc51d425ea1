// A Tracker as a list of numbers. Their order is part of the stored format.

#include <cmath>
#include <type_traits>

#include "wavemap/diagnostics/tracker.hpp"
#include "wavemap/errors.hpp"

namespace wavemap {
namespace {

// From format 4 on, minus the format heads the list. In format 3 a radius does, which is never
// negative.
constexpr int present_layout = 5;

}  // namespace

template <class Visit>
void Tracker::for_each_number(Visit visit, int format) {
  const auto each = [&](auto&... numbers) { (visit(numbers), ...); };
  const auto recent = [&](detail::Recent& r) {
    for (std::size_t k = 0; k < r.age.size(); ++k) each(r.age.at(k), r.value.at(k));
    each(r.count);
  };
  const auto history = [&](detail::ScaleHistory& c) {
    Sighting& s = c.last;
    recent(c.inverse);
    each(s.x, s.y, s.scale, s.degree, s.phase, s.is_bubble, s.radius, s.extent, s.alignment, s.id);
    each(c.t, c.minimum, c.t_minimum, c.x_minimum, c.y_minimum, c.trough, c.t_bounce, c.t_collapse,
         c.floor, c.mark, c.since_mark, c.speed, c.speed_before);
    if (format > 3) each(s.spacing, c.t_turned);
  };
  const auto list = [&](auto& items, auto item) {
    std::size_t count = items.size();
    visit(count);
    items.resize(count);
    for (auto& one : items) item(one);
  };
  const auto track = [&](Track& one) {
    history(one.history);
    recent(one.alignment);
    each(one.t_first);
    if (format > 4) each(one.phase_first, one.furthest, one.swings, one.partner);
  };
  each(disc_.radius, disc_.x, disc_.y, arrival_, next_id_, alignment_, t_unresolved_);
  if (format > 3) each(arrival_expected_, missing_degree_);
  history(lead_);
  if (format > 3) history(width_);
  list(tracks_, track);
  list(collapsed_, track);
  list(gone_, [&](BubbleRecord& r) {
    each(r.id, r.degree, r.x, r.y, r.scale_min, r.t_scale_min, r.outcome, r.t_fate, r.t_first,
         r.t_last, r.successor);
    if (format > 4) each(r.turn, r.end, r.oscillations);
  });
}

std::vector<double> Tracker::numbers() const {
  std::vector<double> all{-present_layout};
  Tracker(*this).for_each_number([&](auto number) { all.push_back(static_cast<double>(number)); },
                                 present_layout);
  return all;
}

Tracker Tracker::from_numbers(std::span<const double> numbers) {
  const int format = numbers.empty() ? 3 : numbers[0] == -4 ? 4 : numbers[0] == -5 ? 5 : 3;
  if (format > 3) numbers = numbers.subspan(1);
  const auto read = [&]<class T>(T& number) {
    const double most = std::is_same_v<T, std::size_t> ? static_cast<double>(numbers.size()) : 1e9;
    if (numbers.empty() || (!std::is_same_v<T, double> && !(std::abs(numbers[0]) <= most)))
      throw InputError("the record of its bubbles is damaged");
    number = static_cast<T>(numbers[0]);
    numbers = numbers.subspan(1);
  };
  Tracker tracker;
  tracker.for_each_number(read, format);
  return tracker;
}

}  // namespace wavemap
