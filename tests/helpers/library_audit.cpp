// For LD_AUDIT. It keeps the libraries that HIDE names from being found, as on a machine without them. With
// SLOW_XLIB, XInitThreads takes its time, and the order of that and of loading Vulkan goes to standard output.

#include <link.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

int (*real_init_threads)() = nullptr;

int slow_init_threads() {
    usleep(300'000);
    const int result = real_init_threads();
    dprintf(1, "audit: XInitThreads returned\n");
    return result;
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

unsigned la_version(unsigned) { return LAV_CURRENT; }

char* la_objsearch(const char* name, uintptr_t*, unsigned) {
    const char* const hidden = std::getenv("HIDE");
    return hidden && std::strstr(hidden, name) ? nullptr : const_cast<char*>(name);
}

unsigned la_objopen(link_map* map, Lmid_t, uintptr_t*) {
    if (!std::getenv("SLOW_XLIB")) return 0;
    if (std::strstr(map->l_name, "libvulkan.so")) dprintf(1, "audit: the loader was opened\n");
    return std::strstr(map->l_name, "libX11.so") ? LA_FLG_BINDTO : LA_FLG_BINDFROM;
}

uintptr_t la_symbind64(Elf64_Sym* symbol, unsigned, uintptr_t*, uintptr_t*, unsigned*, const char* name) {
    if (std::strcmp(name, "XInitThreads") != 0) return symbol->st_value;
    std::memcpy(&real_init_threads, &symbol->st_value, sizeof real_init_threads);
    return reinterpret_cast<uintptr_t>(&slow_init_threads);
}
}
#pragma GCC visibility pop
