#include "report/case.hpp"

namespace vksi {
namespace {

// Nothing unless the part after the mode names a list.
std::optional<ListedValue> parse_listed(std::string_view typed, std::span<const std::string_view> parts) {
    const std::string list = parts.empty() ? "" : canonical_name(parts[0]);
    if (!contains({"format", "alpha", "transform"}, list)) return std::nullopt;
    if (parts.size() != (list == "format" ? 3U : 2U)) {
        throw UserError(cat("'", typed, "' is not a case; write SURFACE/fifo/format/FORMAT/COLOR_SPACE, ",
                            "SURFACE/fifo/alpha/COMPOSITE_ALPHA or SURFACE/fifo/transform/TRANSFORM"));
    }
    if (list == "alpha")
        return ListedValue{.composite_alpha = parse_typed<CompositeAlpha>(parts[1], "composite alpha")};
    if (list == "transform") return ListedValue{.transform = parse_typed<Transform>(parts[1], "transform")};
    return ListedValue{parse_typed<ImageFormat>(parts[1], "format"), parse_typed<ColorSpace>(parts[2], "colour space")};
}

}  // namespace

std::string to_text(const Combination& combination) {
    return cat(combination.scaling, "/", combination.gravity_x, "/", combination.gravity_y);
}

std::string to_text(const ListedValue& listed) {
    if (listed.format) return cat(listed.list(), "/", *listed.format, "/", listed.color_space.value_or(ColorSpace{}));
    if (listed.composite_alpha) return cat(listed.list(), "/", *listed.composite_alpha);
    return cat(listed.list(), "/", listed.transform.value_or(Transform::identity));
}

std::string to_text(const CaseId& name) {
    std::string text = name.kind ? to_text(*name.kind) : "";
    if (name.mode) text += cat("/", *name.mode);
    if (name.variant == CaseKind::listed) return cat(text, "/", name.listed);
    if (name.combination && name.variant != CaseKind::plain) text += cat("/", *name.combination);
    if (name.variant != CaseKind::matrix) text += cat("/", name.variant);
    return text;
}

CaseId parse_case(std::string_view typed) {
    CaseId name;
    if (typed.empty()) return name;
    const std::vector<std::string_view> parts = split(typed, '/');
    const bool plain = parts.size() == 3 && canonical_name(parts[2]) == "plain";
    const std::optional<ListedValue> listed =
        parse_listed(typed, std::span(parts).subspan(std::min<size_t>(parts.size(), 2)));
    if (!listed && (parts.size() > 6 || parts.size() == 4 || (parts.size() == 3 && !plain))) {
        throw UserError(cat("'", typed, "' is not a case; write SURFACE/MODE/SCALING/GRAVITY_X/GRAVITY_Y, such as ",
                            "xcb/fifo/stretch/min/max, or SURFACE/MODE/plain"));
    }
    name.kind = parse_typed<SurfaceKind>(parts[0], "surface");
    if (parts.size() > 1) name.mode = parse_typed<PresentMode>(parts[1], "present mode");
    if (plain) return {name.kind, name.mode, Combination{}, CaseKind::plain};
    if (listed && name.mode != listed_mode)
        throw UserError(cat("'", typed, "' is not a case; what a surface lists is tried in ", listed_mode));
    if (listed) return {name.kind, name.mode, Combination{}, CaseKind::listed, *listed};
    if (parts.size() > 4) {
        name.combination = {parse_typed<Scaling>(parts[2], "scaling method"), parse_typed<Gravity>(parts[3], "gravity"),
                            parse_typed<Gravity>(parts[4], "gravity")};
    }
    if (parts.size() > 5) {
        name.variant = from_text<CaseKind>(canonical_name(parts[5])).value_or(CaseKind::matrix);
        const auto known =
            filtered(every<CaseKind>(), [](CaseKind it) { return is_variant_of_cell(it) || is_scenario(it); });
        if (!contains(known, name.variant))
            throw UserError(cat("unknown variant '", parts[5], "'; ", suggest(parts[5], texts_of(known))));
    }
    if (is_scenario(name.variant) && name.combination != Combination{name.combination.value().scaling}) {
        name.combination = {name.combination.value().scaling};
        throw UserError(
            cat("'", typed, "' is not a case, since a scenario has no gravity; did you mean '", name, "'?"));
    }
    return name;
}

}  // namespace vksi
