package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/files/inspect"
	"github.com/kervan-vrp/kervan/internal/service/client"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

type solveFlags struct {
	problem problemFlags
	search  searchFlags
	initial initialFlag
	out     outputs
	remote  remoteFlags
}

func newSolveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve PROBLEM",
		Short: "Plan routes",
		Long: `Plan routes. PROBLEM is a file, a folder of CSV files, or - for standard input;
its format is told from its content. Ctrl-C writes the best plan so far.`,
		Example: `  kervan solve examples/izmir --out plan.html --out plan.csv
  kervan solve orders.xlsx --split --time-limit 2m --initial yesterday.json --out today.json
  kervan solve X-n101-k25.vrp --iterations 1000000 --workers 2 --out -`,
		Args: arguments("PROBLEM"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.out.register(cmd)
	f.problem.register(cmd)
	f.initial.register(cmd)
	f.search.register(cmd)
	f.remote.register(cmd)
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command, path string) error {
	began := time.Now()
	options := f.search.options
	if err := errors.Join(options.Validate(), f.out.check(path, f.problem.mapping.file), f.remote.choose(cmd.Flags())); err != nil {
		return err
	}
	onServer, read := f.remote.server.url != "", f.problem.read
	if onServer {
		read = f.problem.readForService
	}
	problem, err := read(cmd, path)
	if err != nil {
		return err
	}
	if summary := inspect.Summary(f.problem.account); summary != "" {
		console.Note(cmd.ErrOrStderr(), summary)
	}
	if options.Initial, err = f.initial.read(problem); err != nil {
		return err
	}

	ctx, stop := untilSignal(cmd.Context())
	defer stop()
	began = f.problem.roads.clockStart(began, options.TimeLimit)
	deadline := solvingDeadline(began, options.TimeLimit, problem, f.out, f.problem.roads.given())
	if onServer {
		// With no time limit the service picks one, within its own bound.
		if options.TimeLimit > 0 {
			options.TimeLimit = timeUntil(deadline)
		}
		return f.remote.server.use(func(service *client.Client) error { return f.solveOnServer(ctx, cmd, service, problem, options) })
	}
	progress := console.NewProgress(cmd.ErrOrStderr())
	options.Progress = func(state pipeline.Progress) { progress.Solving("", state) }
	plan, err := solveBy(ctx, deadline, options, func(ctx context.Context, options pipeline.Options) (*models.Plan, error) {
		return f.remote.solve(ctx, problem, options, progress)
	})
	progress.Clear()
	if err != nil {
		return err
	}
	return f.out.deliver(cmd, problem, plan, f.problem.roads.draw)
}
