#pragma once

// Vulkan functions that announce themselves to a monitor. The probe and the windows have no other way to reach a
// driver.

#include "base/cleanup_stack.hpp"
#include "base/text/unicode.hpp"
#include "base/vulkan/functions.hpp"

namespace vksi {

// Hears of every call before it is made, and turns one that fails into an exception of its own.
class CallMonitor {
  public:
    virtual ~CallMonitor() = default;

    // Throws if the call is not to be made.
    virtual void announce(VulkanCall call) = 0;
    // Throws for the call that was announced last.
    [[noreturn]] virtual void fail(VkResult result) const = 0;
    // Runs the action. If a call in it fails, that is recorded and not thrown.
    virtual void clean_up(const std::function<void()>& action) = 0;

    // Throws for the call that was announced last, unless it returned VK_SUCCESS.
    void require(VkResult result) const {
        if (result != VK_SUCCESS) fail(result);
    }
};

template <class Function>
class Call;

template <class Return, class... Arguments>
class Call<Return(VKAPI_PTR*)(Arguments...)> {
  public:
    Call() = default;
    Call(CallMonitor& monitor, VulkanCall name, PFN_vkVoidFunction function)
        : monitor_(&monitor), name_(name), function_(reinterpret_cast<Return(VKAPI_PTR*)(Arguments...)>(function)) {}

    bool exists() const { return function_ != nullptr; }

    // Makes the call, and leaves its result to the caller.
    [[nodiscard]] VkResult result(Arguments... arguments) const { return invoke(arguments...); }

    // Makes the call, and throws on anything but VK_SUCCESS.
    void operator()(Arguments... arguments) const {
        if constexpr (std::is_void_v<Return>) {
            invoke(arguments...);
        } else {
            monitor_->require(invoke(arguments...));
        }
    }

    // Lets a library make the call for us, and throws on anything but VK_SUCCESS.
    void through(const std::function<VkResult()>& library) const {
        monitor_->announce(name_);
        monitor_->require([&]() noexcept { return library(); }());
    }

    // Makes the call from a destructor, so it never throws. What an earlier worker died destroying is leaked instead.
    void release(Arguments... arguments) const {
        monitor_->clean_up([&] { (*this)(arguments...); });
    }

    // Fetches an array in Vulkan's two calls, and again while it grows. `leading` is every argument before the count.
    template <class Item>
    std::vector<Item> list_of(const Item& blank, auto... leading) const {
        constexpr uint32_t absurd_count = 65536;
        constexpr int most_rounds = 8;
        for (int round = 0; round < most_rounds; ++round) {
            uint32_t count = 0;
            (*this)(leading..., &count, nullptr);
            if (count == 0) return {};
            count = std::min(count, absurd_count);
            std::vector<Item> items(count, blank);
            if constexpr (std::is_void_v<Return>) {
                invoke(leading..., &count, items.data());
            } else {
                const VkResult filled = invoke(leading..., &count, items.data());
                if (filled == VK_INCOMPLETE) continue;
                monitor_->require(filled);
            }
            items.resize(std::min<size_t>(count, items.size()));
            return items;
        }
        monitor_->fail(VK_INCOMPLETE);
        return {};
    }

    template <class Item>
    std::vector<Item> list(auto... leading) const {
        return list_of(Item{}, leading...);
    }

  private:
    Return invoke(Arguments... arguments) const {
        monitor_->announce(name_);
        if (!function_) monitor_->fail(VK_ERROR_EXTENSION_NOT_PRESENT);
        // An exception out of a driver is that call's crash, and not one of ours to handle.
        return [&]() noexcept { return function_(arguments...); }();
    }

    CallMonitor* monitor_ = nullptr;
    VulkanCall name_{};
    Return(VKAPI_PTR* function_)(Arguments...) = nullptr;
};

#define VKSI_DECLARE(name) Call<PFN_vk##name> name;  // NOLINT(bugprone-macro-parentheses): a member's name
#define VKSI_DECLARE_CREATOR(name) Call<PFN_CreateAnySurface> name;
struct InstanceCalls {
    VKSI_INSTANCE_FUNCTIONS(VKSI_DECLARE)
    VKSI_SURFACE_CREATORS(VKSI_DECLARE_CREATOR)
    Call<PFN_vkEnumerateDeviceLayerProperties> EnumerateDeviceLayerProperties;
    Call<PFN_GetPresentModes2> GetPhysicalDeviceSurfacePresentModes2EXT;
    PFN_vkGetInstanceProcAddr find = nullptr;  // for a library that has to make a call itself
};
struct DeviceCalls {
    VKSI_DEVICE_FUNCTIONS(VKSI_DECLARE)
    Call<PFN_vkReleaseSwapchainImagesEXT> ReleaseSwapchainImages;
};
#undef VKSI_DECLARE
#undef VKSI_DECLARE_CREATOR

}  // namespace vksi
