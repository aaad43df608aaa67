#include "base/os/files.hpp"
#include "base/input_limits.hpp"

#include <cerrno>
#include <chrono>
#include <cstring>
#include <random>

namespace vksi {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(std::string_view verb, const std::string& name,
                         const std::string& cause = std::strerror(errno)) {
    throw UserError(cat("cannot ", verb, " ", name, ": ", cause));
}

// Replacing a link would leave the file that it points to stale.
fs::path follow_links(fs::path path) {
    std::error_code error;
    for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
        path = path.parent_path() / fs::read_symlink(path, error);
    }
    return path;
}

void refuse_if_too_large(const std::string& name, uintmax_t size) {
    if (size <= uintmax_t{input_limits::file_mib} << 20U) return;
    refuse("read", name, cat("it is larger than ", input_limits::file_mib, " MiB, which no report or dump is"));
}

// `expected_size` is 0 for a pipe, whose size is not known beforehand.
std::string read_all(std::FILE* file, const std::string& name, uintmax_t expected_size) {
    refuse_if_too_large(name, expected_size);
    std::string content;
    content.reserve(static_cast<size_t>(expected_size));
    char buffer[65536];
    while (const size_t count = std::fread(buffer, 1, sizeof buffer, file)) {
        refuse_if_too_large(name, content.size() + count);
        content.append(buffer, count);
    }
    if (std::ferror(file) != 0) refuse("read", name);
    return content;
}

// A file beside the target, removed again unless it takes the target's place.
class AtomicFile : NonCopyable {
  public:
    explicit AtomicFile(const std::string& name) : name_(name), target_(follow_links(to_path(name))) {
        std::error_code error;
        if (name.empty()) refuse("write", "''", "the name is empty");
        if (fs::is_directory(target_, error) || !target_.has_filename()) refuse("write", name, "it is a folder");
        if (error == std::errc::filename_too_long) refuse("write", name, error.message());
        if (fs::exists(target_, error) && !File(open_file(target_, "ab"))) refuse("write", name);
        const auto ticks = static_cast<uint64_t>(std::chrono::steady_clock::now().time_since_epoch().count());
        path_ = target_.parent_path() / (".vkscaleinfo-" + hex(ticks));
        file_.reset(open_file(path_, "wbx"));
        if (!file_) refuse("write", name);
    }
    ~AtomicFile() {
        file_.reset();
        std::error_code error;
        fs::remove(path_, error);
    }

    void write(std::string_view content) {
        const bool written = std::fwrite(content.data(), 1, content.size(), file_.get()) == content.size();
        if (!written || std::fflush(file_.get()) != 0) refuse("write", name_);
    }

    void replace_target() {
        if (!flush_to_disk(file_.get()) || std::fclose(file_.release()) != 0) refuse("write", name_);
        std::error_code error;
        const fs::file_status old = fs::status(target_, error);
        if (fs::exists(old)) fs::permissions(path_, old.permissions(), error);
        fs::rename(path_, target_, error);
        if (error) refuse("write", name_, error.message());
    }

  private:
    DeferredInterrupts deferred_;  // a signal would otherwise leave the file behind
    std::string name_;
    fs::path target_;
    fs::path path_;
    File file_;
};

}  // namespace

std::string read_file(const std::string& name) {
    if (name == "-") return read_all(stdin, "standard input", 0);
    if (is_folder(name)) refuse("read", name, "it is a folder");
    const File file(open_file(to_path(name), "rb"));
    if (!file) refuse("read", name);
    std::error_code error;
    const uintmax_t size = fs::file_size(to_path(name), error);
    return read_all(file.get(), name, error ? 0 : size);
}

bool replaces(const std::string& output, const std::string& input) {
    std::error_code error;
    const fs::path target = to_path(output);
    return output != "-" && !is_stream_path(target) &&
           fs::equivalent(target, to_path(input == "-" ? "/dev/stdin" : input), error);
}

void check_writable(const std::string& name) {
    // Opening a pipe just to look would give its reader an end of file.
    if (name != "-" && !is_stream_path(to_path(name))) AtomicFile(name).write(std::string(4096, ' '));
}

void write_file(const std::string& name, std::string_view content) {
    if (name == "-") {
        // A reader such as `head` may stop listening; that is no fault.
        if (!write_to(Stream::output, content) && errno != EPIPE) refuse("write", "standard output");
    } else if (is_stream_path(to_path(name))) {
        const File file(open_file(to_path(name), "ab"));
        const bool written = file && std::fwrite(content.data(), 1, content.size(), file.get()) == content.size();
        if (!written || std::fflush(file.get()) != 0) refuse("write", name);
    } else {
        AtomicFile draft(name);
        draft.write(content);
        draft.replace_target();
    }
}

void make_folder(const std::string& name) {
    std::error_code error;
    fs::create_directories(to_path(name), error);
    if (error) refuse("create the folder", name, error.message());
}

bool is_folder(const std::string& name) {
    std::error_code error;
    return name != "-" && fs::is_directory(to_path(name), error);
}

std::vector<std::string> list_folder(const std::string& name) {
    std::vector<std::string> paths;
    std::error_code error;
    fs::directory_iterator entry(to_path(name), error);
    for (; !error && entry != fs::directory_iterator(); entry.increment(error)) {
        std::error_code ignored;
        const bool is_hidden = from_path(entry->path().filename()).starts_with('.');
        if (!is_hidden && !entry->is_other(ignored)) paths.push_back(from_path(entry->path()));
    }
    if (error) refuse("read", name, error.message());
    return sorted_set(std::move(paths));
}

TemporaryFolder::TemporaryFolder() {
    std::error_code error;
    const fs::path parent = fs::temp_directory_path(error);
    if (!error) path_ = fs::absolute(parent, error) / ("vkscaleinfo-" + hex(std::random_device()(), 8));
    const bool is_created = !error && fs::create_directory(path_, error);
    if (!is_created) {
        const std::string cause = error ? error.message() : "its name is taken";
        refuse("create", "a temporary folder", cause + "; see TMPDIR");
    }
    fs::permissions(path_, fs::perms::owner_all, error);
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code error;
    fs::remove_all(path_, error);
}

}  // namespace vksi
