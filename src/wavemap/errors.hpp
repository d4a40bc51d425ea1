/// \file
/// The two ways in which a request can go wrong: it made no sense, or it could not be carried out.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

/// Wave maps from 2+1 Minkowski space to the sphere.
namespace wavemap {

/// Bad input. The message names the cause and the mend; the program exits with status 2.
class InputError : public std::runtime_error {
 public:
  /// `keys` names the settings at fault, so that a caller can say where they were given.
  explicit InputError(const std::string& message, std::vector<std::string> keys = {})
      : std::runtime_error(message), keys_(std::move(keys)) {}

  /// The settings at fault, if any.
  const std::vector<std::string>& keys() const { return keys_; }

 private:
  std::vector<std::string> keys_;
};

/// Work that was well posed but failed; the program exits with status 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace wavemap
