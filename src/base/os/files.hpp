#pragma once

// Each of these throws a UserError that names the file and the cause. "-" is standard input or output.

#include <memory>

#include "base/os/system.hpp"

namespace vksi {

// Refuses a file that is larger than input_limits::file_mib, without reading all of it.
std::string read_file(const std::string& name);
// Whether writing `output` would replace the file that `input` is, under whatever names.
bool replaces(const std::string& output, const std::string& input);
// Finds a bad path or a full disk before any work is done. Leaves nothing behind.
void check_writable(const std::string& name);
// Replaces a file in one step, so that a failure leaves the old one whole. Pipes and devices are just written.
void write_file(const std::string& name, std::string_view content);
void make_folder(const std::string& name);
bool is_folder(const std::string& name);
// Returns the paths of the files and folders in it, sorted. Hidden ones are left out, and so are pipes and devices,
// which could block.
std::vector<std::string> list_folder(const std::string& name);

struct FileCloser {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

// A folder that only this user can enter. It is removed with all that it holds.
class TemporaryFolder : NonCopyable {
  public:
    TemporaryFolder();
    ~TemporaryFolder();
    std::string file(std::string_view name) const { return from_path(path_ / name); }

  private:
    std::filesystem::path path_;
};

}  // namespace vksi
