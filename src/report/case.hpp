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
struct CaseId {
    std::optional<SurfaceKind> kind{};
    std::optional<PresentMode> mode{};
    std::optional<Combination> combination{};
    CaseKind variant = CaseKind::matrix;
    bool operator==(const CaseId&) const = default;
};

inline bool is_thorough(CaseKind variant) { return variant >= CaseKind::mode_list && variant <= CaseKind::largest; }
inline bool is_scenario(CaseKind variant) { return variant >= CaseKind::present; }

std::string to_text(const Combination& combination);
std::string to_text(const CaseId& name);
// Throws a UserError that says which part is wrong.
CaseId parse_case(std::string_view typed);

}  // namespace vksi
