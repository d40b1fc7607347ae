# shellcheck shell=bash
# Bash completion. Commands and flags come from the program's own help, so they cannot go stale.

_powerset() {
  local program=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]} words
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    # The program answers an unknown variant with a list of its own.
    --variant) words=$("$program" determinize - --variant '?' 2>&1 | sed 's/.* ones are //; s/,//g') ;;
    --from) words="mata vtf att ba jff jflap timbuk walnut mona npz" ;;
    --att-start) words="first zero" ;;
    --to) words="mata mata-bits vtf att ba jff walnut mona npz dot" ;;
    --syntax) words="standard extended textbook pcre" ;;
    --construction) words="thompson sipser gnfa" ;;
    --algorithm) words="auto hopcroft pruned-hopcroft on-the-fly brzozowski brzozowski-on-the-fly" ;;
    --report) words="all first" ;;
    --pad) words="msd lsd none" ;;
    --by) words="simulation bisimulation" ;;
    --method) words="elimination kleene" ;;
    --suite) words="quick scaling wide full everyday layering patterns minimize refining memory hard inclusion" ;;
    --table) words="short full" ;;
    --ceiling) words="yes no" ;;
    --task) words="determinize minimize inclusion command" ;;
    --witness) words="shortest any" ;;
    --pin) words="close spread none" ;;
    *)
      if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | sed -n 's/^  \([a-z-]*\)   *[A-Z].*/\1/p')"
      elif [[ $current == -* ]]; then
        words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
          sed -n 's/^ \{2,6\}\(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$current")
}

complete -o default -F _powerset powerset
