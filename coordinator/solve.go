package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/dispatch"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// maxStalls ends a job that brings down each coordinator that takes it, before it has had them all.
const maxStalls = 8

// solve starts the job or goes on from its last round. If ctx ends first, the plan may be nil.
func (o *owner) solve(ctx context.Context) (_ *models.Plan, err error) {
	defer o.survivePanic(&err)
	if o.job.AwaitsRoads && o.roads == nil {
		return nil, errNoRoads
	}
	census, err := o.awaitWorker(ctx)
	if err != nil {
		return nil, err
	}
	began := time.Now()
	if err := o.start(); err != nil {
		return nil, err
	}
	problem, options, err := o.prepare(ctx, census)
	if err != nil {
		return nil, err
	}
	if options.Resume == nil {
		if err := o.addRoads(ctx, problem); err != nil {
			return nil, err
		}
		options.TimeLimit = dispatch.Shorten(options.TimeLimit, time.Since(began))
	}
	plan, rounds, err := o.play(ctx, problem, options)
	if err == nil || options.Resume == nil || rounds > 0 || errors.Is(err, store.ErrTooLarge) {
		return plan, err
	}
	// A checkpoint may not outlive an upgrade, but its plan does.
	o.warn("started again from the best plan so far: " + err.Error())
	options.Resume = nil
	if options.Initial, err = loadPart(ctx, o, store.Plan, decodePlan); err != nil {
		return nil, err
	}
	plan, _, err = o.play(ctx, problem, options)
	return plan, err
}

// awaitWorker keeps a job that was taken over from spending its time with no one to work on it.
func (o *owner) awaitWorker(ctx context.Context) (census dispatch.Census, err error) {
	if ctx.Err() != nil {
		return census, ctx.Err()
	}
	warned := false
	err = o.cluster.Retry(ctx, func() error {
		all, err := o.cluster.Census(ctx)
		census = all.Reading(o.job.EnvelopeVersion)
		if err != nil || census.Slots > 0 {
			return err
		}
		if all.Slots > 0 && !warned {
			o.log.Warn("job waits", zap.Error(all.Absence()))
			warned = true
		}
		return all.Absence()
	})
	return census, err
}

// start counts this owner as stalled until it finishes a round.
func (o *owner) start() error {
	if o.job.Stalls >= maxStalls {
		return fmt.Errorf("given up after %d coordinators in a row ended while running it; they may lack memory", o.job.Stalls)
	}
	o.job.Stalls++
	if o.job.State == api.Queued {
		o.job.State, o.job.StartedAt = api.Running, time.Now().UnixMilli()
		o.log.Info("job started")
	} else {
		o.metrics.takeovers.Inc()
		o.log.Info("job taken over", zap.Uint32("round", o.job.GetProgress().GetRound()), zap.Int64("fence", o.lease.Fence))
	}
	return o.save(nil)
}

func (o *owner) prepare(ctx context.Context, census dispatch.Census) (problem *models.Problem, options pipeline.Options, err error) {
	submission, err := api.ParseSubmission(o.job.Options)
	if err != nil {
		return nil, options, err
	}
	// A count that is chosen only now is stored with the first round, so that the options repeat the job.
	submission.Options.Workers = census.WorkersFor(submission.Options)
	options, o.job.Options = submission.Options, submission.Query().Encode()
	if options.Iterations == 0 {
		options.TimeLimit = cmp.Or(options.TimeLimit, min(pipeline.DefaultTimeLimit(int(o.job.Orders)), o.limits.TimeLimit))
	}
	var problemErr, resumeErr, initialErr error
	problem, problemErr = loadPart(ctx, o, store.Problem, decodeProblem)
	options.Resume, resumeErr = loadPart(ctx, o, store.Checkpoint, io.ReadAll)
	options.Initial, initialErr = loadPart(ctx, o, store.Initial, decodePlan)
	if err := errors.Join(problemErr, resumeErr, initialErr); err != nil {
		return nil, options, err
	}
	if problem == nil {
		return nil, options, errors.New("the job's problem is no longer in the store")
	}
	return problem, options, nil
}

// salvage returns the best plan of a cancelled job's last round, which may be better than the stored
// plan, or nil. The context has ended, so nothing is solved.
func (o *owner) salvage(cancelled context.Context) *models.Plan {
	if o.job.Progress == nil || o.job.Stalls >= maxStalls {
		return nil
	}
	o.job.Stalls++ // Loading the problem may be what brought the last owner down.
	if err := o.save(nil); err != nil {
		return nil
	}
	plan, err := o.resumeOnly(cancelled)
	if err != nil {
		o.log.Warn("job keeps an earlier plan", zap.Error(err))
	}
	return plan
}

func (o *owner) resumeOnly(cancelled context.Context) (_ *models.Plan, err error) {
	defer o.survivePanic(&err)
	problem, options, err := o.prepare(o.holding, dispatch.Census{})
	if err != nil || options.Resume == nil {
		return nil, err
	}
	return pipeline.Solve(cancelled, problem, options)
}

// survivePanic, when deferred, makes a panic the job's error.
func (o *owner) survivePanic(err *error) {
	if fault := recover(); fault != nil {
		o.log.Error("job panicked", zap.Any("panic", fault), zap.Stack("stack"))
		*err = fmt.Errorf("the solver panicked: %v", fault)
	}
}

func (o *owner) warn(warning string) { o.job.Warnings = append(o.job.Warnings, validText(warning)) }

// play runs the pipeline on the cluster, and tells how many rounds it recorded.
func (o *owner) play(ctx context.Context, problem *models.Problem, options pipeline.Options) (*models.Plan, int, error) {
	executor := o.cluster.NewExecutor(ctx, o.lease.Job)
	defer executor.Close()
	r := &recorder{owner: o}
	defer r.writing.Wait()
	options.Executor, options.Checkpoint, options.Progress = executor, r.checkpoint, r.record
	plan, err := pipeline.Solve(ctx, problem, options)
	return plan, r.rounds, err
}

// loadPart returns nil if the job has no such part.
func loadPart[T any](ctx context.Context, o *owner, part store.Part, decode func(io.Reader) (T, error)) (value T, err error) {
	err = o.cluster.Retry(ctx, func() (err error) {
		value, err = fetch(ctx, o.service, o.lease.Job, part, decode)
		return err
	})
	if errors.Is(err, store.ErrNotFound) {
		return value, nil
	}
	return value, err
}
