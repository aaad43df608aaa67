#include "phrases/early_end.hpp"

#include <system_error>

#include "base/os/child_process.hpp"
#include "base/os/private_paths.hpp"
#include "base/text/unicode.hpp"

namespace vksi {
namespace {

bool is_shortage(const std::error_code& code) {
    using enum std::errc;
    return code == resource_unavailable_try_again || code == not_enough_memory || code == too_many_files_open ||
           code == too_many_files_open_in_system;
}

}  // namespace

RunEnded explain_exception(const std::exception& error) {
    if (const auto* const ended = dynamic_cast<const RunEnded*>(&error)) return *ended;
    const std::string what = without_folders(repair_utf8(error.what()));
    if (dynamic_cast<const StartFailure*>(&error) || dynamic_cast<const UserError*>(&error)) {
        return {EarlyEnd::worker_not_started, "a worker process could not be started: " + what};
    }
    if (dynamic_cast<const std::bad_alloc*>(&error)) return {EarlyEnd::out_of_resources, "memory ran out"};
    const auto* const of_system = dynamic_cast<const std::system_error*>(&error);
    if (of_system && is_shortage(of_system->code())) {
        return {EarlyEnd::out_of_resources,
                "the system refused a thread, a file or memory: " + repair_utf8(of_system->code().message())};
    }
    return {EarlyEnd::internal_error,
            cat("internal error: ", what, ". This is a bug in vkscaleinfo, not in your command or the driver")};
}

}  // namespace vksi
