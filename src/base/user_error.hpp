#pragma once

#include <stdexcept>

namespace vksi {

// Wrong usage, unreadable input or unwritable output: exit status 2.
struct UserError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

}  // namespace vksi
