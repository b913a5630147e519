package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/client"
	"github.com/kervan-vrp/kervan/internal/service/delay"
	"github.com/kervan-vrp/kervan/internal/service/dispatch"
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

// choose leaves at most one of the server and the cluster set. What was typed wins over the environment.
func (f *remoteFlags) choose(flags *pflag.FlagSet) error {
	if f.server.url == "" || f.cluster.given.NATS+f.cluster.given.Redis == "" {
		return nil
	}
	switch server, cluster := typed(flags, "server"), typed(flags, "nats") || typed(flags, "redis"); {
	case server == cluster:
		return badInput(errors.New("give either --server, or --nats and --redis"))
	case server:
		f.cluster = connectionFlags{}
	default:
		f.server = serverFlags{}
	}
	return nil
}

// solve runs on a cluster's workers if one is named, and else here. Messages go to stderr.
func (f *remoteFlags) solve(ctx context.Context, problem *models.Problem, options pipeline.Options, stderr io.Writer) (*models.Plan, error) {
	if f.cluster.given.NATS+f.cluster.given.Redis == "" {
		return pipeline.Solve(ctx, problem, options)
	}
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

// solveOnServer cancels the job if ctx ends, and delivers its best plan so far.
func (f *solveFlags) solveOnServer(ctx context.Context, cmd *cobra.Command, service *client.Client, problem *models.Problem, options pipeline.Options) error {
	lingering, cancel := delay.Linger(ctx, fetchAfterInterrupt)
	defer cancel()
	job, err := submitJob(lingering, cmd, service, problem, api.Submission{Options: options}, "")
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "submitted as job %s\n", job.ID)
	// If the service cannot be told, the wait below runs out and says so.
	defer context.AfterFunc(ctx, func() { _, _ = service.Cancel(lingering, job.ID) })()
	return fetchPlan(lingering, cmd, service, job, true, f.out, f.problem.roads.source)
}
