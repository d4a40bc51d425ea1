// An open file whose failures are errors that name the file and the system's reason.
#pragma once

#include <filesystem>
#include <string_view>

namespace wavemap::detail {

class Descriptor {
 public:
  Descriptor(std::filesystem::path path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  void write(std::string_view bytes) const;
  void truncate(long length) const;
  void sync() const;
  // Whether the exclusive lock was got. The system lets go of it when the process ends, however.
  bool try_lock() const;

 private:
  void check(bool succeeded) const;

  std::filesystem::path path_;
  int number_;
};

}  // namespace wavemap::detail
