#include "layer/faults/faults.hpp"

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "layer/dispatch/log.hpp"
#include "report/attempt.hpp"
#include "report/lookup.hpp"

namespace vksi::layer {
namespace {

// Said first, so that nobody looks for the cause in the layer or the real driver.
[[noreturn]] void crash(VulkanCall call, const Signal& signal) {
    say(cat(call, " now crashes, as it did in the replayed report"));
    if (signal.code == SignalCode::exit) std::_Exit(signal.exit_status.value_or(1));
    if (signal.code == SignalCode::sigabrt) std::abort();
#ifndef _WIN32
    using enum SignalCode;
    for (const auto& [code, number] :
         {std::pair{sigbus, SIGBUS}, {sigill, SIGILL}, {sigfpe, SIGFPE}, {sigkill, SIGKILL}, {sigtrap, SIGTRAP}}) {
        if (signal.code == code) std::raise(number);
    }
    std::raise(SIGSEGV);
#endif
    // A real fault, since on Windows raise() only exits.
    volatile int* volatile nowhere = nullptr;
    *nowhere = 0;
    std::abort();
}

[[noreturn]] void hang(VulkanCall call) {
    say(cat(call, " now hangs, as it did in the replayed report"));
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

}  // namespace

VkResult repeat_failure(VulkanCall call, const CaseId& name, Phase phase) {
    for (const Failure& failure : recording()->failures) {
        if (failure.call != call || failure.place.name != name || failure.place.phase != phase) continue;
        log({LogType::recorded_fault, to_text(call)});
        if (failure.outcome == FailureKind::crashed) crash(call, failure.signal);
        if (failure.outcome == FailureKind::timed_out) hang(call);
        return static_cast<VkResult>(failure.result.value_or(Result::success));
    }
    return VK_SUCCESS;
}

VkResult repeat_outcome(VulkanCall call, const Attempt* recorded) {
    using enum Outcome;
    if (!recorded || call != call_of(*recorded) || !contains({crashed, timed_out, rejected, failed}, recorded->outcome))
        return VK_SUCCESS;
    log({LogType::recorded_fault, to_text(call)});
    if (recorded->outcome == crashed) crash(call, recorded->signal);
    if (recorded->outcome == timed_out) hang(call);
    const auto result = static_cast<VkResult>(recorded->result.value_or(Result::success));
    return result < 0 ? result : VK_ERROR_INITIALIZATION_FAILED;
}

VkResult stall(uint64_t timeout) {
    constexpr uint64_t an_hour = 3'600'000'000'000;
    if (timeout > an_hour) hang(VulkanCall::vkAcquireNextImageKHR);
    std::this_thread::sleep_for(std::chrono::nanoseconds(timeout));
    return timeout == 0 ? VK_NOT_READY : VK_TIMEOUT;
}

}  // namespace vksi::layer
