#include <fcntl.h>
#include <io.h>

#include <atomic>
#include <cerrno>

#include "base/os/system.hpp"
#include "base/os/win32/win32_text.hpp"

// After windows.h, which they need.
#include <psapi.h>
#include <shellapi.h>

namespace vksi {
namespace {

constexpr DWORD longest_text = 32768;
std::atomic<bool> was_interrupted = false;

HANDLE handle_of(Stream stream) {
    return GetStdHandle(stream == Stream::output ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE);
}

BOOL WINAPI on_console_event(DWORD event) {
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) return FALSE;
    was_interrupted = true;
    return TRUE;
}

std::atomic<int> deferrals = 0;

// Windows calls this on a thread of its own, and ends the process only after it has returned.
BOOL WINAPI wait_for_deferrals(DWORD) {
    while (deferrals > 0) Sleep(1);
    return FALSE;
}

// Calls `visit` with the name of each value, or of each subkey, of a key.
void list_registry(HKEY hive, const wchar_t* path, bool subkeys, const auto& visit) {
    HKEY key = nullptr;
    if (RegOpenKeyExW(hive, path, 0, KEY_READ, &key) != ERROR_SUCCESS) return;
    std::wstring name(longest_text, L'\0');
    for (DWORD index = 0;; ++index) {
        DWORD length = longest_text;
        const LSTATUS status =
            subkeys ? RegEnumKeyExW(key, index, name.data(), &length, nullptr, nullptr, nullptr, nullptr)
                    : RegEnumValueW(key, index, name.data(), &length, nullptr, nullptr, nullptr, nullptr);
        if (status != ERROR_SUCCESS) break;
        visit(key, name.substr(0, length));
    }
    RegCloseKey(key);
}

std::vector<std::string> registered_manifests(const wchar_t* adapter_value, const wchar_t* list_key,
                                              const std::vector<HKEY>& hives) {
    std::vector<std::string> manifests;
    const auto add_adapter = [&](HKEY key, const std::wstring& adapter) {
        std::wstring list(longest_text, L'\0');
        DWORD bytes = longest_text * sizeof(wchar_t);
        if (RegGetValueW(key, adapter.c_str(), adapter_value, RRF_RT_REG_SZ | RRF_RT_REG_MULTI_SZ, nullptr, list.data(),
                         &bytes) != ERROR_SUCCESS)
            return;
        const std::string paths = narrow(list.substr(0, bytes / sizeof(wchar_t)));
        for (const std::string_view path : split(paths, '\0')) {
            if (!path.empty()) manifests.emplace_back(path);
        }
    };
    // The device class of display adapters.
    list_registry(HKEY_LOCAL_MACHINE,
                  LR"(System\CurrentControlSet\Control\Class\{4d36e968-e325-11ce-bfc1-08002be10318})", true,
                  add_adapter);
    const auto add_listed = [&](HKEY key, const std::wstring& manifest) {
        DWORD disabled = 1;
        DWORD bytes = sizeof disabled;
        RegGetValueW(key, nullptr, manifest.c_str(), RRF_RT_REG_DWORD, nullptr, &disabled, &bytes);
        if (disabled == 0) manifests.push_back(narrow(manifest));
    };
    for (HKEY hive : hives) list_registry(hive, list_key, false, add_listed);
    return manifests;
}

}  // namespace

std::vector<std::string> start_program(int, char**) {
    // In text mode a Ctrl-Z byte would end a UTF-16 report early.
    for (std::FILE* const file : {stdin, stdout}) _setmode(_fileno(file), _O_BINARY);
    int count = 0;
    wchar_t** const words = CommandLineToArgvW(GetCommandLineW(), &count);
    std::vector<std::string> arguments;
    for (int i = 1; i < count; ++i) arguments.push_back(narrow(words[i]));
    LocalFree(words);
    return arguments;
}

// The modes of the streams are this process's alone.
void undo_program_start() {}

std::string get_env(const std::string& name) {
    std::wstring value(longest_text, L'\0');
    value.resize(std::min(GetEnvironmentVariableW(widen(name).c_str(), value.data(), longest_text), longest_text));
    return narrow(value);
}

void set_env(const std::string& name, const std::string& value) {
    SetEnvironmentVariableW(widen(name).c_str(), value.empty() ? nullptr : widen(value).c_str());
}

size_t room_in_environment() { return size_t{512} << 10U; }

std::string os_description() {
    // GetVersionEx answers with the version that a program's manifest expects, not the real one.
    void* const ntdll = open_library("ntdll.dll");
    OSVERSIONINFOW version{sizeof version};
    if (void* const get = find_symbol(ntdll, "RtlGetVersion"))
        reinterpret_cast<LONG(WINAPI*)(OSVERSIONINFOW*)>(get)(&version);
    const auto wine_version = reinterpret_cast<const char* (*)()>(find_symbol(ntdll, "wine_get_version"));
    return cat("Windows ", version.dwMajorVersion, ".", version.dwMinorVersion, ".", version.dwBuildNumber,
               wine_version ? cat(" (Wine ", wine_version(), ")") : "");
}

std::filesystem::path executable_path() {
    std::wstring path(longest_text, L'\0');
    path.resize(GetModuleFileNameW(nullptr, path.data(), longest_text));
    return path;
}

std::optional<ResourceUse> measure_resource_use() {
    PROCESS_MEMORY_COUNTERS memory{};
    DWORD handles = 0;
    if (GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof memory) == 0 ||
        GetProcessHandleCount(GetCurrentProcess(), &handles) == 0)
        return std::nullopt;
    return ResourceUse{memory.WorkingSetSize, memory.PagefileUsage, handles};
}

bool is_terminal(Stream stream) {
    DWORD mode = 0;
    return GetConsoleMode(handle_of(stream), &mode) != FALSE;
}

std::optional<size_t> terminal_width(Stream stream) {
    CONSOLE_SCREEN_BUFFER_INFO info{};
    if (GetConsoleScreenBufferInfo(handle_of(stream), &info) == FALSE || info.srWindow.Right <= info.srWindow.Left)
        return std::nullopt;
    // One less than it has, since the old console wraps as soon as the last column is written.
    return static_cast<size_t>(info.srWindow.Right - info.srWindow.Left);
}

bool enable_escapes(Stream stream) {
    DWORD mode = 0;
    return GetConsoleMode(handle_of(stream), &mode) != FALSE &&
           SetConsoleMode(handle_of(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != FALSE;
}

// The old console's fonts lack the symbols; Windows Terminal's have them.
bool terminal_takes_utf8() { return !get_env("WT_SESSION").empty(); }

bool write_to(Stream stream, std::string_view text) {
    if (!is_terminal(stream)) {
        std::FILE* const file = stream == Stream::output ? stdout : stderr;
        return std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0;
    }
    // As UTF-16, so that the console's code page does not matter.
    const std::wstring wide = widen(text);
    DWORD written = 0;
    return WriteConsoleW(handle_of(stream), wide.data(), static_cast<DWORD>(wide.size()), &written, nullptr) != FALSE;
}

std::FILE* open_file(const std::filesystem::path& path, const char* mode) {
    // msvcrt.dll refuses the "x" that keeps an existing file from being opened.
    std::wstring wide_mode = widen(mode);
    std::error_code error;
    if (std::erase(wide_mode, L'x') > 0 && std::filesystem::exists(path, error)) {
        errno = EEXIST;
        return nullptr;
    }
    return _wfopen(path.c_str(), wide_mode.c_str());
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && _commit(_fileno(file)) == 0; }

bool is_stream_path(const std::filesystem::path& path) {
    const std::string name = lower(from_path(path));
    return name.starts_with(R"(\\.\)") || name == "nul" || name == "con" || name == "conout$";
}

bool can_read_and_write(const std::filesystem::path& path) { return _waccess(path.c_str(), 6) == 0; }

void catch_interrupts() { SetConsoleCtrlHandler(on_console_event, TRUE); }

bool interrupted() { return was_interrupted; }

void exit_as_interrupted() { ExitProcess(STATUS_CONTROL_C_EXIT); }

struct DeferredInterrupts::Saved {};

DeferredInterrupts::DeferredInterrupts() {
    [[maybe_unused]] static const BOOL is_installed = SetConsoleCtrlHandler(wait_for_deferrals, TRUE);
    ++deferrals;
}

DeferredInterrupts::~DeferredInterrupts() { --deferrals; }

void* open_library(const std::string& name) { return LoadLibraryW(widen(name).c_str()); }

void* find_symbol(void* library, const char* name) {
    return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}

std::vector<std::string> vulkan_loader_names() { return {"vulkan-1.dll"}; }

std::vector<std::string> standard_driver_locations() {
    return registered_manifests(L"VulkanDriverName", LR"(SOFTWARE\Khronos\Vulkan\Drivers)", {HKEY_LOCAL_MACHINE});
}

std::vector<std::string> standard_implicit_layer_locations() {
    return registered_manifests(L"VulkanImplicitLayers", LR"(SOFTWARE\Khronos\Vulkan\ImplicitLayers)",
                                {HKEY_LOCAL_MACHINE, HKEY_CURRENT_USER});
}

std::vector<std::string> standard_loader_settings_locations() {
    return registered_manifests(L"VulkanLoaderSettings", LR"(SOFTWARE\Khronos\Vulkan\LoaderSettings)",
                                {HKEY_LOCAL_MACHINE, HKEY_CURRENT_USER});
}

std::vector<std::string> standard_explicit_layer_folders() { return {}; }

std::string library_holding(const void* address) {
    constexpr DWORD by_address = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    HMODULE library = nullptr;
    if (GetModuleHandleExW(by_address, static_cast<const wchar_t*>(address), &library) == FALSE) return "";
    std::wstring path(32768, L'\0');
    path.resize(GetModuleFileNameW(library, path.data(), static_cast<DWORD>(path.size())));
    return from_path(std::filesystem::path(path).filename());
}

}  // namespace vksi
