#include "window/glfw/win32_desktop.hpp"

#include "base/os/system.hpp"

namespace vksi {
namespace {

std::optional<DWORD> foreground_lock_timeout() {
    DWORD timeout = 0;
    if (!SystemParametersInfoW(SPI_GETFOREGROUNDLOCKTIMEOUT, 0, &timeout, 0)) return std::nullopt;
    return timeout;
}

}  // namespace

bool is_on_screen(HWND window) {
    using GetAttribute = HRESULT(WINAPI*)(HWND, DWORD, void*, DWORD);
    static void* const compositor = open_library("dwmapi.dll");
    static const auto get =
        reinterpret_cast<GetAttribute>(compositor ? find_symbol(compositor, "DwmGetWindowAttribute") : nullptr);
    // On another virtual desktop a window still counts as visible, but is cloaked.
    constexpr DWORD cloaked_attribute = 14;  // DWMWA_CLOAKED
    DWORD cloaked = 0;
    if (get && FAILED(get(window, cloaked_attribute, &cloaked, sizeof cloaked))) cloaked = 0;
    return IsWindowVisible(window) && cloaked == 0;
}

ForegroundLockKeeper::ForegroundLockKeeper() : timeout_(foreground_lock_timeout()) {}

ForegroundLockKeeper::~ForegroundLockKeeper() {
    if (timeout_ && foreground_lock_timeout() != timeout_)
        SystemParametersInfoW(SPI_SETFOREGROUNDLOCKTIMEOUT, 0, UIntToPtr(*timeout_), SPIF_SENDCHANGE);
}

}  // namespace vksi
