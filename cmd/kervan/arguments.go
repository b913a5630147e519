package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// arguments accepts exactly the named arguments, and says which are missing.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", cmd.Name(), strings.Join(names[len(args):], " and "))
		case len(args) > len(names):
			return fmt.Errorf("%s does not expect the argument %q", cmd.Name(), args[len(names)])
		}
		return nil
	}
}
