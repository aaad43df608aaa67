#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

// What follows the mode in the name of a case.
struct CaseSuffix {
    std::string text;
    CaseId name;  // without its surface and mode
};

std::vector<Combination> every_combination() {
    std::vector<Combination> combinations;
    for (const Scaling scaling : every<Scaling>()) {
        for (const Gravity x : every<Gravity>()) {
            for (const Gravity y : every<Gravity>()) {
                if ((x == Gravity::none) == (y == Gravity::none)) combinations.push_back({scaling, x, y});
            }
        }
    }
    return combinations;
}

std::vector<ListedValue> every_listed_value() {
    std::vector<ListedValue> values;
    for (const CompositeAlpha alpha : every<CompositeAlpha>()) values.push_back({.composite_alpha = alpha});
    for (const Transform transform : every<Transform>()) values.push_back({.transform = transform});
    for (const ImageFormat format : every<ImageFormat>()) {
        for (const ColorSpace space : every<ColorSpace>()) values.push_back({format, space});
    }
    return values;
}

// The listed values come last, since only one mode has them.
std::vector<CaseSuffix> make_case_suffixes() {
    std::vector<CaseSuffix> suffixes{{"/plain", plain_case_of({})}};
    for (const Combination& combination : every_combination()) {
        for (const CaseKind variant : every<CaseKind>()) {
            if (variant == CaseKind::plain || variant == CaseKind::listed) continue;
            if (is_scenario(variant) && combination.gravity_x != Gravity::none) continue;
            const CaseId name{.combination = combination, .variant = variant};
            suffixes.push_back({to_text(name), name});
        }
    }
    for (const ListedValue& value : every_listed_value()) {
        suffixes.push_back(
            {cat("/", value), {.combination = Combination{}, .variant = CaseKind::listed, .listed = value}});
    }
    return suffixes;
}

// Whether any name that starts so can match, as far as the text before the first * tells.
bool may_start_with(std::string_view pattern, std::string_view start) {
    const std::string_view head = pattern.substr(0, pattern.find('*'));
    return head.starts_with(start) || start.starts_with(head);
}

// Calls `visit` with each possible case in `scope` that the pattern matches, until it returns true.
// Returns whether it did.
bool find_match(std::string_view pattern, const CaseId& scope, const std::function<bool(const CaseId&)>& visit) {
    static const std::vector<CaseSuffix> suffixes = make_case_suffixes();
    const std::vector<SurfaceKind> kinds = scope.kind ? std::vector{*scope.kind} : every<SurfaceKind>();
    const std::vector<PresentMode> modes = scope.mode ? std::vector{*scope.mode} : every<PresentMode>();
    for (const SurfaceKind kind : kinds) {
        for (const PresentMode mode : modes) {
            const std::string start = to_text(CaseId{kind, mode});
            if (!may_start_with(pattern, start)) continue;
            for (const CaseSuffix& suffix : suffixes) {
                if (suffix.name.variant == CaseKind::listed && mode != listed_mode) break;
                if (!matches(pattern, start + suffix.text)) continue;
                if (visit({kind, mode, suffix.name.combination, suffix.name.variant, suffix.name.listed})) return true;
            }
        }
    }
    return false;
}

bool matches_a_surface_or_mode(std::string_view pattern) {
    for (const SurfaceKind kind : every<SurfaceKind>()) {
        for (const PresentMode mode : every<PresentMode>()) {
            if (covers(pattern, {kind, mode})) return true;
        }
    }
    return false;
}

}  // namespace

bool matches(std::string_view pattern, std::string_view text) {
    const size_t first_star = pattern.find('*');
    if (first_star == std::string_view::npos) return pattern == text;
    if (!text.starts_with(pattern.substr(0, first_star))) return false;
    text.remove_prefix(first_star);
    pattern.remove_prefix(first_star + 1);
    // Each piece between two stars takes the earliest place that is left.
    for (size_t star = pattern.find('*'); star != std::string_view::npos; star = pattern.find('*')) {
        const size_t place = text.find(pattern.substr(0, star));
        if (place == std::string_view::npos) return false;
        text.remove_prefix(place + star);
        pattern.remove_prefix(star + 1);
    }
    return text.ends_with(pattern);
}

std::string parse_case_pattern(std::string_view typed) {
    if (!is_pattern(typed)) return to_text(parse_case(typed));
    std::vector<std::string> parts;
    std::vector<std::string> known_parts;  // with * for a value that is newer than this tool
    for (const std::string_view part : split(typed, '/')) {
        parts.push_back(typed_name(part));
        const bool is_newer = parts.back().starts_with("unknown_") && is_made_of(parts.back(), "*");
        known_parts.push_back(is_newer ? "*" : parts.back());
    }
    const std::string known = join(known_parts, "/");
    if (!matches_a_surface_or_mode(known) && !may_match_within(known, {})) {
        throw UserError(cat("no case can match '", typed,
                            "'; names are like xcb/fifo/stretch/min/max, and --list prints those of a run"));
    }
    return join(parts, "/");
}

bool covers(std::string_view pattern, const CaseId& name) {
    return std::ranges::any_of(scopes_of(name),
                               [&](const CaseId& scope) { return scope.kind && matches(pattern, to_text(scope)); });
}

bool covers(const std::vector<CasePattern>& patterns, std::string_view gpu, const CaseId& name) {
    return std::ranges::any_of(
        patterns, [&](const CasePattern& pattern) { return matches(pattern.gpu, gpu) && covers(pattern.cases, name); });
}

bool may_match_within(std::string_view pattern, const CaseId& scope) {
    if (scope.kind && !scope.mode) {
        for (const PresentMode mode : every<PresentMode>()) {
            if (covers(pattern, {scope.kind, mode})) return true;
        }
    }
    return find_match(pattern, scope, [](const CaseId&) { return true; });
}

bool any_match(std::string_view pattern, const std::function<bool(const CaseId&)>& holds) {
    const auto is_such_a_match = [&](const CaseId& name) { return matches(pattern, to_text(name)) && holds(name); };
    for (const SurfaceKind kind : every<SurfaceKind>()) {
        if (is_such_a_match({kind})) return true;
        for (const PresentMode mode : every<PresentMode>()) {
            if (is_such_a_match({kind, mode})) return true;
        }
    }
    return find_match(pattern, {}, holds);
}

std::optional<Check> check_of_pattern(std::string_view pattern) {
    if (matches_a_surface_or_mode(pattern)) return std::nullopt;
    std::vector<std::optional<Check>> checks;
    find_match(pattern, {}, [&](const CaseId& name) {
        add_once(checks, check_of(name.variant));
        return checks.size() > 1;
    });
    if (checks.size() != 1) return std::nullopt;
    return checks.front();
}

}  // namespace vksi
