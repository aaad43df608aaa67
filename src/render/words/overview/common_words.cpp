#include "render/words/overview/common_words.hpp"
#include "phrases/phrases.hpp"

namespace vksi {
namespace {

template <class Item>
std::string describe_shared(const std::optional<std::vector<Item>>& items) {
    if (!items) return "unknown";
    return items->empty() ? "none in common" : join(*items);
}

// "b8g8r8a8_srgb, b8g8r8a8_unorm in srgb_nonlinear"
std::string describe_shared_formats(const std::optional<std::vector<SurfaceFormat>>& formats) {
    if (!formats || formats->empty()) return describe_shared(formats);
    std::vector<std::string> parts;
    for (const auto& alike : group_equal(*formats, std::mem_fn(&SurfaceFormat::color_space)))
        parts.push_back(cat(join(mapped(alike, &SurfaceFormat::format)), " in ", alike.front().color_space));
    return join(parts, "; ");
}

std::string describe_shared_counts(const CommonOffer& common) {
    if (!common.min_image_count || !common.max_image_count) return "unknown";
    const uint32_t least = *common.min_image_count;
    const uint32_t most = *common.max_image_count;
    if (most == 0) return cat(least, " or more");
    if (least == most) return cat(least);
    if (least < most) return cat(least, " to ", most);
    return cat("none in common: one needs at least ", least, ", and another allows at most ", most);
}

std::string describe_scaled_bound(const std::optional<Extent>& extent, bool is_window) {
    if (is_window) return "the window's size";
    return extent ? cat(*extent) : "unknown";
}

std::string describe_shared_extents(const CommonScaling& scaling) {
    const std::string least = describe_scaled_bound(scaling.min_extent, scaling.min_extent_is_window);
    const std::string most = describe_scaled_bound(scaling.max_extent, scaling.max_extent_is_window);
    if (scaling.min_extent_is_window && scaling.max_extent_is_window) return "only " + least;
    return cat(least, " to ", most);
}

std::string count_scaling_gpus(const CommonScaling& scaling) {
    std::string text = cat("on ", scaling.gpus, " of ", scaling.of, " GPUs");
    if (scaling.unknown > 0) text += cat("; no answer from ", scaling.unknown);
    return text;
}

void add_entry(Table& table, const std::string& label, const std::string& text) {
    table.blocks.push_back({label, {Row{{{text}}}}});
}

void add_scaling_entries(Table& table, const CommonScaling& scaling) {
    add_entry(table, "present scaling", count_scaling_gpus(scaling));
    if (scaling.gpus == 0) return;
    add_entry(table, "their methods", describe_shared(std::optional(scaling.methods.list())));
    const std::string across = describe_shared(std::optional(scaling.gravity_x.list()));
    const std::string down = describe_shared(std::optional(scaling.gravity_y.list()));
    const bool axes_agree = scaling.gravity_x == scaling.gravity_y;
    add_entry(table, "their gravities", axes_agree ? across : cat("X: ", across, "; Y: ", down));
    add_entry(table, "their extents", describe_shared_extents(scaling));
}

Line advise_on_fallback(const CommonOffer& common) {
    const CommonScaling& scaling = common.scaling;
    const uint32_t lacking = scaling.of - scaling.gpus - scaling.unknown;
    std::string need;
    if (lacking > 0) {
        need = cat("scaling is not offered on ", counted(lacking, "GPU"));
    } else if (scaling.in_part > 0) {
        need = cat("on ", counted(scaling.in_part, "GPU"), ", only some modes or surfaces offer scaling");
    } else if (scaling.gpus > 0 && scaling.methods.bits == 0) {
        need = "no scaling method is common to all";
    }
    if (!need.empty()) return {cat("You need a fallback: ", need, "."), Tone::warning};
    if (scaling.unknown > 0)
        return {cat("Keep a fallback: ", counted(scaling.unknown, "GPU"), " gave no answer."), Tone::warning};
    if (common.unknown > 0) return {"Keep a fallback for the modes and surfaces that are not known.", Tone::warning};
    if (!common.known_failures.empty())
        return {"All offer scaling, but keep a fallback for what fails.", Tone::warning};
    return {"All offer scaling, in each present mode that is shown."};
}

}  // namespace

CommonView describe_common_offer(const CommonOffer& common, const ReportNames& names, bool complete) {
    CommonView view;
    const uint32_t gpus = common.scaling.of;
    if (gpus < 2) return view;
    view.offer.header = {"you can rely on", ""};
    add_entry(view.offer, "present modes", describe_shared(common.present_modes));
    add_entry(view.offer, "formats", describe_shared_formats(common.formats));
    add_entry(view.offer, "composite alpha", describe_shared(common.composite_alpha));
    add_entry(view.offer, "image count", describe_shared_counts(common));
    add_scaling_entries(view.offer, common.scaling);

    if (common.unknown > 0) {
        const std::string silent = cat(common.unknown, " of the ", gpus, " GPUs");
        view.advice.push_back({silent + " did not tell of every mode and surface, and may offer less.", Tone::warning});
    }
    view.advice.push_back(advise_on_fallback(common));
    constexpr size_t most_when_brief = 3;
    const std::vector<OverviewNote>& failures = common.known_failures;
    const size_t shown = complete ? failures.size() : std::min(failures.size(), most_when_brief);
    for (const OverviewNote& failure : std::span(failures).first(shown)) {
        const std::string where = names.describe(failure.files, complete ? SIZE_MAX : most_when_brief);
        view.advice.push_back({cat("Known to fail on ", where, ": ", failure.text, "."), Tone::warning});
    }
    if (shown < failures.size())
        view.advice.push_back({cat("And ", failures.size() - shown, " more, which --details lists."), Tone::warning});
    return view;
}

}  // namespace vksi
