#include "report/case.hpp"

namespace vksi {
namespace {

using NameParts = std::vector<std::string_view>;

[[noreturn]] void refuse_case(std::string_view typed, std::string_view advice) {
    throw UserError(cat("'", typed, "' is not a case; ", advice));
}

// `list` is the third part of the name.
ListedValue parse_listed(std::string_view typed, std::string_view list, const NameParts& parts) {
    if (list == "format" && parts.size() == 5) {
        return {parse_typed<ImageFormat>(parts[3], "format"), parse_typed<ColorSpace>(parts[4], "colour space")};
    }
    if (list == "alpha" && parts.size() == 4) {
        return {.composite_alpha = parse_typed<CompositeAlpha>(parts[3], "composite alpha")};
    }
    if (list == "transform" && parts.size() == 4) {
        return {.transform = parse_typed<Transform>(parts[3], "transform")};
    }
    refuse_case(typed,
                "write SURFACE/fifo/format/FORMAT/COLOR_SPACE, SURFACE/fifo/alpha/COMPOSITE_ALPHA or "
                "SURFACE/fifo/transform/TRANSFORM");
}

// Whether its name stands after a cell's, as in xcb/fifo/stretch/min/max/picture.
bool follows_a_cell(CaseKind variant) {
    return is_variant_of_cell(variant) || is_scenario(variant) || variant == CaseKind::picture;
}

CaseKind parse_variant(std::string_view typed) {
    const std::optional<CaseKind> variant = from_text<CaseKind>(canonical_name(typed));
    if (variant && follows_a_cell(*variant)) return *variant;
    const std::vector<std::string> choices = texts_of(filtered(every<CaseKind>(), follows_a_cell));
    throw UserError(cat("unknown variant '", typed, "'; ", suggest(typed, choices)));
}

}  // namespace

std::string_view ListedValue::list() const {
    if (format) return "format";
    if (composite_alpha) return "alpha";
    return "transform";
}

bool is_variant_of_cell(CaseKind variant) {
    return variant == CaseKind::mode_list || variant == CaseKind::smallest || variant == CaseKind::largest;
}

bool is_thorough(CaseKind variant) { return is_variant_of_cell(variant) || variant == CaseKind::listed; }

bool is_scenario(CaseKind variant) {
    return std::ranges::find(scenarios, variant, &Scenario::name) != std::end(scenarios);
}

std::optional<Check> check_of(CaseKind variant) {
    if (is_thorough(variant)) return Check::thorough;
    if (is_scenario(variant)) return Check::lifecycle;
    if (variant == CaseKind::picture) return Check::picture;
    return std::nullopt;
}

CaseId with_variant(CaseId name, CaseKind variant) {
    name.variant = variant;
    return name;
}

CaseId case_at(const Place& place) {
    if (place.phase == Phase::picture && is_cell(place.name)) return with_variant(place.name, CaseKind::picture);
    return place.name;
}

std::vector<CaseId> scopes_of(const CaseId& name) {
    std::vector<CaseId> scopes;
    if (name.combination) scopes.push_back(name);
    if (name.mode) scopes.push_back({name.kind, name.mode});
    if (name.kind) scopes.push_back({name.kind});
    scopes.emplace_back();
    return scopes;
}

std::string to_text(const Combination& combination) {
    return cat(combination.scaling, "/", combination.gravity_x, "/", combination.gravity_y);
}

std::string to_text(const ListedValue& listed) {
    if (listed.format) return cat(listed.list(), "/", *listed.format, "/", listed.color_space.value_or(ColorSpace{}));
    if (listed.composite_alpha) return cat(listed.list(), "/", *listed.composite_alpha);
    return cat(listed.list(), "/", listed.transform.value_or(Transform::identity));
}

std::string to_text(const CaseId& name) {
    std::string text;
    if (name.kind) text = to_text(*name.kind);
    if (name.mode) text += cat("/", *name.mode);
    if (name.variant == CaseKind::listed) return cat(text, "/", name.listed);
    if (name.combination && name.variant != CaseKind::plain) text += cat("/", *name.combination);
    if (name.variant != CaseKind::matrix) text += cat("/", name.variant);
    return text;
}

CaseId parse_case(std::string_view typed) {
    CaseId name;
    if (typed.empty()) return name;
    const NameParts parts = split(typed, '/');
    name.kind = parse_typed<SurfaceKind>(parts[0], "surface");
    if (parts.size() == 1) return name;
    name.mode = parse_typed<PresentMode>(parts[1], "present mode");
    if (parts.size() == 2) return name;

    const std::string third = canonical_name(parts[2]);
    if (third == "plain" && parts.size() == 3) return plain_case_of(name);
    if (contains({"format", "alpha", "transform"}, third)) {
        const ListedValue listed = parse_listed(typed, third, parts);
        if (name.mode != listed_mode) refuse_case(typed, cat("what a surface lists is tried in ", listed_mode));
        return {name.kind, name.mode, Combination{}, CaseKind::listed, listed};
    }

    if (parts.size() != 5 && parts.size() != 6) {
        refuse_case(typed,
                    "write SURFACE/MODE/SCALING/GRAVITY_X/GRAVITY_Y, such as xcb/fifo/stretch/min/max, or "
                    "SURFACE/MODE/plain");
    }
    const Combination combination{parse_typed<Scaling>(parts[2], "scaling method"),
                                  parse_typed<Gravity>(parts[3], "gravity"), parse_typed<Gravity>(parts[4], "gravity")};
    name.combination = combination;
    if (parts.size() == 6) name.variant = parse_variant(parts[5]);

    const Combination without_gravity{combination.scaling};
    if (is_scenario(name.variant) && combination != without_gravity) {
        name.combination = without_gravity;
        throw UserError(
            cat("'", typed, "' is not a case, since a scenario has no gravity; did you mean '", name, "'?"));
    }
    return name;
}

}  // namespace vksi
