#include "render/render.hpp"

#include "render/overview.hpp"
#include "report/json.hpp"

namespace vksi {

std::string render(const Report& report, Format format, const Style& style) {
    switch (format) {
        case Format::json: return to_json(report);
        case Format::markdown: return render_markdown(report);
        case Format::junit: return render_junit(report);
        case Format::html: return render_html(report);
        case Format::piglit: return render_piglit(report, style);
        case Format::table: break;
    }
    return render_table(report, style);
}

std::string render(const Diff& diff, Format format, const Style& style) {
    if (format == Format::json) return to_json(diff);
    return format == Format::markdown ? render_markdown(diff) : render_table(diff, style);
}

std::string render(const ManyReports& many, Format format, const Style& style) {
    if (format == Format::json) return to_json(many.overview);
    if (format == Format::html) return render_html(many);
    return format == Format::markdown ? render_markdown(many) : render_table(many, style);
}

std::string render(const EventReport& report, Format format, const Style& style) {
    if (format == Format::json) return to_json(report);
    return format == Format::junit ? render_junit(report) : render_table(report, style);
}

std::string escape_markup(std::string_view text) {
    std::string escaped;
    for (const char letter : printable(text)) {
        switch (letter) {
            case '&': escaped += "&amp;"; break;
            case '<': escaped += "&lt;"; break;
            case '>': escaped += "&gt;"; break;
            case '"': escaped += "&quot;"; break;
            case '\'': escaped += "&#39;"; break;
            default: escaped += letter;
        }
    }
    return escaped;
}

bool is_spec_link(std::string_view address) {
    return address.starts_with("https://registry.khronos.org/vulkan/") && is_made_of(address, ":/.#-");
}

}  // namespace vksi
