package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/kervan-vrp/kervan/internal/api"
	"github.com/kervan-vrp/kervan/internal/client"
	"github.com/kervan-vrp/kervan/internal/console"
	"github.com/kervan-vrp/kervan/internal/delay"
	"github.com/kervan-vrp/kervan/internal/dispatch"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// fetchAfterInterrupt bounds the time to cancel a job and fetch its plan.
const fetchAfterInterrupt = 30 * time.Second

// serverFlags say how to reach the job service.
type serverFlags struct{ url, token string }

func (f *serverFlags) register(cmd *cobra.Command, defaultURL, usage string) {
	cmd.Flags().StringVar(&f.url, "server", defaultURL, usage)
	cmd.Flags().StringVar(&f.token, "token", "", "the job service's bearer `token`")
	fromEnvironment(cmd.Flags(), "server", "token")
}

// use calls the service, and gives its errors their exit status.
func (f *serverFlags) use(call func(*client.Client) error) error {
	service, err := client.New(f.url, f.token)
	if err != nil {
		return badInput(err)
	}
	if err = call(service); client.BadInput(err) {
		return badInput(err)
	}
	return err
}

// remoteFlags say where solve does its work.
type remoteFlags struct {
	server  serverFlags
	cluster connectionFlags
}

func (f *remoteFlags) register(cmd *cobra.Command) {
	f.server.register(cmd, "", "hand the problem to the coordinator at this `URL` and wait")
	f.cluster.register(cmd)
}

// solve runs here, on a cluster's workers or on the job service. Messages go to stderr.
func (f *remoteFlags) solve(ctx context.Context, problem *models.Problem, options pipeline.Options, stderr io.Writer) (plan *models.Plan, err error) {
	onServer, onCluster := f.server.url != "", f.cluster.given.NATS+f.cluster.given.Redis != ""
	if onServer && onCluster {
		// What was typed wins over what the environment holds.
		onServer, onCluster = f.server.url != os.Getenv("KERVAN_SERVER"), f.cluster.given.NATS != os.Getenv("KERVAN_NATS")
		if onServer == onCluster {
			return nil, badInput(errors.New("give either --server, or --nats and --redis"))
		}
	}
	switch {
	case onServer:
		err = f.server.use(func(service *client.Client) error {
			plan, err = solveOnServer(ctx, service, problem, options, stderr)
			return err
		})
		return plan, err
	case onCluster:
		return f.solveOnCluster(ctx, problem, options, stderr)
	}
	return pipeline.Solve(ctx, problem, options)
}

func (f *remoteFlags) solveOnCluster(ctx context.Context, problem *models.Problem, options pipeline.Options, stderr io.Writer) (*models.Plan, error) {
	connection, err := f.cluster.connection()
	if err != nil {
		return nil, err
	}
	layout := zapcore.NewConsoleEncoder(zapcore.EncoderConfig{MessageKey: "message", ConsoleSeparator: " ", EncodeDuration: zapcore.StringDurationEncoder})
	cluster, err := dispatch.Connect(connection, zap.New(zapcore.NewCore(layout, zapcore.AddSync(stderr), zapcore.InfoLevel)))
	if err != nil {
		return nil, err
	}
	defer cluster.Close()
	return cluster.Solve(ctx, problem, options)
}

// solveOnServer cancels the job if ctx ends, and returns its best plan so far.
func solveOnServer(ctx context.Context, service *client.Client, problem *models.Problem, options pipeline.Options, stderr io.Writer) (*models.Plan, error) {
	lingering, cancel := delay.Linger(ctx, fetchAfterInterrupt)
	defer cancel()
	job, err := service.Submit(lingering, problem, api.Submission{Options: options}, "")
	if err != nil {
		return nil, err
	}
	id := job.ID
	fmt.Fprintf(stderr, "submitted as job %s\n", id)
	// If the service cannot be told, the wait below runs out and says so.
	defer context.AfterFunc(ctx, func() { _, _ = service.Cancel(lingering, id) })()
	if job, err = awaitJob(lingering, service, job, options.Progress, stderr); err != nil {
		return nil, fmt.Errorf("waiting for job %s: %w", id, err)
	}
	if err := client.Failure(job); err != nil {
		return nil, err
	}
	if job.State == api.Cancelled && ctx.Err() == nil {
		console.Warn(stderr, []string{"the job was cancelled: this is its best plan so far"})
	}
	return service.Plan(lingering, id)
}

// awaitJob shows a job's progress, and the warnings that it gains, until it has finished.
func awaitJob(ctx context.Context, service *client.Client, job api.Job, show func(pipeline.Progress), stderr io.Writer) (api.Job, error) {
	if job.State == api.Queued {
		explainWait(ctx, service, stderr)
	}
	warned := len(job.Warnings)
	return service.Wait(ctx, job.ID, client.Watcher{
		Lost: func(err error) { console.Warn(stderr, []string{err.Error() + "; still waiting"}) },
		Changed: func(job api.Job) {
			console.Warn(stderr, job.Warnings[min(warned, len(job.Warnings)):])
			warned = len(job.Warnings)
			if job.State == api.Running && job.BestCost != nil {
				show(pipeline.Progress{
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
