// What a search asks of each run: its outcome, or the side of a level on which a number lies.
#pragma once

#include <string>

#include "wavemap/analysis/threshold.hpp"
#include "wavemap/io/summary.hpp"
#include "wavemap/settings/problem.hpp"

namespace wavemap::detail {

// The run at `value`. Throws InputError if its settings are bad.
Problem trial_at(Settings search, double value);

// Its answer. Throws InputError if it lacks the number that is asked for.
Trial trial_of(double value, const Summary& run);

// What more can be said of two ends that lie on the same side, to end that message; or nothing.
std::string advice_on_ends(const Summary& low, const Summary& high);

// Why the two ends of a final bracket may not mean what they seem to; or nothing.
std::string doubt_on_bracket(const Summary& low, const Summary& high);

// Throws InputError unless `key` has an effect on one of two runs.
void check_effect(const Key& key, const Problem& first, const Problem& second);

// Throws InputError if the search is ill posed, as far as that shows without taking a step.
void check_search(const Settings& settings, Team& team);

}  // namespace wavemap::detail
