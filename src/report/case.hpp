#pragma once

// The names of cases, such as xcb/fifo/stretch/min/max.

#include <compare>

#include "report/names/surface_kinds.hpp"

namespace vksi {

// A cell of the matrix; the plain swapchain; the four cases of --thorough; the scenarios of --lifecycle; and a cell's
// picture. A picture has a result of its own, but is measured in its cell's attempt.
VKSI_ENUM(CaseKind, matrix, plain, mode_list, smallest, largest, listed, present, resize, recreate, retired, fence,
          switch_, release, deferred, picture)

// What a run does only if it is asked to. Each has the name of its option.
VKSI_ENUM(Check, thorough, picture, lifecycle)

struct Scenario {
    CaseKind name;
    // Each but the first includes swapchain_maintenance1.
    enum Needs { nothing, maintenance1, other_modes, separate_images } needs;
};

inline constexpr Scenario scenarios[] = {
    {CaseKind::present, Scenario::nothing},         {CaseKind::resize, Scenario::nothing},
    {CaseKind::recreate, Scenario::nothing},        {CaseKind::retired, Scenario::nothing},
    {CaseKind::fence, Scenario::maintenance1},      {CaseKind::switch_, Scenario::other_modes},
    {CaseKind::release, Scenario::separate_images}, {CaseKind::deferred, Scenario::maintenance1},
};

struct Combination {
    Scaling scaling = Scaling::none;
    Gravity gravity_x = Gravity::none;
    Gravity gravity_y = Gravity::none;
    auto operator<=>(const Combination&) const = default;  // NOLINT(modernize-use-nullptr): wrong in version 14
};

// One entry of a surface's lists: a format with its colour space, a composite alpha or a transform.
struct ListedValue {
    std::optional<ImageFormat> format{};
    std::optional<ColorSpace> color_space{};
    std::optional<CompositeAlpha> composite_alpha{};
    std::optional<Transform> transform{};
    // Which list it is from, as a case's name says it.
    std::string_view list() const;
    auto operator<=>(const ListedValue&) const = default;  // NOLINT(modernize-use-nullptr): wrong in version 14
};

// The lists are the same in every mode, so their values are tried in the one that every surface has.
inline constexpr PresentMode listed_mode = PresentMode::fifo;

// Names a part of one GPU's report, as far down as its members are set: "", "xcb", "xcb/fifo", "xcb/fifo/plain",
// "xcb/fifo/stretch/min/max", "xcb/fifo/stretch/none/none/recreate" or "xcb/fifo/alpha/opaque".
struct CaseId {
    std::optional<SurfaceKind> kind{};
    std::optional<PresentMode> mode{};
    std::optional<Combination> combination{};
    CaseKind variant = CaseKind::matrix;
    ListedValue listed{};
    auto operator<=>(const CaseId&) const = default;  // NOLINT(modernize-use-nullptr): wrong in version 14
};

// Some cases of some GPUs. In both members, * stands for any text.
struct CasePattern {
    std::string gpu = "*";
    std::string cases{};
    bool operator==(const CasePattern&) const = default;
};

VKSI_ENUM(Phase, query, short_array, create, picture, lifecycle)

// Where in a run a call is made.
struct Place {
    std::optional<uint32_t> device{};
    CaseId name{};
    Phase phase = Phase::query;
    auto operator<=>(const Place&) const = default;  // NOLINT(modernize-use-nullptr): wrong in version 14
};

// Whether --thorough makes it from a cell of the matrix, as opposed to a listed value.
bool is_variant_of_cell(CaseKind variant);
bool is_thorough(CaseKind variant);
bool is_scenario(CaseKind variant);
// The check that makes cases of this kind. Empty for those of every run.
std::optional<Check> check_of(CaseKind variant);

// Whether it names one case, and not a whole GPU, surface or mode.
inline bool is_single_case(const CaseId& name) { return name.combination.has_value(); }
inline bool is_cell(const CaseId& name) { return is_single_case(name) && name.variant == CaseKind::matrix; }
inline bool is_scaled(const CaseId& name) { return name.combination && name.combination->scaling != Scaling::none; }
CaseId with_variant(CaseId name, CaseKind variant);
inline CaseId plain_case_of(const CaseId& name) { return {name.kind, name.mode, Combination{}, CaseKind::plain}; }
// The case that a place belongs to. What the picture check meets in a cell belongs to the cell's picture.
CaseId case_at(const Place& place);
// The name itself and what encloses it, from the inside out: a case, its mode, its surface and the whole GPU.
std::vector<CaseId> scopes_of(const CaseId& name);

std::string to_text(const Combination& combination);
// "format/b8g8r8a8_srgb/srgb_nonlinear"
std::string to_text(const ListedValue& listed);
std::string to_text(const CaseId& name);
// Throws a UserError that says which part is wrong.
CaseId parse_case(std::string_view typed);

}  // namespace vksi
