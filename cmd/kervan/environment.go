package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"
)

// A flag's annotations name its variable, and tell whether its value came from there.
const (
	environmentAnnotation = "environment"
	filledAnnotation      = "filled"
)

// fromEnvironment makes the named flags, or with no names every flag defined so far, fall back on
// KERVAN_<FLAG>. The value never shows in the help, so it may be a secret.
func fromEnvironment(flags *pflag.FlagSet, names ...string) {
	if len(names) == 0 {
		flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	}
	for _, name := range names {
		variable := "KERVAN_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		flag := flags.Lookup(name)
		flag.Usage += " [$" + variable + "]"
		if flag.Annotations == nil {
			flag.Annotations = map[string][]string{}
		}
		flag.Annotations[environmentAnnotation] = []string{variable}
	}
}

// applyEnvironment fills the flags that the command line left out. An empty variable counts as unset.
func applyEnvironment(flags *pflag.FlagSet) error {
	var faults []error
	flags.VisitAll(func(flag *pflag.Flag) {
		for _, variable := range flag.Annotations[environmentAnnotation] {
			if value := os.Getenv(variable); value != "" && !flag.Changed {
				flag.Annotations[filledAnnotation] = []string{variable}
				if err := flags.Set(flag.Name, value); err != nil {
					faults = append(faults, fmt.Errorf("%s: %w", variable, err))
				}
			}
		}
	})
	return errors.Join(faults...)
}

// typed tells whether the command line gave a flag. Changed is also true of one that the environment filled.
func typed(flags *pflag.FlagSet, name string) bool {
	return flags.Changed(name) && flags.Lookup(name).Annotations[filledAnnotation] == nil
}
