# Bash completion for leeward. Commands and options are read from the program's own help.
_leeward() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
    if ((COMP_CWORD == 1)); then
        choices="$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p') --help --version"
    elif [[ $word == -* ]]; then
        choices=$("$program" "$command" --help 2>/dev/null | sed -n '/^Options:/,$p' | grep -o -- '--[a-z-]*')
    elif [[ $command == init ]]; then
        choices=$("$program" init --list | sed 's/^ *//; s/ .*//')
    elif [[ $previous == design ]]; then
        choices="stencil pml step"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _leeward leeward
