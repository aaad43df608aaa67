# shellcheck shell=bash

_vkscaleinfo() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words
    local common='--gpu --surface --present-mode --case --format --json --output --color --verbose --version --help'
    local judging='--details --picture-dir --fail-on --baseline'
    local probing='--query-only --thorough --picture --lifecycle --all --timings --validate --replay --timeout'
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
    --format) words='table json markdown junit html' ;;
    --event)
        words='all none out_of_date out_of_date_at_present suboptimal rotate minimise surface_lost more_images slow_acquire'
        ;;
    --fail-on) words='error warning' ;;
    --color) words='auto always never' ;;
    # With no words, bash completes file names.
    --gpu | --case | --timeout | -o | --output | --replay | --baseline | --picture-dir | --log) words='' ;;
    *)
        case ${COMP_WORDS[1]}/$current in
        show/-*) words="$common $judging" ;;
        diff/-*) words=$common ;;
        replay/-*) words='--gpu --event --fail-on --lenient --log --timeout --format --json --output --color --version --help' ;;
        show/* | diff/* | replay/*) ((COMP_CWORD == 1)) && words='show diff replay' || words='' ;;
        *) words="$common $judging $probing" && ((COMP_CWORD == 1)) && words+=' show diff replay' ;;
        esac
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _vkscaleinfo vkscaleinfo
