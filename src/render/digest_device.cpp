// The part of a digest that describes one GPU's surfaces and modes.

#include "render/digest.hpp"
#include "spec/combinations.hpp"

namespace vksi {
namespace {

// Groups items whose keys are equal, in the order in which they first appear.
template <class Item, class KeyOf>
std::vector<std::vector<const Item*>> group_equal(const std::vector<Item>& items, KeyOf key_of) {
    std::vector<decltype(key_of(items.front()))> keys;
    std::vector<std::vector<const Item*>> groups;
    for (const Item& item : items) {
        auto key = key_of(item);
        const auto at = static_cast<size_t>(std::find(keys.begin(), keys.end(), key) - keys.begin());
        if (at == keys.size()) {
            keys.push_back(std::move(key));
            groups.emplace_back();
        }
        groups[at].push_back(&item);
    }
    return groups;
}

std::vector<PresentMode> names_of(const std::vector<const Mode*>& modes) {
    std::vector<PresentMode> listed;
    listed.reserve(modes.size());
    for (const Mode* mode : modes) listed.push_back(mode->mode);
    return listed;
}

// Without what only says which surface this is.
Surface anonymous(Surface surface) {
    surface.kind = {};
    surface.replayed_on.reset();
    for (Mode& mode : surface.present_modes) {
        for (Attempt& attempt : mode.attempts) {
            if (attempt.picture) attempt.picture->png.clear();
        }
    }
    return surface;
}

// Without image counts and compatible modes, which are listed for each mode apart.
Mode outcomes_of(const Mode& mode) {
    Mode bare{.scaling = mode.scaling, .control = mode.control, .attempts = mode.attempts, .thorough = mode.thorough};
    for (Attempt* attempt : all_attempts(bare)) {
        attempt->images = lacks_images(*attempt) ? 0 : 1;
        attempt->requested_images.reset();
        attempt->create_info.reset();
        attempt->mode_list.clear();
        if (is_thorough(attempt->variant)) attempt->extent.reset();
        if (attempt->picture) attempt->picture->png.clear();
    }
    return bare;
}

std::string describe_counts(uint32_t least, uint32_t most) {
    if (most == 0) return cat(least, " or more images");
    return least == most ? counted(least, "image") : cat(least, " to ", most, " images");
}

std::string describe_own_data(const Surface& surface, const Mode& mode) {
    std::vector<std::string> parts;
    if (mode.min_image_count && mode.max_image_count)
        parts.push_back(describe_counts(*mode.min_image_count, *mode.max_image_count));
    if (const auto& compatible = mode.compatible_modes) {
        const bool with_all =
            compatible->size() > 1 && surface.listed_modes && as_set(*compatible) == as_set(*surface.listed_modes);
        parts.push_back(with_all                                ? "compatible with all"
                        : *compatible == std::vector{mode.mode} ? "compatible with no other"
                                                                : cat("compatible with ", as_set(*compatible)));
    }
    return join(parts);
}

Line describe_surface(const Surface& surface) {
    if (surface.status != SurfaceStatus::probed) {
        const bool harmless =
            surface.status == SurfaceStatus::unavailable || surface.status == SurfaceStatus::cannot_present;
        return {cat(surface.status, surface.reason.empty() ? "" : ": ", surface.reason),
                harmless                                   ? Tone::quiet
                : surface.status == SurfaceStatus::skipped ? Tone::warning
                                                           : Tone::bad};
    }
    std::vector<std::string> parts;
    if (const auto& it = surface.capabilities) {
        parts.push_back(it->current_extent == undetermined_extent ? "sized by the image"
                                                                  : cat("window ", it->current_extent));
        parts.push_back(describe_counts(it->min_image_count, it->max_image_count));
    }
    if (surface.formats) parts.push_back(counted(surface.formats->size(), "format"));
    if (surface.unsteady) parts.emplace_back("its size kept changing");
    return {parts.empty() ? "probed" : join(parts)};
}

std::string describe_scaled_range(const ScalingSupport& scaling) {
    if (!scaling.min_extent || !scaling.max_extent) return "scaled extents not given";
    if (scaling.min_extent == undetermined_extent) return "scaled extents set by the swapchain";
    const bool unlimited = fits_within({0xFFFFFFFE, 0xFFFFFFFE}, *scaling.max_extent);
    return cat("scaled images from ", *scaling.min_extent,
               unlimited ? ", no upper limit" : cat(" to ", *scaling.max_extent));
}

std::string describe_no_scaling(const ScalingSupport& scaling) {
    switch (scaling.status) {
        case ScalingStatus::reported: return "no scaling offered";
        case ScalingStatus::no_extension: return "no scaling extension";
        case ScalingStatus::not_written: return "scaling answer never written";
        case ScalingStatus::not_queried: return cat("scaling not queried (", scaling.reason, ")");
        case ScalingStatus::failed: break;
    }
    return cat("the scaling query failed (", scaling.reason, ")");
}

// "work", "are rejected (VK_ERROR_...)"
Line describe_outcome(const Attempt& attempt) {
    switch (attempt.outcome) {
        case Outcome::rejected:
            return {cat("are rejected", attempt.result ? cat(" (", *attempt.result, ")") : ""), Tone::bad};
        case Outcome::crashed: return {"crash", Tone::bad};
        case Outcome::timed_out: return {"hang", Tone::bad};
        case Outcome::skipped: return {"were not tried"};
        case Outcome::created: break;
    }
    return lacks_images(attempt) ? Line{"have too few images", Tone::bad} : Line{"work"};
}

std::string describe_default(const Picture& picture) {
    constexpr std::string_view results[] = {"presenting succeeds", "the swapchain is SUBOPTIMAL",
                                            "the swapchain goes OUT_OF_DATE"};
    return cat(picture.after_resize ? cat(results[static_cast<size_t>(*picture.after_resize)], "; ") : "",
               picture.seen ? cat("the image shows as ", *picture.seen) : "nothing is shown");
}

void add_remarks(ModeGroup& group, const Mode& mode) {
    std::vector<std::string> said;
    const auto say = [&](const std::string& text, Tone tone) {
        if (!contains(said, text) && said.size() < 16) group.remarks.push_back({said.emplace_back(text), tone});
    };
    for (const Attempt* attempt : all_attempts(mode)) {
        if (attempt->outcome == Outcome::skipped && !attempt->reason.empty())
            say(cat("not tried: ", attempt->reason), Tone::quiet);
        if (!attempt->note.empty() && attempt->variant != Variant::largest) say(attempt->note, Tone::quiet);
        if (!attempt->picture || attempt->outcome != Outcome::created) continue;
        if (!picture_caveat(*attempt).empty())
            say(picture_caveat(*attempt), misses_picture(*attempt) ? Tone::warning : Tone::quiet);
        if (attempt->picture->verdict == Verdict::observed && attempt->combination == Combination{}) {
            say(cat("resized without scaling", attempt->picture->simulated ? " (simulated)" : "", ": ",
                    describe_default(*attempt->picture)),
                Tone::plain);
        }
    }
    const auto tried = std::count_if(mode.thorough.begin(), mode.thorough.end(),
                                     [](const Attempt& it) { return it.outcome != Outcome::skipped; });
    const auto wrong = std::count_if(mode.thorough.begin(), mode.thorough.end(), went_wrong);
    if (tried > 0)
        say(cat("thorough: ", tried - wrong, " of ", tried, " further cases work"),
            wrong > 0 ? Tone::bad : Tone::plain);
}

Matrix make_matrix(const Mode& mode) {
    Matrix matrix{.mode = &mode};
    for (const Combination& combination : legal_combinations(mode.scaling)) {
        add_once(matrix.rows, combination.scaling);
        if (combination.gravity_x == Gravity::none) continue;
        add_once(matrix.gravity_x, combination.gravity_x);
        add_once(matrix.gravity_y, combination.gravity_y);
    }
    return matrix;
}

void mention_unknown_bits(ModeGroup& group, const ScalingSupport& scaling) {
    if (((scaling.methods.bits | scaling.gravity_x.bits | scaling.gravity_y.bits) & ~7U) == 0) return;
    group.remarks.push_back({cat("has bits that are newer than this tool, and were not tried: methods ",
                                 scaling.methods, "; gravity X ", scaling.gravity_x, "; gravity Y ", scaling.gravity_y),
                             Tone::warning});
}

ModeGroup digest_modes(const std::vector<const Mode*>& modes, std::vector<Mark>& legend) {
    const Mode& mode = *modes.front();
    ModeGroup group{.modes = names_of(modes)};
    const Attempt* const plain = plain_attempt(mode);
    const Line outcome = plain ? describe_outcome(*plain) : Line{"were not tried"};
    if (legal_combinations(mode.scaling).size() > 1) {
        const Matrix& matrix = group.matrix.emplace(make_matrix(mode));
        group.heading = {cat(join(group.modes), ": ",
                             mode.scaling.methods.bits != 0 ? describe_scaled_range(mode.scaling) : "gravity only")};
        for (const Combination& combination : legal_combinations(mode.scaling))
            add_once(legend, matrix.mark(combination));
        if (outcome.tone == Tone::bad)
            group.remarks.push_back(
                {cat("plain swapchains ", outcome.text, nothing_works(mode) ? ", so scaling is not the cause" : ""),
                 Tone::bad});
    } else {
        const Tone tone =
            mode.scaling.status == ScalingStatus::not_written || mode.scaling.status == ScalingStatus::failed
                ? Tone::bad
                : outcome.tone;
        const bool tried = plain && plain->outcome != Outcome::skipped;
        group.heading = {cat(describe_no_scaling(mode.scaling), tried ? "; plain swapchains " + outcome.text : "",
                             " in ", join(group.modes)),
                         tone};
        const Attempt* const zeros = find_attempt(mode, {}, Variant::matrix);
        if (zeros && plain && describe_outcome(*zeros).text != outcome.text) {
            const Line theirs = describe_outcome(*zeros);
            group.remarks.push_back({cat("swapchains with an all-zero scaling struct ", theirs.text), theirs.tone});
        }
    }
    mention_unknown_bits(group, mode.scaling);
    add_remarks(group, mode);
    return group;
}

SurfaceGroup digest_surfaces(const std::vector<const Surface*>& surfaces, std::vector<Mark>& legend) {
    const Surface& surface = *surfaces.front();
    SurfaceGroup group{.surfaces = surfaces, .summary = describe_surface(surface)};
    for (const Surface* it : surfaces) {
        group.kinds +=
            cat(group.kinds.empty() ? "" : ", ", it->kind, it->replayed_on ? cat(" (on ", *it->replayed_on, ")") : "");
    }
    const auto own_data = [&](const Mode& mode) { return describe_own_data(surface, mode); };
    for (const std::vector<const Mode*>& modes : group_equal(surface.present_modes, own_data)) {
        const std::string which =
            modes.size() > 1 && modes.size() == surface.present_modes.size() ? "each mode" : join(names_of(modes));
        if (!own_data(*modes.front()).empty())
            group.details.push_back({cat(which, ": ", own_data(*modes.front())), Tone::quiet});
    }
    for (const std::vector<const Mode*>& modes : group_equal(surface.present_modes, outcomes_of)) {
        group.mode_groups.push_back(digest_modes(modes, legend));
    }
    return group;
}

}  // namespace

std::string picture_caveat(const Attempt& attempt) {
    if (!attempt.picture) return "";
    if (attempt.picture->not_applicable) return "the picture check does not apply: " + attempt.picture->reason;
    if (misses_picture(attempt)) return "the picture could not be checked: " + attempt.picture->reason;
    const Combination& asked = attempt.combination;
    const bool has_room = asked.scaling != Scaling::none && asked.scaling != Scaling::stretch;
    return has_room && asked.gravity_x == Gravity::none
               ? "not checked: that gravity none gives the window system's native gravity"
               : "";
}

std::vector<Combination> Matrix::row(Scaling scaling) const {
    std::vector<Combination> cells{{scaling}};
    for (const Gravity x : gravity_x) {
        for (const Gravity y : gravity_y) cells.push_back({scaling, x, y});
    }
    return cells;
}

DeviceDigest digest_device(const Report& report, const Device& device, std::vector<Mark>& legend) {
    DeviceDigest digest{&device, scaling_verdict(report, device), {}};
    for (const std::vector<const Surface*>& surfaces : group_equal(device.surfaces, anonymous)) {
        digest.surface_groups.push_back(digest_surfaces(surfaces, legend));
    }
    std::stable_partition(digest.surface_groups.begin(), digest.surface_groups.end(),
                          [](const SurfaceGroup& it) { return it.summary.tone != Tone::quiet; });
    return digest;
}

}  // namespace vksi
