package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/client"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// submitJob passes on the service's word that it has no roads for the problem.
func submitJob(ctx context.Context, cmd *cobra.Command, service *client.Client, problem *models.Problem, submission api.Submission, key string) (api.Job, error) {
	job, err := service.Submit(ctx, problem, submission, key)
	if slices.Contains(job.Warnings, words.StraightLineNote) {
		console.Note(cmd.ErrOrStderr(), words.StraightLineNote)
	}
	return job, err
}

// fetchPlan delivers a job's plan with the service's problem, which may have gained roads.
// For a job that failed it delivers the best plan, if there is one, and then reports the failure.
func fetchPlan(ctx context.Context, cmd *cobra.Command, service *client.Client, job api.Job, wait bool, out outputs, roads *source.Source) (err error) {
	id, unprinted := job.ID, job.Warnings
	if wait {
		if job, err = awaitJob(ctx, service, job, cmd.ErrOrStderr()); err != nil {
			return fmt.Errorf("waiting for job %s: %w", id, err)
		}
	}
	failure := client.Failure(job)
	if failure != nil && job.BestCost == nil {
		return failure
	}
	plan, err := service.Plan(ctx, id)
	if err != nil {
		return err
	}
	problem, err := service.Problem(ctx, id)
	if err != nil {
		return err
	}
	// Waiting printed the notes on roads that came later.
	console.Warn(cmd.ErrOrStderr(), slices.DeleteFunc(slices.Clone(problem.Notes), func(note string) bool { return wait && !slices.Contains(unprinted, note) }))
	if job.State != api.Done {
		plan.Notes = append(plan.Notes, "the job's state is "+job.State+": this is its best plan so far")
	}
	return cmp.Or(failure, out.deliver(cmd, problem, plan, drawerOfJob(roads, service, id)))
}

// awaitJob shows a job's progress, and the warnings that it gains, until it has finished.
func awaitJob(ctx context.Context, service *client.Client, job api.Job, stderr io.Writer) (api.Job, error) {
	progress := console.NewProgress(stderr)
	defer progress.Clear()
	if job.State == api.Queued {
		explainWait(ctx, service, progress)
	}
	warned := len(job.Warnings)
	return service.Wait(ctx, job.ID, client.Watcher{
		Lost: func(err error) { console.Warn(progress, []string{err.Error() + "; still waiting"}) },
		Changed: func(job api.Job) {
			console.Warn(progress, job.Warnings[min(warned, len(job.Warnings)):])
			warned = len(job.Warnings)
			if job.State == api.Running && job.BestCost != nil {
				progress.Solving("", pipeline.Progress{
					Stage: job.Progress.Stage, Cost: *job.BestCost, Unassigned: job.Unassigned, Done: job.Progress.Done,
					Remaining: time.Duration(job.Progress.RemainingSeconds * float64(time.Second)),
				})
			}
		},
	})
}

func explainWait(ctx context.Context, service *client.Client, stderr io.Writer) {
	switch cluster, err := service.Cluster(ctx); {
	case err != nil:
	case cluster.Slots == 0:
		console.Warn(stderr, []string{"no worker is running: the job waits for one"})
	case cluster.QueuedJobs > 1 || cluster.QueuedJobs > 0 && cluster.RunningJobs > 0:
		fmt.Fprintf(stderr, "queued: %d jobs wait and %d run\n", cluster.QueuedJobs, cluster.RunningJobs)
	}
}
