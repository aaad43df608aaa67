# shellcheck shell=bash

_vkscaleinfo() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words
    local common='--gpu --surface --present-mode --case --skip --format --json --output --color --verbose --version --help'
    local judging='--details --picture-dir --fail-on --only-in --baseline'
    local probing='--query-only --thorough --picture --lifecycle --all --timings --validate --list --replay --timeout --repeat'
    # What follows replay's -- is a command.
    if [[ ${COMP_WORDS[1]} == replay && " ${COMP_WORDS[*]:0:COMP_CWORD} " == *" -- "* ]]; then
        COMPREPLY=()
        [[ $previous != -- ]] || mapfile -t COMPREPLY < <(compgen -c -- "$current")
        return
    fi
    case $previous in
    --surface) words='xcb xlib x11 wayland headless display win32 metal android' ;;
    --present-mode)
        words='immediate mailbox fifo fifo_relaxed shared_demand_refresh shared_continuous_refresh fifo_latest_ready'
        ;;
    --format) words='table json csv markdown junit html piglit' ;;
    --event | --skip-event)
        words='out_of_date out_of_date_at_present suboptimal rotate minimise surface_lost more_images
            slow_acquire resize resize_suboptimal no_extent image_count_changes shuffled_images'
        [[ $previous == --skip-event ]] || words+=' all none'
        ;;
    --fail-on)
        words='error warning'
        [[ ${COMP_WORDS[1]} == replay ]] || words+=' fix
            feature-missing image-count-range extent-range array-layers transforms current-transform-unsupported
            composite-alpha color-attachment-usage vblank-counter queries-disagree chain-damaged
            struct-not-written no-formats undefined-format format-twin-missing short-array fifo-missing
            wayland-mailbox-missing platform-extent platform-cannot-present shared-image-count scaled-extent-range
            compatible-scaling-differs compatible-list-omits-mode compatible-list-count compatible-mode-unlisted
            plain-swapchain-rejected advertised-but-rejected listed-but-rejected out-of-memory too-few-images
            picture-mismatch out-of-date-with-scaling driver-crash driver-hang device-lost driver-hides-gpus
            call-failed display-lost validation-message fails-in-use acquire-stalls acquire-late fence-late
            driver-not-loaded acquire-fails-wrongly
            no-recovery fence-never-signals fence-order image-lost resource-growth'
        ;;
    --color) words='auto always never' ;;
    # With no words, bash completes file names.
    --gpu | --case | --skip | --only-in | --timeout | --repeat | -o | --output | --replay | --baseline | --picture-dir | --log) words='' ;;
    *)
        case ${COMP_WORDS[1]}/$current in
        show/-*) words="$common $judging" ;;
        diff/-*) words=$common ;;
        replay/-*)
            words='--gpu --event --skip-event --judge --validate --no-validate --fail-on --lenient --log --timeout
                --format --json --output --color --version --help'
            ;;
        show/* | diff/* | replay/*) ((COMP_CWORD == 1)) && words='show diff replay' || words='' ;;
        *) words="$common $judging $probing" && ((COMP_CWORD == 1)) && words+=' show diff replay' ;;
        esac
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _vkscaleinfo vkscaleinfo
