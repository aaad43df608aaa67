#pragma once

// What --help says around the list of options.

#include <string_view>

namespace vksi {

struct HelpText {
    std::string_view opening;
    std::string_view after_options{};
    std::string_view examples;
};

inline constexpr HelpText probe_help{
    .opening = R"(Usage: vkscaleinfo [options]

Present scaling and gravity say how a swapchain's image is shown in a window of
another size. This lists GPUs and surfaces, and creates a swapchain with every
combination of the two that the driver offers.)",
    .after_options = R"(Subcommands (each has its own --help):
  vkscaleinfo show FILE...    Print saved reports or vulkaninfo dumps
  vkscaleinfo diff OLD NEW    List what changed between two of them
  vkscaleinfo replay FILE -- COMMAND
                              Run any Vulkan program as if on the GPU in FILE
  vkscaleinfo replay --event all -- COMMAND
                              See if a program survives what drivers may do

Exit status:
  0  A report was written.
  1  --fail-on or --baseline found a problem, or diff found a change.
  2  Wrong usage, unreadable input or unwritable output.
  3  No verdict: nothing could be probed, or something went unchecked that
     --fail-on or --baseline needs.)",
    .examples = R"(  vkscaleinfo                            Try every GPU, surface and mode
  vkscaleinfo --replay full-scaling      See a matrix from example data
  vkscaleinfo --details --surface x11    See all that X11 surfaces report
  vkscaleinfo --picture -o report.html   Check the pixels, and save it for a bug
  vkscaleinfo --lifecycle --timings      Use the swapchains as a program does
  vkscaleinfo --fail-on error -o ci.xml  Fail a CI job on a driver's bug
  vkscaleinfo --baseline known.csv       Fail it only on a new problem
)"};

inline constexpr HelpText show_help{.opening = R"(Usage: vkscaleinfo show FILE_OR_FOLDER... [options]

Prints a saved JSON report, or vulkaninfo's text or HTML; - is standard input.
For several of them it prints what all their GPUs offer, and then a row for each
group of GPUs with equal results, the rarest first.)",
                                    .examples = R"(  vkscaleinfo show report.json -o report.html
  vkscaleinfo show vulkaninfo.txt --details
  vkscaleinfo show lab/ --fail-on error -o lab.html
  vulkaninfo | vkscaleinfo show -
)"};

inline constexpr HelpText diff_help{.opening = R"(Usage: vkscaleinfo diff OLD NEW [options]

Lists what changed between two reports or vulkaninfo dumps; exits with 1 if
anything did.)",
                                    .examples = R"(  vkscaleinfo diff old.json new.json
  vkscaleinfo diff vulkaninfo.txt report.json --format md
)"};

inline constexpr HelpText replay_help{.opening = R"(Usage: vkscaleinfo replay FILE [options] -- COMMAND [ARG...]
       vkscaleinfo replay [FILE] --event NAME [options] -- COMMAND [ARG...]

Runs a Vulkan program as if it presented on the GPU in a report or a vulkaninfo
dump. Without a command, it is the same as vkscaleinfo --replay FILE. FILE may
also name an example: full-scaling, minimal, stretch-only, gravity-ignored,
one-to-one-min-gravity or advertised-but-rejected.

An event is something that a driver may legally do, and needs no file:
out_of_date, out_of_date_at_present, suboptimal, rotate, minimise, surface_lost,
more_images, slow_acquire, resize, resize_suboptimal, no_extent,
image_count_changes or shuffled_images. --event all runs the program once for
each, and prints what became of it. It also checks synchronisation, if the
Khronos validation layer 1.4.313 or later is installed.

The exit status is the program's; 127 if it is not found, and 126 if it cannot
be run. With --event all, --judge or --fail-on, it is 1 if the program failed,
and 3 if there is no verdict, as when no swapchain reached the layer.)",
                                      .examples = R"(  vkscaleinfo replay --event all -- ./game
  vkscaleinfo replay --event minimise@100 --log log.txt -- ./game
  vkscaleinfo replay full-scaling --fail-on error -- vkcube --c 99
  vkscaleinfo replay vulkaninfo.txt --gpu 1 -- ./game --windowed
)"};

}  // namespace vksi
