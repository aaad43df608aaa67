#include "base/os/system.hpp"
#include "base/os/win32/win32_process.hpp"

namespace vksi {
namespace {

std::string name_exception(DWORD code) {
    constexpr std::pair<DWORD, const char*> known[] = {
        {0xC0000005, "EXCEPTION_ACCESS_VIOLATION"},   {0xC000001D, "EXCEPTION_ILLEGAL_INSTRUCTION"},
        {0xC0000094, "EXCEPTION_INT_DIVIDE_BY_ZERO"}, {0xC00000FD, "EXCEPTION_STACK_OVERFLOW"},
        {0xC0000374, "STATUS_HEAP_CORRUPTION"},       {0xC0000409, "STATUS_STACK_BUFFER_OVERRUN"},
        {0x80000003, "EXCEPTION_BREAKPOINT"}};
    for (const auto& [value, name] : known) {
        if (value == code) return name;
    }
    return "exception 0x" + hex(code);
}

// Quotes a word so that CommandLineToArgvW gives it back. Backslashes are special only before a quote.
std::string quote_word(const std::string& word) {
    if (!word.empty() && word.find_first_of(" \t\"") == std::string::npos) return word;
    std::string text = "\"";
    size_t backslashes = 0;
    for (const char letter : word) {
        if (letter == '"') text.append(backslashes + 1, '\\');
        backslashes = letter == '\\' ? backslashes + 1 : 0;
        text += letter;
    }
    return text.append(backslashes, '\\') + '"';
}

std::errc start_error_of(DWORD error) {
    switch (error) {
        case ERROR_FILE_NOT_FOUND:
        case ERROR_PATH_NOT_FOUND: return std::errc::no_such_file_or_directory;
        case ERROR_BAD_EXE_FORMAT: return std::errc::executable_format_error;
        default: return std::errc::permission_denied;
    }
}

}  // namespace

ProcessEnding describe(const ProgramEnd& end) {
    const auto status = static_cast<DWORD>(end.code);
    if (!end.killed) return {cat("exit status ", status), end.code};
    if (status == aborted_status) return {"SIGABRT", std::nullopt, "SIGABRT"};
    return {name_exception(status), std::nullopt};
}

ProgramEnd run_program(std::vector<std::string> command, const std::function<void()>& meanwhile) {
    for (std::string& word : command) word = quote_word(word);
    std::wstring line = widen(join(command, " "));
    STARTUPINFOW startup{sizeof startup};
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdInput = GetStdHandle(STD_INPUT_HANDLE);
    startup.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    startup.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    undo_program_start();
    // Ctrl-C reaches both, and is the program's to answer.
    catch_interrupts();

    PROCESS_INFORMATION started{};
    if (CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, 0, nullptr, nullptr, &startup, &started) == FALSE)
        return {start_error_of(GetLastError())};
    const Handle process(started.hProcess);
    const Handle thread(started.hThread);
    while (WaitForSingleObject(process.get(), meanwhile ? 10 : INFINITE) == WAIT_TIMEOUT) meanwhile();
    return end_of(process.get());
}

ProgramEnd become_program(std::vector<std::string> command) { return run_program(std::move(command)); }

void exit_as(const ProgramEnd& end) { ExitProcess(static_cast<UINT>(end.code)); }

}  // namespace vksi
