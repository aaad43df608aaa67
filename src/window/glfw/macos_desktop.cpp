#include "window/glfw/macos_desktop.hpp"

#include <dlfcn.h>

namespace vksi {
namespace {

template <class Function>
Function* find_loaded(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

}  // namespace

bool is_on_screen(void* ns_window) {
    static auto* const selector = find_loaded<void*(const char*)>("sel_registerName");
    static auto* const send = find_loaded<uintptr_t(void*, void*)>("objc_msgSend");
    constexpr uintptr_t visible = 2;  // NSWindowOcclusionStateVisible
    return !selector || !send || (send(ns_window, selector("occlusionState")) & visible) != 0;
}

DisplayAwake::DisplayAwake() {
    auto* const make_text = find_loaded<void*(void*, const char*, uint32_t)>("CFStringCreateWithCString");
    auto* const release = find_loaded<void(void*)>("CFRelease");
    auto* const create = find_loaded<int(void*, uint32_t, void*, uint32_t*)>("IOPMAssertionCreateWithName");
    if (!make_text || !release || !create) return;
    constexpr uint32_t utf8 = 0x08000100;
    constexpr uint32_t level_on = 255;
    void* const type = make_text(nullptr, "PreventUserIdleDisplaySleep", utf8);
    void* const name = make_text(nullptr, "vkscaleinfo", utf8);
    create(type, level_on, name, &assertion_);
    release(type);
    release(name);
}

DisplayAwake::~DisplayAwake() {
    auto* const release = find_loaded<int(uint32_t)>("IOPMAssertionRelease");
    if (release && assertion_ != 0) release(assertion_);
}

}  // namespace vksi
