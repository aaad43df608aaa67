set -l probing 'not __fish_seen_subcommand_from show diff replay'
set -l judging 'not __fish_seen_subcommand_from diff replay'
set -l reporting 'not __fish_seen_subcommand_from replay'
set -l replaying '__fish_seen_subcommand_from replay'
set -l events \
    out_of_date out_of_date_at_present suboptimal rotate minimise surface_lost more_images \
    slow_acquire resize resize_suboptimal no_extent image_count_changes shuffled_images
set -l rules \
    feature-missing image-count-range extent-range array-layers transforms current-transform-unsupported \
    composite-alpha color-attachment-usage vblank-counter queries-disagree chain-damaged struct-not-written \
    no-formats undefined-format format-twin-missing short-array fifo-missing wayland-mailbox-missing \
    platform-extent platform-cannot-present shared-image-count scaled-extent-range compatible-scaling-differs \
    compatible-list-omits-mode compatible-list-count compatible-mode-unlisted plain-swapchain-rejected \
    advertised-but-rejected listed-but-rejected out-of-memory too-few-images picture-mismatch \
    out-of-date-with-scaling driver-crash driver-hang device-lost driver-hides-gpus call-failed display-lost \
    validation-message fails-in-use acquire-stalls acquire-late fence-late \
    driver-not-loaded acquire-fails-wrongly no-recovery fence-never-signals \
    fence-order image-lost resource-growth

complete -c vkscaleinfo -n $probing -f
complete -c vkscaleinfo -n __fish_is_first_arg -a show -d 'Print saved reports or vulkaninfo dumps'
complete -c vkscaleinfo -n __fish_is_first_arg -a diff -d 'List what changed'
complete -c vkscaleinfo -n __fish_is_first_arg -a replay -d 'Run a program as if on the GPU in a report'

complete -c vkscaleinfo -l gpu -x -d 'Only this GPU'
complete -c vkscaleinfo -n $reporting -l surface -x -d 'Only these surfaces' -a 'xcb xlib x11 wayland headless display win32 metal android'
complete -c vkscaleinfo -n $reporting -l present-mode -x -d 'Only these present modes' \
    -a 'immediate mailbox fifo fifo_relaxed shared_demand_refresh shared_continuous_refresh fifo_latest_ready'
complete -c vkscaleinfo -n $reporting -l case -x -d 'Only these cases'
complete -c vkscaleinfo -n $reporting -l skip -x -d 'Leave these cases out'
complete -c vkscaleinfo -l format -x -d 'Output format' -a 'table json csv markdown junit html piglit'
complete -c vkscaleinfo -l json -d 'The same as --format json'
complete -c vkscaleinfo -s o -l output -rF -d 'Also write a file'
complete -c vkscaleinfo -l color -x -d 'When to use colour' -a 'auto always never'
complete -c vkscaleinfo -n $reporting -s v -l verbose -d 'Show each step and what drivers print'
complete -c vkscaleinfo -l version -d 'Print the version'
complete -c vkscaleinfo -s h -l help -d 'Print help'

complete -c vkscaleinfo -n $judging -l details -d 'Show everything that was queried'
complete -c vkscaleinfo -n $judging -l picture-dir -x -d 'Save each checked picture' -a '(__fish_complete_directories)'
complete -c vkscaleinfo -n $judging -l fail-on -x -d 'Exit with 1 on an error or a warning' -a "error warning fix $rules"
complete -c vkscaleinfo -n $judging -l only-in -x -d 'Count that rule only in this call or struct'
complete -c vkscaleinfo -n $judging -l baseline -rF -d 'Exit with 1 only on what this file does not excuse'

complete -c vkscaleinfo -n $probing -l query-only -d 'Create no swapchain'
complete -c vkscaleinfo -n $probing -l thorough -d 'Also try mode lists, limits and listed formats'
complete -c vkscaleinfo -n $probing -l picture -d 'Also check the pixels'
complete -c vkscaleinfo -n $probing -l lifecycle -d 'Also present, resize, re-create and more'
complete -c vkscaleinfo -n $probing -l all -d 'Every check, wherever it applies'
complete -c vkscaleinfo -n $probing -l timings -d 'Add how long creating and presenting took'
complete -c vkscaleinfo -n $probing -l validate -d 'Run under the validation layer'
complete -c vkscaleinfo -n $probing -l list -d 'Only print the names of the cases'
complete -c vkscaleinfo -n $probing -l replay -rF -d 'Answer as the driver in a report did'
complete -c vkscaleinfo -n $probing -l timeout -x -d 'Seconds allowed for one driver call'
complete -c vkscaleinfo -n $probing -l repeat -x -d 'Run up to N times, until a run does not pass'

complete -c vkscaleinfo -n $replaying -l event -x -d 'Make this happen once' -a "all none $events"
complete -c vkscaleinfo -n $replaying -l skip-event -x -d 'Leave this out of --event all' -a "$events"
complete -c vkscaleinfo -n $replaying -l judge -d 'Judge the named events, as --event all does'
complete -c vkscaleinfo -n $replaying -l validate -d 'Insist on the validation layer'
complete -c vkscaleinfo -n $replaying -l no-validate -d 'Do without the validation layer'
complete -c vkscaleinfo -n $replaying -l fail-on -x -d 'Exit with 1 on an invalid call' -a error
complete -c vkscaleinfo -n $replaying -l lenient -d 'Report an invalid call, and then serve it'
complete -c vkscaleinfo -n $replaying -l log -rF -d 'Write what the program asked for and got'
complete -c vkscaleinfo -n $replaying -l timeout -x -d 'Seconds allowed without progress'
