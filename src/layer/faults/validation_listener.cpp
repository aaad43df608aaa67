#include "layer/faults/validation_listener.hpp"

#include <set>

#include "base/text/unicode.hpp"
#include "layer/dispatch/log.hpp"

namespace vksi::layer {
namespace {

struct Heard {
    std::mutex lock;
    std::set<std::string> ids;
};

bool concerns_presenting(std::string_view id, const VkDebugUtilsMessengerCallbackDataEXT& message) {
    // A validation layer says this of any struct that is newer than itself.
    if (id.ends_with("-pNext-pNext")) return false;
    for (const std::string_view part : {"AcquireNextImage", "Present", "Swapchain"}) {
        if (has_text(id, part)) return true;
    }
    // These are the rules against signalling a semaphore twice, which name the swapchain if a present still needs it.
    const bool signals_twice = id.ends_with("-pSignalSemaphores-00067") || id.ends_with("-semaphore-03868");
    if (signals_twice && message.pMessage && has_text(message.pMessage, "VkSwapchainKHR")) return true;
    const std::span objects(message.pObjects, message.objectCount);
    return find_by(objects, &VkDebugUtilsObjectNameInfoEXT::objectType, VK_OBJECT_TYPE_SWAPCHAIN_KHR) != nullptr;
}

// The replay layer checks the extent itself, and forgives a resize that the program cannot know of, and a turned
// picture. It also checks the image count, which the validation layer holds against whichever query came last.
bool is_checked_by_replay(std::string_view id) {
    return contains({"VUID-VkSwapchainCreateInfoKHR-pNext-07781", "VUID-VkSwapchainCreateInfoKHR-imageExtent-01274",
                     "VUID-VkSwapchainCreateInfoKHR-presentMode-02839"},
                    id);
}

VkBool32 hear(const VkDebugUtilsMessengerCallbackDataEXT& message) {
    const std::string id = repair_utf8(message.pMessageIdName ? message.pMessageIdName : "");
    if (id.empty() || is_checked_by_replay(id)) return VK_FALSE;
    {
        auto& heard = never_destroyed<Heard>();
        const std::lock_guard lock(heard.lock);
        if (!heard.ids.insert(id).second) return VK_FALSE;
    }
    // The first line says what is wrong, and the rest quotes the specification.
    constexpr size_t most_bytes = 600;
    const std::string_view text = split(message.pMessage ? message.pMessage : "", '\n').front();
    const std::string problem = repair_utf8(trim(text.substr(0, most_bytes)));
    // Once anyone listens, the validation layer prints nothing itself.
    say(cat("the validation layer reports ", id, ": ", problem));
    log({.type = LogType::validation,
         .vuid = id,
         .message = problem,
         .concerns_presenting = concerns_presenting(id, message)});
    return VK_FALSE;
}

VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                               const VkDebugUtilsMessengerCallbackDataEXT* message, void*) {
    return without_exceptions<VkBool32>([&] { return hear(*message); });
}

}  // namespace

VkDebugUtilsMessengerEXT start_listening(VkInstance instance, PFN_vkGetInstanceProcAddr find) {
    const auto create =
        reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(find(instance, "vkCreateDebugUtilsMessengerEXT"));
    const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                  .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                  .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                  .pfnUserCallback = on_message};
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    if (!create || create(instance, &info, nullptr, &messenger) != VK_SUCCESS) return VK_NULL_HANDLE;
    return messenger;
}

void stop_listening(VkInstance instance, PFN_vkGetInstanceProcAddr find, VkDebugUtilsMessengerEXT messenger) {
    if (!messenger) return;
    reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(find(instance, "vkDestroyDebugUtilsMessengerEXT"))(
        instance, messenger, nullptr);
}

}  // namespace vksi::layer
