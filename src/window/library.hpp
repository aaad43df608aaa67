#pragma once

#include "base/os/system.hpp"
#include "report/names/codes.hpp"

namespace vksi {

// A library that is opened at run time, so that one binary starts on any machine. It stays loaded.
// Throws Unavailable, with the name of what is missing.
class Library {
  public:
    explicit Library(const char* file) : file_(file), handle_(open_library(file)) {
        if (!handle_) throw Unavailable(ReasonCode::no_library, cat(file, " is not installed, or cannot be loaded"));
    }

    template <class Pointer>
    void load(Pointer& pointer, const char* symbol) const {
        pointer = reinterpret_cast<Pointer>(find_symbol(handle_, symbol));
        if (!pointer) throw Unavailable(ReasonCode::no_library, cat(file_, " is too old: it lacks ", symbol));
    }

  private:
    const char* file_;
    void* handle_;
};

}  // namespace vksi
