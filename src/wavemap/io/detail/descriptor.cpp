#include "wavemap/io/detail/descriptor.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "wavemap/errors.hpp"

namespace wavemap::detail {

Descriptor::Descriptor(std::filesystem::path path, int flags)
    : path_(std::move(path)), number_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  check(number_ >= 0);
}

Descriptor::~Descriptor() { close(number_); }

void Descriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(number_, bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    check(written > 0);
    bytes.remove_prefix(written);
  }
}

void Descriptor::truncate(long length) const { check(ftruncate(number_, length) == 0); }

void Descriptor::sync() const { check(fsync(number_) == 0 || errno == EINVAL); }

// A file system that has no locks, as some clusters' have not, is no reason to refuse the run.
bool Descriptor::try_lock() const {
  return flock(number_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void Descriptor::check(bool succeeded) const {
  if (succeeded) return;
  const std::string reason = std::generic_category().message(errno);
  throw RunError(fmt::format("cannot write {}: {}", path_.string(), reason));
}

}  // namespace wavemap::detail
