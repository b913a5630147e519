package main

import "github.com/spf13/cobra"

func newReportCommand() *cobra.Command {
	var (
		flags problemFlags
		out   outputs
	)
	cmd := &cobra.Command{
		Use:   "report PROBLEM PLAN --out FILE.html",
		Short: "Draw an existing plan",
		Long: `Draw an existing plan as one HTML file that works offline, or write it in another format.
A plan that breaks a rule is drawn all the same, with a warning.`,
		Example: "  kervan report examples/izmir examples/izmir/current.csv --out today.html",
		Args:    arguments("PROBLEM", "PLAN"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(args...); err != nil {
				return err
			}
			problem, plan, err := flags.readWithPlan(cmd, args[0], args[1])
			if err != nil {
				return err
			}
			violations := recompute(problem, plan)
			problem.AddNotes(plan)
			warnOfViolations(cmd, args[1], violations)
			for _, violation := range violations {
				plan.Notes = append(plan.Notes, "broken rule "+violation.String())
			}
			return out.write(cmd, problem, plan, flags.roads.draw)
		},
	}
	out.register(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	flags.register(cmd)
	return cmd
}
