#pragma once

// What a crashing process leaves behind for the one that watches it.

#include <atomic>
#include <cstdint>
#include <cstdio>
#include <string_view>

namespace vksi {

// What a frame of the tool's own executable or layer is called, whatever the file's name.
inline constexpr std::string_view own_library_name = "vkscaleinfo";

// Lies in shared memory, and is written from a signal handler. Zeroed memory holds no crash.
struct CrashRecord {
    struct Frame {
        char library[64];  // a file name without folders; empty for an address in no library
        char symbol[160];  // empty unless the library exports the function
        uint64_t offset;   // from the library's start
    };
    static constexpr uint32_t most_frames = 32;

    // Adds a frame, and returns whether more are wanted. The tool's own frames end the stack, since they are the same
    // in every crash of a call.
    bool add(std::string_view library_path, uint64_t offset, std::string_view symbol) {
        const std::string_view library = library_path.substr(library_path.find_last_of("/\\") + 1);
        Frame& frame = frames[frame_count];
        library.copy(frame.library, sizeof frame.library - 1);
        symbol.copy(frame.symbol, sizeof frame.symbol - 1);
        frame.offset = offset;
        return ++frame_count < most_frames && library != own_library_name;
    }

    // The signal, or on Windows the exception. It is written first, so it is there even if unwinding fails.
    std::atomic<int32_t> code;
    std::atomic<uint32_t> frame_count;
    Frame frames[most_frames];  // the innermost first
};

// From now on, a crash in any thread of this process writes to the record, and then ends the process.
void record_crashes_in(CrashRecord& record);

// For a process that is someone else's. A crash writes a record to the start of the file, and then takes the course
// that the process has set for it. Call this again and again, from one thread at a time: each call gets ahead of any
// handler that was set meanwhile.
void copy_crashes_to(std::FILE* file);
// Call this when the thread has done real work. If the recorded fault was its own, it has survived, and that is erased.
void forget_survived_crash();

}  // namespace vksi
