// Property tests with a fixed seed, so that a failure can be repeated.
#pragma once

#include <rapidcheck.h>

#include <cstdlib>
#include <string>

namespace wavemap::tests {

// RC_PARAMS in the environment overrides the seed and the number of cases.
template <class Property>
bool holds(Property property) {
  setenv("RC_PARAMS", "seed=2012 max_success=300", 0);
  return rc::check(property);
}

// The text with a few bytes replaced, added or removed.
inline std::string damaged(std::string text) {
  for (int changes = *rc::gen::inRange(1, 5); changes > 0; --changes) {
    const auto at = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, text.size()));
    const char byte = *rc::gen::oneOf(rc::gen::arbitrary<char>(),
                                      rc::gen::elementOf(std::string(",;\"\n #=[]-.e0")));
    text.replace(at, *rc::gen::inRange(0, 3), *rc::gen::inRange(0, 2), byte);
  }
  return text;
}

}  // namespace wavemap::tests
