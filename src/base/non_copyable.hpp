#pragma once

namespace vksi {

// A base for a class that owns a handle, or undoes something in its destructor.
struct NonCopyable {
    NonCopyable() = default;
    NonCopyable(const NonCopyable&) = delete;
    NonCopyable& operator=(const NonCopyable&) = delete;
};

}  // namespace vksi
