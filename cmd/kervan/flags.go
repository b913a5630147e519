package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// standardStream stands for standard input or output in place of a path.
const standardStream = "-"

// problemFlags change a problem as it is read.
type problemFlags struct {
	split    bool
	rounding models.Rounding
	roads    roadFlags
	mapping  mappingFlags
	// account says how the problem was read, once it has been.
	account *formats.Account
}

func (f *problemFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.split, "split", false, "allow split deliveries; --split=false forbids them, whatever the files say")
	f.registerTravel(cmd)
}

func (f *problemFlags) registerTravel(cmd *cobra.Command) {
	f.mapping.register(cmd)
	choiceFlag(cmd, &f.rounding, "rounding", "how to round each computed arc (default round for VRPLIB and DIMACS files, else none)",
		models.RoundNone, models.RoundNearest, models.RoundTrunc1)
	f.roads.register(cmd)
}

// read loads a file, a folder or standard input, applies the flags and prints any warnings.
func (f *problemFlags) read(cmd *cobra.Command, path string) (*models.Problem, error) {
	problem, estimated, err := f.load(cmd, path)
	if err == nil && estimated {
		console.Note(cmd.ErrOrStderr(), words.StraightLineNote)
	}
	return problem, err
}

// readForService leaves it to the job service, which may add roads, to call distances estimates.
func (f *problemFlags) readForService(cmd *cobra.Command, path string) (*models.Problem, error) {
	problem, _, err := f.load(cmd, path)
	return problem, err
}

// load also tells whether distances are straight-line estimates.
func (f *problemFlags) load(cmd *cobra.Command, path string) (*models.Problem, bool, error) {
	problem, account, err := f.mapping.readProblem(path, cmd.InOrStdin())
	f.account = account
	if err != nil {
		return nil, false, err
	}
	warnings := slices.Clone(account.Warnings)
	if cmd.Flags().Changed("split") {
		problem.SplitDeliveries = f.split
	}
	if f.rounding != "" {
		problem.Rounding = f.rounding
	}
	estimated := !f.roads.given() && slices.Contains(warnings, words.StraightLineNote)
	console.Warn(cmd.ErrOrStderr(), slices.DeleteFunc(warnings, func(w string) bool { return w == words.StraightLineNote }))
	if err := f.roads.fill(cmd, problem); err != nil {
		return nil, false, err
	}
	return problem, estimated, revalidate(path, problem)
}

// revalidate checks a problem that has changed since it was read, and names its file as a reader does.
func revalidate(path string, problem *models.Problem) error {
	return models.NameFile(problem.Validate(), inputName(path))
}

func inputName(path string) string {
	if path == standardStream {
		return "standard input"
	}
	return path
}

// readWithPlan loads a problem and a plan for it. Unless a flag says otherwise, the problem takes on
// the rounding and the leave to split that the plan was made with.
func (f *problemFlags) readWithPlan(cmd *cobra.Command, problemPath, planPath string) (*models.Problem, *models.Plan, error) {
	problem, err := f.read(cmd, problemPath)
	if err != nil {
		return nil, nil, err
	}
	plan, err := formats.ReadPlan(planPath, problem)
	if err != nil {
		return nil, nil, err
	}
	if f.rounding == "" && plan.Rounding != "" && plan.Rounding != cmp.Or(problem.Rounding, models.RoundNone) {
		problem.Rounding = plan.Rounding
		console.Note(cmd.ErrOrStderr(), "the plan was made with --rounding "+string(plan.Rounding)+", so that applies here too")
	}
	if !cmd.Flags().Changed("split") && plan.SplitDeliveries && !problem.SplitDeliveries {
		problem.SplitDeliveries = true
		console.Note(cmd.ErrOrStderr(), "the plan was made with --split, so that applies here too")
	}
	return problem, plan, revalidate(problemPath, problem)
}

// searchFlags steer the solver.
type searchFlags struct {
	options pipeline.Options
}

func (f *searchFlags) register(cmd *cobra.Command) {
	o, flags := &f.options, cmd.Flags()
	o.Method, o.Engine = pipeline.Auto, pipeline.EngineAuto
	flags.Var(positiveFlag(&o.TimeLimit), "time-limit", "wall time for everything, such as 30s (default about 2s for 50 orders, 60s at most)")
	flags.Var(positiveFlag(&o.Iterations), "iterations", "a budget of work in place of time, which makes a run repeatable")
	flags.Uint64Var(&o.Seed, "seed", 1, "seed of the search")
	flags.Var(positiveFlag(&o.Workers), "workers", "tasks to run at once (default the usable cores, or the cluster's slots)")
	choiceFlag(cmd, &o.Method, "method", "the whole pipeline, or one of the thesis's algorithms alone",
		pipeline.Auto, pipeline.Threshold, pipeline.SetCover)
	choiceFlag(cmd, &o.Engine, "engine", "exact engine for the subproblems that both model",
		pipeline.EngineAuto, pipeline.EngineCP, pipeline.EngineMIP)
	flags.StringSliceVar(&o.Skip, "skip", nil, "`stages` of auto to leave out: threshold, proof, search, recombine")
	flags.Var(positiveFlag(&o.Threshold.First), "threshold-first", "first threshold, as a distance (default from the data)")
	flags.Var(positiveFlag(&o.Threshold.Step), "threshold-step", "growth of the threshold, as a distance (default from the data)")
	flags.Var(positiveFlag(&o.Threshold.MaxOrders), "threshold-max-orders", "most orders in an exact subproblem (default about 40)")
	flags.Var(positiveFlag(&o.Threshold.MaxVehicles), "threshold-max-vehicles", "most vehicles in an exact subproblem (default 12)")
}

// initialFlag is the path of a plan to start from, or empty.
type initialFlag string

func (f *initialFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(f), "initial", "", "start from this `plan`, even if the orders have changed since")
}

func (f initialFlag) read(problem *models.Problem) (*models.Plan, error) {
	if f == "" {
		return nil, nil
	}
	return formats.ReadPlan(string(f), problem)
}
