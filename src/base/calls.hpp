#pragma once

// Vulkan functions that announce themselves to a monitor. Probe and windows have no other way to reach a driver.

#include <functional>

#include "base/vulkan_functions.hpp"

namespace vksi {

// Hears of every call before it is made, and turns one that fails into an exception of its own.
class CallMonitor {
  public:
    virtual ~CallMonitor() = default;

    // Throws if the call is not to be made.
    virtual void announce(std::string_view driver_call) = 0;
    // Throws for the call announced last.
    [[noreturn]] virtual void fail(VkResult result) const = 0;
    // Records a failure in it, and goes on.
    virtual void clean_up(const std::function<void()>& action) = 0;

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
    Call(CallMonitor& monitor, const char* name, PFN_vkVoidFunction function)
        : monitor_(&monitor), name_(name), function_(reinterpret_cast<Return(VKAPI_PTR*)(Arguments...)>(function)) {}

    bool exists() const { return function_ != nullptr; }

    [[nodiscard]] VkResult result(Arguments... arguments) const { return invoke(arguments...); }

    // Throws on anything but VK_SUCCESS.
    void operator()(Arguments... arguments) const {
        if constexpr (std::is_void_v<Return>) {
            invoke(arguments...);
        } else {
            monitor_->require(invoke(arguments...));
        }
    }

    // Likewise, where a library makes the call for us.
    void through(const std::function<VkResult()>& library) const {
        monitor_->announce(name_);
        monitor_->require([&]() noexcept { return library(); }());
    }

    // For destructors: what an earlier worker died destroying is leaked instead.
    void release(Arguments... arguments) const {
        monitor_->clean_up([&] { (*this)(arguments...); });
    }

    // Count, then fill, again while the list grows. `leading` is everything before the count.
    template <class Item>
    std::vector<Item> list_of(const Item& blank, auto... leading) const {
        constexpr uint32_t absurd_count = 65536;
        for (int round = 0;; ++round) {
            if (round == 8) monitor_->fail(VK_INCOMPLETE);
            uint32_t count = 0;
            (*this)(leading..., &count, nullptr);
            if (count == 0) return {};
            std::vector<Item> items(std::min(count, absurd_count), blank);
            count = static_cast<uint32_t>(items.size());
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
    const char* name_ = "";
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

// Runs a clean-up when it goes out of scope.
class CleanupStack : NonCopyable {
  public:
    CleanupStack() = default;
    ~CleanupStack() { clear(); }

    void add(std::function<void()> release) { releases_.push_back(std::move(release)); }
    // Last in, first out.
    void clear() {
        for (; !releases_.empty(); releases_.pop_back()) releases_.back()();
    }

  private:
    std::vector<std::function<void()>> releases_;
};

// A driver's fixed-size string, which need be neither terminated nor UTF-8.
template <size_t size>
std::string driver_text(const char (&text)[size]) {
    return repair_utf8({text, static_cast<size_t>(std::find(text, text + size, '\0') - text)});
}

}  // namespace vksi
