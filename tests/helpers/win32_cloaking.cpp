// Stands in for dwmapi.dll under Wine, and says that every window is on another virtual desktop.

#include <windows.h>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" __declspec(dllexport) HRESULT WINAPI DwmGetWindowAttribute(HWND, DWORD attribute, void* value, DWORD size) {
    constexpr DWORD cloaked = 14;
    constexpr DWORD by_the_shell = 2;
    if (attribute != cloaked || size != sizeof(DWORD)) return E_INVALIDARG;
    *static_cast<DWORD*>(value) = by_the_shell;
    return S_OK;
}
