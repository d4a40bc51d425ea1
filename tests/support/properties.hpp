// Property tests with a fixed seed, so that a failure can be repeated.
#pragma once

#include <rapidcheck.h>

#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

namespace wavemap::tests {

// RC_PARAMS in the environment overrides the seed and the number of cases.
inline bool holds(const std::function<void()>& property) {
  setenv("RC_PARAMS", "seed=2012 max_success=300", 0);
  return rc::check([&] { property(); });
}

// From `low` up to, but without, `high`. All choices are made of these: each further kind of
// generator takes most of a second to compile.
inline int between(int low, int high) { return *rc::gen::resize(100, rc::gen::inRange(low, high)); }

template <class Items = std::vector<std::string>>
typename Items::value_type one_of(const Items& items) {
  return items[between(0, static_cast<int>(items.size()))];
}

// The text with a few bytes replaced, added or removed.
inline std::string damaged(std::string text) {
  for (int changes = between(1, 5); changes > 0; --changes) {
    const int at = between(0, static_cast<int>(text.size())), removed = between(0, 3);
    const char byte = between(0, 2) == 0 ? static_cast<char>(between(0, 256))
                                         : one_of(std::string(",;\"\n #=[]-.e0"));
    text.replace(at, removed, between(0, 2), byte);
  }
  return text;
}

}  // namespace wavemap::tests
