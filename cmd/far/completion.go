package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

const completionHelp = `Prints a script that completes far's commands and flags.

Examples:
  source <(far completion bash)
  source <(far completion zsh)
  far completion fish | source
`

func completionCommand() command {
	return command{"completion", "SHELL", "print a completion script for bash, zsh or fish", completionHelp, func(*pflag.FlagSet) action {
		return func(_ context.Context, _ *logger, args []string) error {
			script, ok := map[string]string{
				"bash": bashCompletion(),
				"zsh":  "autoload -U +X compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n" + bashCompletion(),
				"fish": fishCompletion(),
			}[args[0]]
			if !ok {
				return usagef("there is completion for bash, zsh and fish, not for %q", args[0])
			}
			_, err := fmt.Print(script)
			return err
		}
	}}
}

func bashCompletion() string {
	var names, values, options string
	for _, c := range commands() {
		flags, _ := c.flags()
		words := "--help"
		flags.VisitAll(func(f *pflag.Flag) {
			words += " --" + f.Name
			if choices := f.Annotations[choicesKey]; choices != nil {
				values += fmt.Sprintf("    %s:--%s:*) words=%q ;;\n", c.name, f.Name, strings.Join(choices, " "))
			}
		})
		names += c.name + " "
		options += fmt.Sprintf("    %s:*:-*) words=%q ;;\n", c.name, words)
	}
	return `_far() {
  local words= current=${COMP_WORDS[COMP_CWORD]}
  case ${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD-1]}:$current in
` + values + options + `    completion:completion:*) words="bash zsh fish" ;;
  esac
  [ "$COMP_CWORD" -eq 1 ] && words="` + names + `--help --version"
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _far far
`
}

func fishCompletion() string {
	script := "complete -c far -n __fish_use_subcommand -l version\n"
	for _, c := range commands() {
		script += fmt.Sprintf("complete -c far -n __fish_use_subcommand -f -a %s -d %q\n", c.name, c.summary)
		flags, _ := c.flags()
		flags.VisitAll(func(f *pflag.Flag) {
			_, usage := pflag.UnquoteUsage(f)
			script += fmt.Sprintf("complete -c far -n '__fish_seen_subcommand_from %s' -l %s -d %q", c.name, f.Name, usage)
			if choices := f.Annotations[choicesKey]; choices != nil {
				script += fmt.Sprintf(" -x -a %q", strings.Join(choices, " "))
			}
			script += "\n"
		})
	}
	return script
}
