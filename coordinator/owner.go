package coordinator

import (
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/delay"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

var errCancelled = errors.New("the job was cancelled")

// owner sees one job through, for as long as it holds the lease.
type owner struct {
	*service
	lease store.Lease
	log   *zap.Logger
	job   *pb.Job
	// poke has the lease renewed early.
	poke chan struct{}
	// stop ends the solving, for errCancelled or store.ErrFenced.
	stop context.CancelCauseFunc
	// holding outlasts a shutdown by the time that last writes need.
	holding context.Context
}

// run ends with the job finished, handed on because ctx ended, or lost to another owner.
func (o *owner) run(ctx context.Context) {
	holding, letGo := delay.Linger(ctx, shutdownGrace)
	defer letGo()
	solving, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	o.holding, o.stop = holding, stop
	o.renew(holding)
	stopRenewing := o.keepLease()
	defer stopRenewing()

	var plan *models.Plan
	err := o.load(solving)
	if err == nil {
		plan, err = o.solve(solving)
	}
	switch cause := context.Cause(solving); {
	case errors.Is(cause, store.ErrFenced), errors.Is(err, store.ErrFenced), o.job == nil:
		o.log.Info("job is no longer this coordinator's")
	case errors.Is(cause, errCancelled):
		if plan == nil {
			plan = o.salvage(solving)
		}
		o.finish(api.Cancelled, plan, nil)
	case cause != nil:
		stopRenewing()
		o.handOn(plan)
	case err != nil:
		o.finish(api.Failed, nil, err)
	default:
		o.finish(api.Done, plan, nil)
	}
}

func (o *owner) load(ctx context.Context) error {
	return o.cluster.Retry(ctx, func() (err error) {
		o.job, err = o.store.Job(o.holding, o.lease.Job)
		return err
	})
}

// keepLease renews the lease at each heartbeat. Failing to reach the store stops nothing, since
// the fence refuses this owner's writes if another has taken over meanwhile.
func (o *owner) keepLease() (stop func()) {
	ctx, cancel := context.WithCancel(o.holding)
	var renewing sync.WaitGroup
	renewing.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-o.poke:
			case <-time.After(o.cluster.Heartbeat):
			}
			o.renew(ctx)
		}
	})
	return func() {
		cancel()
		renewing.Wait()
	}
}

func (o *owner) renew(ctx context.Context) {
	switch cancel, err := o.store.Renew(ctx, o.lease, o.leaseTime()); {
	case errors.Is(err, store.ErrFenced):
		o.stop(err)
	case cancel:
		o.stop(errCancelled)
	}
}

// save writes the record and parts, however long the store is away.
func (o *owner) save(parts store.Parts) error {
	return o.cluster.Retry(o.holding, func() error { return o.store.Save(o.holding, o.lease, o.job, parts) })
}

// handOn lets the next coordinator go on at once from the last round. It stores the plan, if there
// is one, for those who fetch it before then.
func (o *owner) handOn(plan *models.Plan) {
	parts := store.Parts{}
	if plan != nil {
		if err := o.setPlan(parts, plan); err != nil {
			o.log.Warn("job keeps an earlier plan", zap.Error(err))
		}
	}
	o.job.Stalls = 0
	err := o.save(parts)
	if err == nil {
		_, err = o.store.Renew(o.holding, o.lease, 0)
	}
	o.log.Info("job handed on", zap.Error(err))
}

// finish stores the job's last state. With no plan, or one that cannot be stored, the last that was
// stored stands.
func (o *owner) finish(state string, plan *models.Plan, failure error) {
	var err error
	parts, earlier := store.Parts{}, proto.CloneOf(o.job)
	if plan != nil {
		err = o.setPlan(parts, plan)
	}
	unusable := err != nil
	if !unusable {
		o.conclude(state, failure)
		err = o.cluster.Retry(o.holding, func() error { return o.storeFinished(parts) })
	}
	switch {
	case plan != nil && (unusable || errors.Is(err, store.ErrTooLarge)):
		o.job = earlier
		o.finish(api.Failed, nil, err)
	case err != nil:
		o.log.Warn("job could not be finished here", zap.Error(err))
	default:
		o.metrics.countFinished(o.job)
		o.log.Info("job finished", zap.String("state", state), zap.Float64("cost", o.job.GetBest().GetCost()), zap.Error(failure))
	}
}

// conclude puts the job's end in its record.
func (o *owner) conclude(state string, failure error) {
	now, job := time.Now(), o.job
	job.State, job.FinishedAt, job.ExpiresAt = state, now.UnixMilli(), now.Add(o.limits.Retention).UnixMilli()
	if job.Progress != nil {
		job.Progress.RemainingSeconds = 0
		if state == api.Done {
			job.Progress.Done = 1
		}
	}
	if failure != nil {
		_, invalid := errors.AsType[*models.InputError](failure)
		job.Error, job.BadInput = validText(failure.Error()), invalid || source.BadInput(failure)
	}
}

// storeFinished writes again if a failover loses the write, before another owner can end the job with
// another plan. A replica that is away holds nothing up: the job has ended all the same.
func (o *owner) storeFinished(parts store.Parts) error {
	err := o.store.Finish(o.holding, o.lease, o.job, parts, o.limits.Retention)
	if err != nil || o.config.Connection.RedisWaitReplicas == 0 {
		return err
	}
	switch job, err := o.store.Replicated(o.holding, o.lease.Job); {
	case errors.Is(err, store.ErrUnconfirmed), store.Final(err):
		return nil
	case err == nil && !api.Finished(job.State):
		return errors.New("a failover of Redis lost the job's end")
	default:
		return err
	}
}

// validText makes text that may quote a user's file fit for a record.
func validText(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }
