// Makes any call misbehave. FAULTS holds comma-separated CALL:ACTION[:N], where N limits it to that call's Nth use in
// a process, and "once" in its place to the first use in any process. The actions: crash, abort, exit, throw, hang,
// dawdle, busy (a second of work), print, scribble, spawn, return=RESULT, signal=NUMBER/PID.
//
// PLANTED makes the creation of some swapchains misbehave. It holds comma-separated PATTERN:ACTION[:TURNS]. The pattern
// is held against MODE/SCALING/GRAVITY_X/GRAVITY_Y, or MODE/plain. TURNS makes a flake that can be repeated: with 110
// the fault strikes twice, stays away once, and so on, counted over all processes.

#include <fnmatch.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <map>

#include "quirks.hpp"
#include "report/case.hpp"
#include "setting.hpp"

namespace vksi::layer {
namespace {

[[noreturn]] void hang() {
    for (;;) pause();
}

int number(std::string_view text) { return static_cast<int>(parse_integer(text).value_or(0)); }

bool is_due(std::string_view when, int use) {
    return when == "once" ? std::filesystem::create_directory("fault-was-met") : number(when) == use;
}

std::optional<VkResult> act(std::string_view action) {
    if (action == "crash") std::raise(SIGSEGV);
    if (action == "abort") std::abort();
    if (action == "exit") std::exit(0);
    if (action == "throw") throw std::runtime_error("thrown by a driver");
    if (action == "hang") hang();
    if (action == "dawdle") usleep(100'000);
    // Many short sleeps, so that a pause of the process does not use the time up.
    for (int step = 0; action == "busy" && step < 100; ++step) usleep(10'000);
    if (action == "print") std::puts("noise \x1b[31mfrom a layer");
    // As a driver does that mistakes a descriptor for its own.
    if (action == "scribble" && dprintf(3, "%064d", 0) > 0) hang();
    if (action == "spawn" && fork() == 0) hang();
    if (action.starts_with("signal=")) {
        const std::vector<std::string_view> parts = split(action.substr(7), '/');
        kill(number(parts.at(1)), number(parts.at(0)));
        // Long enough for the server to be gone before the call goes on.
        usleep(200'000);
    }
    return action.starts_with("return=") ? std::optional(static_cast<VkResult>(number(action.substr(7))))
                                         : std::nullopt;
}

std::optional<VkResult> intercept(std::string_view call) {
    static std::map<std::string_view, int> uses;
    const int use = ++uses[call];
    static const std::string faults = setting("FAULTS");
    for (const std::string_view fault : split(faults, ',')) {
        const std::vector<std::string_view> parts = split(fault, ':');
        if (parts[0] != call || (parts.size() > 2 && !is_due(parts[2], use))) continue;
        if (const std::optional<VkResult> result = act(parts.at(1))) return result;
    }
    return std::nullopt;
}

std::string name_swapchain(const VkSwapchainCreateInfoKHR& info) {
    const auto mode = static_cast<PresentMode>(info.presentMode);
    const auto* const scaling = find_in_chain<const VkSwapchainPresentScalingCreateInfoEXT>(
        info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT);
    if (!scaling) return cat(mode, "/plain");
    const Combination combination{Scaling{scaling->scalingBehavior}, Gravity{scaling->presentGravityX},
                                  Gravity{scaling->presentGravityY}};
    return cat(mode, "/", combination);
}

// Each turn leaves a folder behind, since a crash ends the process that counts.
bool strikes_this_turn(std::string_view turns) {
    size_t turn = 0;
    while (!std::filesystem::create_directory(cat("turn-", turn))) ++turn;
    return turns[turn % turns.size()] == '1';
}

std::optional<VkResult> intercept_planted(const VkSwapchainCreateInfoKHR& info) {
    static const std::string planted = setting("PLANTED");
    const std::string name = name_swapchain(info);
    for (const std::string_view fault : split(planted, ',')) {
        const std::vector<std::string_view> parts = split(fault, ':');
        if (fnmatch(std::string(parts[0]).c_str(), name.c_str(), 0) != 0) continue;
        if (parts.size() > 2 && !strikes_this_turn(parts[2])) continue;
        return act(parts.at(1));
    }
    return std::nullopt;
}

template <size_t size>
struct Literal {
    constexpr Literal(const char (&letters)[size]) { std::copy_n(letters, size, text); }
    char text[size]{};
};

template <auto member, Literal name, class Return, class Handle, class... Arguments>
Return VKAPI_CALL enter(Handle handle, Arguments... arguments) {
    [[maybe_unused]] const std::optional<VkResult> answer = intercept(name.text);
    if constexpr (!std::is_void_v<Return>) {
        if (answer) return *answer;
    }
    return (quirks.*member ? quirks.*member : next_dispatch(handle).*member)(handle, arguments...);
}

VkResult VKAPI_CALL create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                     const VkAllocationCallbacks* allocator, VkSwapchainKHR* swapchain) {
    if (const std::optional<VkResult> answer = intercept_planted(*info)) return *answer;
    return enter<&Functions::CreateSwapchainKHR, "vkCreateSwapchainKHR", VkResult>(device, info, allocator, swapchain);
}

VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                    VkInstance* instance) {
    install_quirks(*info);
    const std::optional<VkResult> answer = intercept("vkCreateInstance");
    return answer ? *answer : create_instance_below(info, allocator, instance);
}

}  // namespace

const Functions& overrides() {
    static const Functions all = [] {
        Functions functions;
#define VKSI_ENTER(name) functions.name = enter<&Functions::name, "vk" #name>;
        VKSI_INSTANCE_FUNCTIONS(VKSI_ENTER)
        VKSI_DEVICE_FUNCTIONS(VKSI_ENTER)
        VKSI_SURFACE_CREATORS(VKSI_ENTER)
        VKSI_ENTER(ReleaseSwapchainImagesEXT)
#undef VKSI_ENTER
        functions.CreateInstance = create_instance;
        functions.CreateSwapchainKHR = create_swapchain;
        return functions;
    }();
    return all;
}

}  // namespace vksi::layer
