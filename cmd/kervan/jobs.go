package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/client"
)

func newJobsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "jobs",
		Short: "Submit and follow jobs on a coordinator",
		Example: `  kervan jobs submit examples/izmir --time-limit 5m
  kervan jobs list --server https://routes.example.com`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newSubmitCommand(), newListCommand(), newStatusCommand(), newPlanCommand(), newCancelCommand(), newDeleteCommand())
	return cmd
}

// serviceCommand makes cmd run with a client. Its argument, if it has one, is passed on.
func serviceCommand(cmd *cobra.Command, run func(ctx context.Context, service *client.Client, argument string) error) *cobra.Command {
	var server serverFlags
	server.register(cmd, "http://"+defaultAddress, "`URL` of the coordinator")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return server.use(func(service *client.Client) error { return run(cmd.Context(), service, cmp.Or(args...)) })
	}
	return cmd
}

type submitFlags struct {
	problem   problemFlags
	search    searchFlags
	out       outputs
	initial   initialFlag
	name, key string
	wait      bool
}

func newSubmitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "submit PROBLEM",
		Short: "Submit a problem and print its job's id",
		Long:  "Submit a problem and print its job's id. The job's time starts when it leaves the queue.",
		Example: `  kervan jobs submit examples/izmir --time-limit 5m
  kervan jobs submit orders.xlsx --idempotency-key izmir-tuesday --out plan.xlsx`,
		Args: arguments("PROBLEM"),
	}
	var f submitFlags
	flags := cmd.Flags()
	flags.StringVar(&f.name, "name", "", "`name` to list the job under (default the problem's, or the file's)")
	flags.StringVar(&f.key, "idempotency-key", "", "`key` under which submitting again finds the same job")
	flags.BoolVar(&f.wait, "wait", false, "wait for the job and sum up its plan; --out implies it")
	f.out.register(cmd)
	f.problem.register(cmd)
	f.initial.register(cmd)
	f.search.register(cmd)
	return serviceCommand(cmd, func(_ context.Context, service *client.Client, path string) error { return f.run(cmd, service, path) })
}

func (f *submitFlags) run(cmd *cobra.Command, service *client.Client, path string) error {
	if err := f.out.check(path); err != nil {
		return err
	}
	problem, err := f.problem.readForService(cmd, path)
	if err != nil {
		return err
	}
	submission := api.Submission{Name: f.name, Options: f.search.options}
	if f.name == "" && problem.Name == "" && path != standardStream {
		submission.Name = filepath.Base(path)
	}
	if submission.Options.Initial, err = f.initial.read(problem); err != nil {
		return err
	}
	job, err := submitJob(cmd.Context(), cmd, service, problem, submission, f.key)
	if err != nil {
		return err
	}
	fmt.Fprintln(f.out.summaryStream(cmd), job.ID)
	if !f.wait && len(f.out) == 0 {
		return nil
	}
	return fetchPlan(cmd.Context(), cmd, service, job, true, f.out, f.problem.roads.source)
}

func newPlanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan ID",
		Short: "Fetch a job's best plan so far",
		Long:  "Fetch a job's best plan so far. With no --out it goes to standard output as JSON.",
		Example: `  kervan jobs plan 9f2c41d07be35a6c8d10 --out plan.html --out plan.csv
  kervan jobs plan 9f2c41d07be35a6c8d10 --wait`,
		Args: arguments("ID"),
	}
	var out outputs
	out.register(cmd)
	wait := cmd.Flags().Bool("wait", false, "wait for the job to finish first")
	return serviceCommand(cmd, func(ctx context.Context, service *client.Client, id string) error {
		if len(out) == 0 {
			out = outputs{standardStream}
		}
		if err := out.check(); err != nil {
			return err
		}
		job, err := service.Job(ctx, id)
		if err != nil {
			return err
		}
		return fetchPlan(ctx, cmd, service, job, *wait, out, nil)
	})
}

func newCancelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "cancel ID",
		Short:   "Stop a job and keep its best plan",
		Example: "  kervan jobs cancel 9f2c41d07be35a6c8d10",
		Args:    arguments("ID"),
	}
	return serviceCommand(cmd, func(ctx context.Context, service *client.Client, id string) error {
		if _, err := service.Cancel(ctx, id); err != nil {
			return err
		}
		job, err := service.Wait(ctx, id, client.Watcher{})
		if err != nil {
			return err
		}
		return printJob(cmd.OutOrStdout(), job)
	})
}

func newDeleteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "delete ID",
		Short:   "Remove a job and its plan",
		Example: "  kervan jobs delete 9f2c41d07be35a6c8d10",
		Args:    arguments("ID"),
	}
	return serviceCommand(cmd, func(ctx context.Context, service *client.Client, id string) error { return service.Delete(ctx, id) })
}
