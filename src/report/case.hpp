#pragma once

#include "report/names.hpp"

namespace vksi {

struct Combination {
    Scaling scaling = Scaling::none;
    Gravity gravity_x = Gravity::none;
    Gravity gravity_y = Gravity::none;
    bool operator==(const Combination&) const = default;
};

// Names a part of one GPU's report, as far down as its members are set: "", "xcb", "xcb/fifo", "xcb/fifo/plain",
// "xcb/fifo/stretch/min/max", "xcb/fifo/stretch/none/none/largest" or "xcb/fifo/stretch/none/none/recreate".
struct Case {
    std::optional<SurfaceKind> kind{};
    std::optional<PresentMode> mode{};
    std::optional<Combination> combination{};
    Variant variant = Variant::matrix;
    bool operator==(const Case&) const = default;
};

inline bool is_thorough(Variant variant) { return variant >= Variant::mode_list && variant <= Variant::largest; }
inline bool is_scenario(Variant variant) { return variant >= Variant::present; }

std::string to_text(const Combination& combination);
std::string to_text(const Case& name);
// Throws a UserError that says which part is wrong.
Case parse_case(std::string_view typed);

}  // namespace vksi
