#include "wavemap/io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <boost/crc.hpp>
#include <cerrno>
#include <cstdlib>
#include <fstream>

#include "wavemap/errors.hpp"
#include "wavemap/io/detail/descriptor.hpp"

namespace wavemap {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

// The wide encoding that the first bytes show, by a mark or by the zeros around an ASCII letter.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::string to_utf8(std::string bytes, const char* encoding, const fs::path& path) {
  std::string text(2 * bytes.size(), '\0');
  char *in = bytes.data(), *out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) {
    throw InputError(
        fmt::format("{}: starts as {} but is not; save it as UTF-8 text", path.string(), encoding));
  }
  text.resize(text.size() - out_left);
  return text;
}

std::string read_bytes(const fs::path& path, std::size_t limit) {
  std::error_code error;
  if (fs::is_directory(path, error)) throw InputError(path.string() + ": is a folder, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(
        fmt::format("cannot read {}: {}", path.string(), std::generic_category().message(errno)));
  }
  // A pipe has no size to ask for, so the limit is also checked while reading.
  bool too_large = fs::is_regular_file(path, error) && fs::file_size(path, error) > limit;
  std::string bytes;
  for (std::array<char, 1 << 16> block{}; !too_large && file; too_large = bytes.size() > limit) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), file.gcount());
  }
  if (too_large) {
    throw InputError(
        fmt::format("{}: is larger than the limit of {} MiB for this kind of file; thin it out",
                    path.string(), limit >> 20));
  }
  return bytes;
}

// Flushes a folder's entries to the disk, where the file system allows that.
void sync_folder(const fs::path& folder) {
  const int number = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (number < 0) return;
  fsync(number);
  close(number);
}

}  // namespace

std::string read_text(const fs::path& path, std::size_t limit) {
  std::string raw = read_bytes(path, limit);
  if (const char* encoding = wide_encoding(raw)) raw = to_utf8(std::move(raw), encoding, path);
  std::string_view view = raw;
  while (view.starts_with("\xEF\xBB\xBF")) view.remove_prefix(3);
  while (view.ends_with('\x1A') || view.ends_with('\0')) view.remove_suffix(1);  // DOS padding
  if (view.find('\0') != std::string_view::npos) {
    throw InputError(path.string() + ": is not a text file; export it as plain text or CSV");
  }
  std::string text = boost::replace_all_copy(std::string(view), "\r\n", "\n");
  std::ranges::replace(text, '\r', '\n');
  return text;
}

void replace_file(const fs::path& path, const std::function<void(const fs::path&)>& write) {
  const fs::path temporary = path.string() + ".part";
  std::error_code error;
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), error);
  try {
    write(temporary);
    detail::Descriptor(temporary, O_WRONLY).sync();
    fs::rename(temporary, path, error);
    if (error) throw RunError(fmt::format("cannot write {}: {}", path.string(), error.message()));
    // The new name is only safe from a crash once its folder is on the disk too.
    sync_folder(path.has_parent_path() ? path.parent_path() : ".");
  } catch (...) {
    fs::remove(temporary, error);
    throw;
  }
}

void write_file(const fs::path& path, std::string_view content) {
  replace_file(path, [&](const fs::path& temporary) {
    detail::Descriptor(temporary, O_WRONLY | O_CREAT | O_TRUNC).write(content);
  });
}

std::string digest_of(const fs::path& path) {
  if (std::error_code error; !fs::is_regular_file(path, error)) return "";
  std::ifstream file(path, std::ios::binary);
  if (!file) return "";
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> crc;  // as in xz
  for (std::array<char, 1 << 16> block{}; file;) {
    file.read(block.data(), block.size());
    crc.process_bytes(block.data(), file.gcount());
  }
  return fmt::format("crc64:{:016x}", crc.checksum());
}

ScratchFolder::ScratchFolder() {
  std::string name = fs::absolute(fs::temp_directory_path() / "wavemap-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw RunError("cannot make the folder " + name);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string shell_quote(std::string_view text) {
  const auto plain = [](unsigned char c) {
    return (c < 128 && std::isalnum(c) != 0) ||
           "+,-./:=_"sv.find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, plain)) return std::string(text);
  return "'" + boost::replace_all_copy(std::string(text), "'", R"('\'')") + "'";
}

}  // namespace wavemap
