package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/ui/compare"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

type compareFlags struct {
	problem              problemFlags
	search               searchFlags
	current              string
	outUnsplit, outSplit outputs
}

func newCompareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare PROBLEM",
		Short: "Set today's plan beside the best without and with splits",
		Long: `Show vehicles, costs and savings for today's plan, the best plan without split deliveries
and the best with them. The two searches share --time-limit, and each gets all of --iterations.`,
		Example: "  kervan compare examples/izmir --current examples/izmir/current.csv --out-split best.html",
		Args:    arguments("PROBLEM"),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.current, "current", "", "today's `plan`, from which savings count")
	flags.StringArrayVar((*[]string)(&f.outUnsplit), "out-unsplit", nil, "write the plan without splits to a `file`, as solve's --out does")
	flags.StringArrayVar((*[]string)(&f.outSplit), "out-split", nil, "write the plan with splits to a `file`, as solve's --out does")
	f.problem.registerTravel(cmd)
	f.search.register(cmd)
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, path string) error {
	began := time.Now()
	out := slices.Concat(f.outUnsplit, f.outSplit)
	options := f.search.options
	if err := errors.Join(options.Validate(), out.check(path, f.current)); err != nil {
		return err
	}
	problem, err := f.problem.read(cmd, path)
	if err != nil {
		return err
	}
	current, err := f.readCurrent(cmd, compare.WithSplits(problem, true))
	if err != nil {
		return err
	}

	ctx, stop := untilSignal(cmd.Context())
	defer stop()
	began, limit := f.problem.roads.clockStart(began, options.TimeLimit), options.TimeLimit
	if limit == 0 {
		limit = 2 * pipeline.DefaultTimeLimit(problem.Visits())
	}
	result, err := compare.Run(ctx, problem, current, f.solver(cmd, solvingDeadline(began, limit, problem, out, f.problem.roads.given())))
	if err != nil {
		return err
	}

	err = errors.Join(
		f.outUnsplit.write(cmd, result.Unsplit.Problem, result.Unsplit.Plan, f.problem.roads.draw),
		f.outSplit.write(cmd, result.Split.Problem, result.Split.Plan, f.problem.roads.draw))
	summary := out.summaryStream(cmd)
	console.Comparison(summary, current, result)
	if err != nil {
		return err
	}
	out.announce(summary)
	return incomplete(result.Split.Plan)
}

// readCurrent prices today's plan, if there is one. Such plans often bend a rule, so that is only a warning.
func (f *compareFlags) readCurrent(cmd *cobra.Command, problem *models.Problem) (*models.Plan, error) {
	if f.current == "" {
		return nil, nil
	}
	plan, err := formats.ReadPlan(f.current, problem)
	if err != nil {
		return nil, err
	}
	plan.Status, plan.LowerBound = "", nil
	if err := models.Schedule(problem, plan); err != nil {
		return nil, badInput(fmt.Errorf("%s cannot be priced:\n%w", f.current, err))
	}
	warnOfViolations(cmd, f.current, recompute(problem, plan))
	return plan, nil
}

// solver gives the search without splits half of the time until the deadline, and the other the rest.
func (f *compareFlags) solver(cmd *cobra.Command, deadline time.Time) compare.Solver {
	return func(ctx context.Context, problem *models.Problem, start *models.Plan) (*models.Plan, error) {
		label, end := "with splits", deadline
		if !problem.SplitDeliveries {
			label, end = "without splits", time.Now().Add(time.Until(deadline)/2)
		}
		progress := console.NewProgress(cmd.ErrOrStderr())
		defer progress.Clear()
		options := f.search.options
		options.Initial = start
		options.Progress = func(state pipeline.Progress) { progress.Solving(label, state) }
		plan, err := solveBy(ctx, end, options, func(ctx context.Context, options pipeline.Options) (*models.Plan, error) {
			return pipeline.Solve(ctx, problem, options)
		})
		if err == nil {
			console.Warn(progress, plan.Notes)
		}
		return plan, err
	}
}
