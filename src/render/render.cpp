#include "render/render.hpp"

#include "compare/baseline/results_csv.hpp"
#include "render/formats/html/html.hpp"
#include "render/formats/junit.hpp"
#include "render/formats/markdown.hpp"
#include "render/formats/piglit.hpp"
#include "render/formats/terminal/table.hpp"
#include "render/words/gate_words.hpp"
#include "report/json/json.hpp"

namespace vksi {
namespace {

std::string render_json(const Presentation& shown) {
    const std::vector<std::string> notes = notes_of(shown.run);
    if (notes == shown.report().notes) return to_json(shown.report(), conclusions_of(shown), shown.foreign_keys);
    Report with_all_notes = shown.report();
    with_all_notes.notes = notes;
    return to_json(with_all_notes, conclusions_of(shown), shown.foreign_keys);
}

}  // namespace

std::string render(const Presentation& shown, Format format, const Style& style) {
    switch (format) {
        case Format::json: return render_json(shown);
        case Format::csv: return to_results_csv(result_rows(shown.run), shown.report().source);
        case Format::markdown: return markdown::render(shown);
        case Format::junit: return render_junit(shown);
        case Format::html: return html::render(shown);
        case Format::piglit: return render_piglit(shown, style);
        case Format::table: break;
    }
    return render_table(shown, style);
}

std::string render(const Diff& diff, Format format, const Style& style) {
    if (format == Format::json) return to_json(diff);
    if (format == Format::markdown) return markdown::render(diff);
    return render_table(diff, style);
}

std::string render(const ManyReports& many, Format format, const Style& style) {
    if (format == Format::json) return to_json(many.overview);
    if (format == Format::html) return html::render(many);
    if (format == Format::markdown) return markdown::render(many);
    return render_table(many, style);
}

}  // namespace vksi
