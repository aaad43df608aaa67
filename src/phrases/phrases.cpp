#include "phrases/phrases.hpp"

namespace vksi {
namespace {

// The word for a gravity on one axis, with a blank before it.
std::string_view side_of(Gravity gravity, std::string_view min, std::string_view middle, std::string_view max) {
    switch (gravity) {
        case Gravity::none: return "";
        case Gravity::min: return min;
        case Gravity::max: return max;
        default: return middle;
    }
}

}  // namespace

Reason reason_for(const Failure& failure) {
    const bool is_lost = failure.outcome == FailureKind::display_lost;
    return {is_lost ? ReasonCode::display_lost : ReasonCode::call_failed, to_text(failure)};
}

std::string to_text(Extent extent) {
    if (extent == undetermined_extent) return "0xFFFFFFFF (set by the swapchain)";
    return cat(extent.width, "x", extent.height);
}

std::string to_text(const SurfaceFormat& format) { return cat(format.format, "/", format.color_space); }

std::string to_text(const CreateInfo& info) {
    return cat(info.extent, ", ", counted(info.min_image_count, "image"), ", ", info.format, ", usage ", info.usage,
               ", transform ", info.transform, ", alpha ", info.composite_alpha);
}

std::string to_text(const Growth& growth) {
    std::vector<std::string> parts;
    if (growth.kib % 1024 != 0) {
        parts.push_back(cat(growth.kib, " KiB"));
    } else if (growth.kib > 0) {
        parts.push_back(cat(growth.kib / 1024, " MiB"));
    }
    if (growth.handles > 0) parts.push_back(counted(growth.handles, "open handle"));
    if (parts.empty()) return "an unknown amount";
    return "about " + join_with_and(parts);
}

std::string to_text(const LowLimit& limit) {
    switch (limit.kind) {
        case LimitKind::processes: return cat(limit.value, " processes and threads (ulimit -u, or pids.max)");
        case LimitKind::open_files: return cat(limit.value, " open files (ulimit -n)");
        case LimitKind::address_space: return cat(limit.value, " KiB of address space (ulimit -v)");
        case LimitKind::data_size: return cat(limit.value, " KiB of data (ulimit -d)");
        case LimitKind::file_size: break;
    }
    return cat(limit.value, " KiB for a file or shared memory (ulimit -f)");
}

std::string advise_on_limits(const std::vector<LowLimit>& limits) {
    return cat("this process may use only ", join_with_and(texts_of(limits)), "; raise that, and run again");
}

std::string to_text(const Failure& failure) {
    std::string signal;
    if (!failure.signal.text.empty()) signal = cat(" (", failure.signal.text, ")");
    switch (failure.outcome) {
        case FailureKind::crashed:
            if (failure.signal.code == SignalCode::protocol_error) {
                return cat(failure.call, " met a ", failure.signal.text);
            }
            return cat(failure.call, " crashed", signal);
        case FailureKind::timed_out: return cat(failure.call, " did not return in time");
        case FailureKind::display_lost: return cat("the display server was lost during ", failure.call, signal);
        case FailureKind::failed: break;
    }
    if (failure.result) return cat(failure.call, " returned ", *failure.result);
    return cat(failure.call, " failed", signal);
}

std::string to_text(const ObservedPlacement& seen) {
    if (seen.scaling == ObservedScaling::other) return "a picture that fits no scaling method";
    std::string text = cat(seen.scaling, describe_position(seen.gravity_x, seen.gravity_y));
    if (seen.offset) text += cat(", off by ", seen.offset->x, " px in x and ", seen.offset->y, " px in y");
    return text;
}

std::string to_text(const QueriedValue& queried) {
    if (const auto* const names = std::get_if<QueriedValue::Names>(&queried.value)) {
        return names->empty() ? "none" : join(*names);
    }
    if (const auto* const extent = std::get_if<Extent>(&queried.value)) return to_text(*extent);
    if (const auto* const number = std::get_if<uint32_t>(&queried.value)) return cat(*number);
    return "";
}

SurfaceFormat format_of(const ListedValue& listed) {
    return {to_text(listed.format.value()), to_text(listed.color_space.value())};
}

std::string describe_listed(const ListedValue& listed) {
    if (listed.format) return cat("the format ", format_of(listed));
    if (listed.composite_alpha) return cat("the composite alpha ", *listed.composite_alpha);
    return cat("the transform ", listed.transform.value());
}

std::string describe_position(Gravity x, Gravity y) {
    if (x == Gravity::none && y == Gravity::none) return "";
    if (x == Gravity::centered && y == Gravity::centered) return " in the centre";
    return cat(" at the", side_of(y, " top", " middle", " bottom"), side_of(x, " left", " centre", " right"));
}

std::string_view describe_variant(CaseKind variant) {
    switch (variant) {
        case CaseKind::mode_list: return " with a list of compatible modes";
        case CaseKind::smallest: return " at the smallest extent";
        case CaseKind::largest: return " at the largest extent";
        default: return "";
    }
}

std::string describe_extents(const Capabilities& capabilities) {
    return cat("min ", capabilities.min_image_extent, ", current ", capabilities.current_extent, ", max ",
               capabilities.max_image_extent);
}

std::string describe_request(const Combination& asked) {
    if (asked.scaling == Scaling::stretch) return to_text(asked.scaling);
    return cat(asked.scaling, describe_position(asked.gravity_x, asked.gravity_y));
}

std::string describe_driver(const Device& device, std::string_view without_a_name) {
    std::string version = device.driver_info;
    const bool info_has_version = version.find_first_of("0123456789") != std::string::npos;
    if (!info_has_version && !device.driver_version.empty()) version = device.driver_version;

    // Several drivers name their device after themselves.
    std::string name(without_a_name);
    if (!has_text(device.name, device.driver_name)) name = device.driver_name + " ";

    std::vector<std::string> parts;
    if (!version.empty()) parts.push_back(name + version);
    if (!device.api_version.empty()) parts.push_back("Vulkan " + device.api_version);
    return join(parts);
}

}  // namespace vksi
