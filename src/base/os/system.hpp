#pragma once

// The operating system, as far as the rest needs it. All text is UTF-8.

#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "base/text/text.hpp"

namespace vksi {

enum class Stream { output, error };

#ifdef _WIN32
inline constexpr char path_list_separator = ';';
#else
inline constexpr char path_list_separator = ':';
#endif

inline std::filesystem::path to_path(std::string_view text) { return std::u8string(text.begin(), text.end()); }

inline std::string from_path(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

// Sets the standard streams up, and returns the arguments after the program's name.
std::vector<std::string> start_program(int argc, char** argv);

// Puts back what start_program() changed, for another program to inherit.
void undo_program_start();

// Returns an empty string if the variable is not set.
std::string get_env(const std::string& name);
// An empty value removes the variable.
void set_env(const std::string& name, const std::string& value);
// How many bytes may be added to the environment, with enough to spare for what a program adds.
size_t room_in_environment();
std::string os_description();
std::filesystem::path executable_path();

// What this process holds.
struct ResourceUse {
    uint64_t resident_bytes = 0;
    uint64_t reserved_bytes = 0;  // also what has never been touched, and a GPU's memory that is mapped
    uint64_t handles = 0;
};
std::optional<ResourceUse> measure_resource_use();

bool is_terminal(Stream stream);
// Returns the number of columns, or nothing if the stream is no terminal or does not say.
std::optional<size_t> terminal_width(Stream stream);
// Turns escape sequences on where that is needed, and says whether they work.
bool enable_escapes(Stream stream);
bool terminal_takes_utf8();
bool write_to(Stream stream, std::string_view text);

// std::fopen, with errno set on failure. On POSIX, no program inherits the file.
std::FILE* open_file(const std::filesystem::path& path, const char* mode);
bool flush_to_disk(std::FILE* file);
// Whether it is a pipe, a device or one of this process's own streams, which must be written and not replaced.
bool is_stream_path(const std::filesystem::path& path);

// Whether the file exists, and this process may read and write it.
bool can_read_and_write(const std::filesystem::path& path);

// After this, Ctrl-C and its kin only set a flag.
void catch_interrupts();
bool interrupted();
[[noreturn]] void exit_as_interrupted();

// Holds back Ctrl-C and its kin for as long as it lives. One that came meanwhile takes effect at its end.
class DeferredInterrupts : NonCopyable {
  public:
    DeferredInterrupts();
    ~DeferredInterrupts();

  private:
    struct Saved;
    std::unique_ptr<Saved> saved_;
};

// Returns null if the library cannot be opened. It stays loaded.
void* open_library(const std::string& name);
void* find_symbol(void* library, const char* name);
// The loader's file names on this platform, in the order to try.
std::vector<std::string> vulkan_loader_names();
// Where the loader looks for drivers when no variable overrides it: manifests, or folders of them.
std::vector<std::string> standard_driver_locations();
std::vector<std::string> standard_implicit_layer_locations();
std::vector<std::string> standard_loader_settings_locations();
// Returns no folder on a system where layers are registered one by one.
std::vector<std::string> standard_explicit_layer_folders();

// Returns the file name of the library that holds this code, or an empty one.
std::string library_holding(const void* address);

}  // namespace vksi
