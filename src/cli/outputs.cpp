#include "cli/outputs.hpp"

#include "base/os/files.hpp"
#include "base/text/base64.hpp"
#include "cli/console.hpp"
#include "diagnose/layer_switches.hpp"

namespace vksi {
namespace {

Style style_for(const Options& options, const Output& output) {
    Style style{.details = options.details};
    if (output.file != "-") return style;
    const bool is_terminal = enable_escapes(Stream::output);
    const bool suits_colour = is_terminal && get_env("NO_COLOR").empty();
    style.colour = options.colour == Colour::always || (options.colour == Colour::auto_ && suits_colour);
    style.symbols = is_terminal && terminal_takes_utf8();
    style.width = terminal_width(Stream::output).value_or(style.width);
    if (options.command == Command::probe) {
        // scripts/run sets this, since its user has no vkscaleinfo to type.
        const std::string wrapper = get_env("VKSCALEINFO_COMMAND");
        style.own_command = wrapper.empty() ? "vkscaleinfo" : wrapper;
    }
    return style;
}

bool try_writing(const std::string& file, std::string_view content) {
    try {
        write_file(file, content);
        return true;
    } catch (const UserError& error) {
        tell(error.what());
        return false;
    }
}

}  // namespace

void check_outputs(const Options& options) {
    if (options.picture_dir) {
        make_folder(*options.picture_dir);
        check_writable(*options.picture_dir + "/picture.png");
    }
    for (const Output& output : options.outputs) check_writable(output.file);
}

bool write_outputs(const Options& options, const std::vector<Output>& outputs, const Renderer& render_as) {
    bool is_all_written = true;
    for (const Output& output : outputs) {
        const std::string content = render_as(output.format, style_for(options, output));
        if (!try_writing(output.file, content)) is_all_written = false;
    }
    return is_all_written;
}

bool save_pictures(const Report& report, const std::string& folder) {
    size_t saved = 0;
    for (const Located& here : attempts_in(report)) {
        if (!here.attempt->picture) continue;
        const std::string png = from_base64(here.attempt->picture->png).value_or("");
        if (!png.starts_with("\x89PNG")) continue;
        std::string name = cat("gpu", here.device->index, "/", case_of(here), ".png");
        std::ranges::replace(name, '/', '-');
        if (!try_writing(cat(folder, "/", name), png)) return false;
        ++saved;
    }
    tell(cat("saved ", counted(saved, "picture"), " in ", folder));
    return true;
}

AdviceStyle local_advice_style() {
    AdviceStyle style;
    style.shell.is_layer_switch = [](const std::string& variable) {
        // The manifests are read only once a report has a variable that is none of the loader's.
        static const LayerSwitches switches;
        return switches.is_switch(variable);
    };
    return style;
}

}  // namespace vksi
