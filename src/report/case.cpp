#include "report/case.hpp"

namespace vksi {

std::string to_text(const Combination& combination) {
    return cat(combination.scaling, "/", combination.gravity_x, "/", combination.gravity_y);
}

std::string to_text(const CaseId& name) {
    std::string text = name.kind ? to_text(*name.kind) : "";
    if (name.mode) text += cat("/", *name.mode);
    if (name.combination && name.variant != CaseKind::plain) text += cat("/", *name.combination);
    if (name.variant != CaseKind::matrix) text += cat("/", name.variant);
    return text;
}

CaseId parse_case(std::string_view typed) {
    CaseId name;
    if (typed.empty()) return name;
    const std::vector<std::string_view> parts = split(typed, '/');
    const bool plain = parts.size() == 3 && canonical_name(parts[2]) == "plain";
    if (parts.size() > 6 || parts.size() == 4 || (parts.size() == 3 && !plain)) {
        throw UserError(cat("'", typed, "' is not a case; write SURFACE/MODE/SCALING/GRAVITY_X/GRAVITY_Y, such as ",
                            "xcb/fifo/stretch/min/max, or SURFACE/MODE/plain"));
    }
    name.kind = parse_typed<SurfaceKind>(parts[0], "surface");
    if (parts.size() > 1) name.mode = parse_typed<PresentMode>(parts[1], "present mode");
    if (plain) return {name.kind, name.mode, Combination{}, CaseKind::plain};
    if (parts.size() > 4) {
        name.combination = {parse_typed<Scaling>(parts[2], "scaling method"), parse_typed<Gravity>(parts[3], "gravity"),
                            parse_typed<Gravity>(parts[4], "gravity")};
    }
    if (parts.size() > 5) {
        name.variant = from_text<CaseKind>(canonical_name(parts[5])).value_or(CaseKind::matrix);
        if (!is_thorough(name.variant) && !is_scenario(name.variant)) {
            const auto known =
                filtered(every<CaseKind>(), [](CaseKind it) { return is_thorough(it) || is_scenario(it); });
            throw UserError(cat("unknown variant '", parts[5], "'; ", suggest(parts[5], texts_of(known))));
        }
    }
    if (is_scenario(name.variant) && name.combination != Combination{name.combination.value().scaling}) {
        name.combination = {name.combination.value().scaling};
        throw UserError(
            cat("'", typed, "' is not a case, since a scenario has no gravity; did you mean '", name, "'?"));
    }
    return name;
}

}  // namespace vksi
