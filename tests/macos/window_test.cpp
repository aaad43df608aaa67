// The macOS window over a stand-in for a Retina Mac. It answers as GLFW's cocoa_window.m does: sizes are in points,
// the framebuffer has twice as many pixels, and the Metal layer has them only if the window was hinted so.

#include <doctest/doctest.h>

#include "window/window.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace {

struct Mac {
    int width = 0, height = 0;
    int layer_scale = 2;
    bool shown = false;
    bool covered = false;
    int assertions = 0;
    vksi::Extent current_extent() const {
        return {static_cast<uint32_t>(width * layer_scale), static_cast<uint32_t>(height * layer_scale)};
    }
} mac;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are GLFW's and Apple's
#pragma GCC visibility push(default)
extern "C" {
int glfwInit() { return GLFW_TRUE; }
void glfwInitHint(int, int) {}
void glfwInitVulkanLoader(PFN_vkGetInstanceProcAddr) {}
int glfwGetError(const char**) { return 0; }
void glfwWindowHint(int hint, int value) {
    if (hint == GLFW_COCOA_RETINA_FRAMEBUFFER) mac.layer_scale = value == GLFW_TRUE ? 2 : 1;
}
void glfwSetWindowSize(GLFWwindow*, int width, int height) { std::tie(mac.width, mac.height) = {width, height}; }
GLFWwindow* glfwCreateWindow(int width, int height, const char*, GLFWmonitor*, GLFWwindow*) {
    glfwSetWindowSize(nullptr, width, height);
    return reinterpret_cast<GLFWwindow*>(&mac);
}
void glfwDestroyWindow(GLFWwindow*) { mac.shown = false; }
void glfwGetWindowSize(GLFWwindow*, int* width, int* height) { std::tie(*width, *height) = {mac.width, mac.height}; }
void glfwGetFramebufferSize(GLFWwindow*, int* width, int* height) {
    std::tie(*width, *height) = std::pair(mac.width * 2, mac.height * 2);
}
void glfwShowWindow(GLFWwindow*) { mac.shown = true; }
void glfwSetWindowAttrib(GLFWwindow*, int, int) {}
void glfwPollEvents() {}
int glfwWindowShouldClose(GLFWwindow*) { return GLFW_FALSE; }
int glfwVulkanSupported() { return GLFW_FALSE; }
VkResult glfwCreateWindowSurface(VkInstance, GLFWwindow*, const VkAllocationCallbacks*, VkSurfaceKHR*) {
    return VK_ERROR_EXTENSION_NOT_PRESENT;
}
void* glfwGetCocoaWindow(GLFWwindow* window) { return window; }

const char* sel_registerName(const char* name) { return name; }
uintptr_t objc_msgSend(void* window, const char* selector) {
    CHECK((window == &mac && std::string_view(selector) == "occlusionState"));
    return mac.shown && !mac.covered ? 8194 : 8192;
}
const char* CFStringCreateWithCString(void*, const char* text, uint32_t) { return text; }
void CFRelease(void*) {}
int IOPMAssertionCreateWithName(const char* type, uint32_t level, const char*, uint32_t* id) {
    mac.assertions += std::string_view(type) == "PreventUserIdleDisplaySleep" && level == 255;
    *id = 7;
    return 0;
}
int IOPMAssertionRelease(uint32_t id) { return mac.assertions -= id == 7; }
}
#pragma GCC visibility pop
// NOLINTEND(readability-identifier-naming)

namespace vksi {
namespace {

TEST_CASE("on a Retina screen, a window has the size that was asked for, which is its surface's") {
    const std::unique_ptr<Window> window = connect_glfw()->open(SurfaceKind::metal, {256, 256});
    window->request_size({192, 144});
    CHECK((window->size() == Extent{192, 144}));
    CHECK((mac.current_extent() == Extent{192, 144}));
}

TEST_CASE("on macOS, a covered window is out of sight, and the display stays awake while one is shown") {
    std::unique_ptr<Window> window = connect_glfw()->open(SurfaceKind::metal, {256, 256});
    CHECK(mac.assertions == 0);
    window->show({304, 288}, "");
    CHECK(mac.assertions == 1);
    for (const bool covered : {false, true, false}) {
        mac.covered = covered;
        window->handle_events();
        CHECK(window->is_in_sight({}) == !covered);
    }
    CHECK(window->was_hidden());
    CHECK(!window->was_hidden());
    window.reset();
    CHECK(mac.assertions == 0);
}

}  // namespace
}  // namespace vksi
