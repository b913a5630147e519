package coordinator

import (
	"slices"
	"sync"
	"time"

	"github.com/kervan-vrp/kervan/internal/service/dispatch"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
	pb "github.com/kervan-vrp/kervan/proto"
)

// The state holds the best routes, and is stored after every round. The plan that clients fetch is
// far larger, so one that takes over slowPlan to write is followed by planRest times as long of none.
const (
	slowPlan = 50 * time.Millisecond
	planRest = 9
)

// recorder stores each round while the next one runs, so that no worker waits for it.
type recorder struct {
	*owner
	state  []byte
	best   *models.Plan
	rounds int

	// The write under way owns the job's record and the fields below.
	writing sync.WaitGroup
	stored  *models.Plan
	planDue time.Time
	err     error
}

// checkpoint comes before record, and holds the run back if the store has not kept up.
func (r *recorder) checkpoint(state []byte, best *models.Plan) error {
	r.writing.Wait()
	r.state, r.best = state, best
	r.rounds++
	return r.err
}

func (r *recorder) record(progress pipeline.Progress) {
	state, best := r.state, r.best
	r.writing.Go(func() {
		began := time.Now()
		r.err = r.write(state, best, progress)
		r.metrics.checkpointSeconds.Observe(time.Since(began).Seconds())
	})
}

func (r *recorder) write(state []byte, best *models.Plan, progress pipeline.Progress) error {
	parts := store.Parts{store.Checkpoint: store.Bytes(state)}
	r.job.Version = max(r.job.Version, dispatch.VersionOf(state)) // An older coordinator would start again from the plan.
	summary := r.job.Best
	if began := time.Now(); r.stored == nil || !alike(best, r.stored) && began.After(r.planDue) {
		if err := r.setPlan(parts, best); err != nil {
			return err
		}
		r.stored = best
		if took := time.Since(began); took > slowPlan {
			r.planDue = time.Now().Add(planRest * took)
		}
	}
	r.job.Stalls = 0
	r.job.Progress = &pb.Job_Progress{
		Stage: progress.Stage, Round: uint32(progress.Round), Done: progress.Done,
		ElapsedSeconds: progress.Elapsed.Seconds(), RemainingSeconds: progress.Remaining.Seconds(),
	}
	err := r.save(parts)
	if err != nil {
		r.job.Best = summary // The record must tell of the plan that is stored.
	}
	return err
}

// alike tells that a run's later best plan has gained nothing but history.
func alike(a, b *models.Plan) bool {
	return a.Cost == b.Cost && a.Status == b.Status && len(a.Unassigned) == len(b.Unassigned) && slices.Equal(a.Notes, b.Notes)
}

// setPlan adds a plan to a write, and its summary to the record.
func (o *owner) setPlan(parts store.Parts, plan *models.Plan) error {
	stored, err := encodePlan(plan)
	if err != nil {
		return err
	}
	parts[store.Plan] = stored
	o.job.Best = &pb.Job_Best{
		Cost: plan.Cost.Total, Status: string(plan.Status), Routes: uint32(len(plan.Routes)), Unassigned: uint32(len(plan.Unassigned)),
	}
	for _, note := range plan.Notes {
		o.job.Best.Notes = append(o.job.Best.Notes, validText(note))
	}
	return nil
}
